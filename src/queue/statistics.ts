import type { Stage } from '../core/summary.js'
import type { Broker } from './broker.js'

export const DURATION_BUCKETS = [0.1, 0.5, 1, 5, 15, 60, 300, 900, 3600, 14_400, Infinity]

const READ_SLOT_SECONDS = 5
const READ_SLOTS = 12
const CACHE_BYTES = 'cache-bytes'

export type TaskResult = 'succeeded' | 'failed' | 'retried' | 'stopped'

/** A total's name and the values of its labels. */
type Series = string[]

function durationTotals(name: string, label: string, seconds: number): [Series, number][] {
  const bucket = DURATION_BUCKETS.find((bound) => seconds <= bound)!
  return [
    [[`${name}-bucket`, label, `${bucket}`], 1],
    [[`${name}-sum`, label], seconds],
  ]
}

/** Totals over all workers, kept in Redis so that any API process can serve them. Losing one is no error. */
export class Statistics {
  constructor(private readonly broker: Broker) {}

  taskEnded(stage: Stage | 'plan', result: TaskResult, seconds: number): Promise<void> {
    return this.add([
      [['tasks', stage, result], 1],
      ...(result === 'succeeded' ? durationTotals('task-seconds', stage, seconds) : []),
    ])
  }

  jobEnded(type: string, status: string, seconds: number): Promise<void> {
    return this.add([[['jobs', type, status], 1], ...durationTotals('job-seconds', type, seconds)])
  }

  cacheLookedUp(isHit: boolean): Promise<void> {
    return this.add([[['cache', isHit ? 'hit' : 'miss'], 1]])
  }

  /** `bytes` is how much the cache has grown. */
  cacheChanged(bytes: number, evictions = 0): Promise<void> {
    return this.add([
      [[CACHE_BYTES], bytes],
      [['cache-evictions'], evictions],
    ])
  }

  async cacheBytes(): Promise<number> {
    return Number(await this.broker.use((redis) => redis.hget(this.broker.key('totals'), CACHE_BYTES)))
  }

  webhookTried(isDelivered: boolean): Promise<void> {
    return this.add([[['webhooks', isDelivered ? 'delivered' : 'failed'], 1]])
  }

  readsScanned(reads: number): Promise<void> {
    const slot = this.readSlot(0)
    return this.add(
      [[['reads'], reads]],
      [
        ['incrby', slot, Math.round(reads)],
        ['expire', slot, 2 * READ_SLOTS * READ_SLOT_SECONDS],
      ],
    )
  }

  /** Over the last minute. */
  async readsPerSecond(): Promise<number> {
    const slots = Array.from({ length: READ_SLOTS }, (_, age) => this.readSlot(age))
    const counts = await this.broker.use((redis) => redis.mget(slots))
    const seconds = (READ_SLOTS - 1) * READ_SLOT_SECONDS + ((Date.now() / 1000) % READ_SLOT_SECONDS)
    return counts.reduce((sum, count) => sum + Number(count), 0) / seconds
  }

  async totals(): Promise<{ name: string; labels: string[]; value: number }[]> {
    const fields = await this.broker.use((redis) => redis.hgetall(this.broker.key('totals')))
    return Object.entries(fields).map(([series, value]) => {
      const [name, ...labels] = series.split(' ')
      return { name: name!, labels, value: Number(value) }
    })
  }

  private readSlot(age: number): string {
    return this.broker.key('reads', `${Math.floor(Date.now() / 1000 / READ_SLOT_SECONDS) - age}`)
  }

  private async add(totals: [Series, number][], more: (string | number)[][] = []): Promise<void> {
    const commands = totals.map(([series, amount]) => [
      'hincrbyfloat',
      this.broker.key('totals'),
      series.join(' '),
      amount,
    ])
    await this.broker.transaction([...commands, ...more]).catch(() => undefined)
  }
}
