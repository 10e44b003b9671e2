import { type Stage, STAGES } from '../core/summary.js'
import type { Broker } from './broker.js'
import { RecentAnswers } from './recent-answers.js'

const ANNOUNCE_EVERY_MS = 1000
const LASTS_MS = 5000

/** Which stages some running worker takes. */
export class LiveStages {
  private readonly recent = new RecentAnswers<Stage[]>()

  constructor(private readonly broker: Broker) {}

  /** Goes on saying that this process takes `stages`. Returns a function that stops it. */
  async announce(stages: readonly Stage[]): Promise<() => void> {
    const commands = stages.map((stage) => ['set', this.key(stage), '', 'PX', LASTS_MS])
    const say = (): Promise<unknown> => this.broker.transaction(commands).catch(() => undefined)
    await say()
    const timer = setInterval(() => void say(), ANNOUNCE_EVERY_MS).unref()
    return () => clearInterval(timer)
  }

  /** Empty while Redis cannot tell. */
  unserved(): Promise<Stage[]> {
    const fresh = this.broker
      .use((redis) => redis.mget(STAGES.map((stage) => this.key(stage))))
      .then((signs) => STAGES.filter((_, i) => signs[i] === null))
      .catch(() => [])
    return this.recent.race('stages', fresh)
  }

  private key(stage: Stage): string {
    return this.broker.key('served', stage)
  }
}
