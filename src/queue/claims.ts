import type { Broker } from './broker.js'

/** Takes the claim, or renews one's own. Returns the holder's name if it is another's. */
const TAKE = `
local holder = redis.call('get', KEYS[1])
if holder and holder ~= ARGV[1] then return holder end
redis.call('set', KEYS[1], ARGV[1], 'PX', ARGV[2])`

const RELEASE = `if redis.call('get', KEYS[1]) == ARGV[1] then redis.call('del', KEYS[1]) end`

/**
 * Lets one task at a time compute a cache entry or a job's plan, so that the others find it done. A claim ends with its worker. It
 * only saves work, so without Redis every task has one.
 */
export class Claims {
  constructor(
    private readonly broker: Broker,
    private readonly lastsMs: number,
  ) {}

  /** Returns a function that gives the claim up, or nothing if another task holds it. */
  async take(name: string, task: string): Promise<(() => Promise<unknown>) | undefined> {
    const key = this.broker.key('claim', name)
    const run = (script: string): Promise<unknown> =>
      this.broker.use((redis) => redis.eval(script, 1, key, task, Math.ceil(this.lastsMs))).catch(() => null)
    if ((await run(TAKE)) !== null) return undefined
    const renewal = setInterval(() => void run(TAKE), this.lastsMs / 3)
    return () => {
      clearInterval(renewal)
      return run(RELEASE)
    }
  }
}
