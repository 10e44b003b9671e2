import type { JobIdentity } from '../store/job-store.js'
import type { Broker } from './broker.js'
import type { Flows } from './flows.js'

/** Only so that the note of a job that failed does not stay for ever. */
const KEEP_SECONDS = 86_400

interface Filler extends JobIdentity {
  task: string
}

/**
 * A cached task that has added tasks holds no claim, since no one worker has its work. This notes that its entry is on
 * the way. A note counts only while some of those tasks are queued, so nothing waits for a job that has stopped.
 */
export class Fillings {
  constructor(
    private readonly broker: Broker,
    private readonly flows: Flows,
  ) {}

  async begin(entry: string, { id, instance, task }: Filler): Promise<void> {
    const note = JSON.stringify({ id, instance, task })
    await this.broker.use((redis) => redis.set(this.key(entry), note, 'EX', KEEP_SECONDS))
  }

  async end(entry: string): Promise<void> {
    await this.broker.use((redis) => redis.del(this.key(entry)))
  }

  /** Whether a task other than `asker` is filling the entry. */
  async isUnderWay(entry: string, asker: Filler): Promise<boolean> {
    const note = await this.broker.use((redis) => redis.get(this.key(entry)))
    if (note === null) return false
    const filler = JSON.parse(note) as Filler
    const isAsker = filler.instance === asker.instance && filler.task === asker.task
    return !isAsker && this.flows.hasTaskUnder(filler, filler.task)
  }

  private key(entry: string): string {
    return this.broker.key('filling', entry)
  }
}
