import { EventEmitter } from 'node:events'
import type { Logger } from 'pino'
import { instanceName, type JobIdentity, type JobStore } from '../store/job-store.js'
import type { Broker } from './broker.js'

const POLL_MS = 500

/** Tells every process when a job ends: at once through Redis, and without it from the data directory. */
export class Endings {
  private readonly listeners = new EventEmitter().setMaxListeners(0)
  private readonly channel: string

  constructor(
    private readonly broker: Broker,
    private readonly jobs: JobStore,
    log: Logger,
  ) {
    this.channel = broker.key('ended')
    const subscriber = broker.connect()
    subscriber.on('message', (_channel, name) => this.listeners.emit(name))
    subscriber.subscribe(this.channel).catch((error: Error) => {
      if (!error.message.startsWith('NOPERM')) return
      log.warn(
        `The Redis user may not use channels, so the end of a job is noticed up to ${POLL_MS} ms late. Allow it &probemill-*`,
      )
    })
  }

  /** Never fails: whoever watches the job also polls. */
  async announce(job: JobIdentity): Promise<void> {
    await this.broker.use((redis) => redis.publish(this.channel, instanceName(job))).catch(() => undefined)
  }

  /** Calls `onEnd` once, when the job has ended or is gone. Returns a function that stops watching. */
  watch(job: JobIdentity, onEnd: () => void): () => void {
    const name = instanceName(job)
    const check = async (): Promise<void> => {
      if ((await this.jobs.outcome(job)) || !(await this.jobs.exists(job))) this.listeners.emit(name)
    }
    const poll = (): void => void check().catch(() => undefined)
    const timer = setInterval(poll, POLL_MS)
    const stop = (): void => {
      clearInterval(timer)
      this.listeners.off(name, listener)
    }
    const listener = (): void => {
      stop()
      onEnd()
    }
    this.listeners.on(name, listener)
    poll()
    return stop
  }

  /** Returns when the job has ended, the time is up, or `signal` aborts. */
  wait(job: JobIdentity, milliseconds: number, signal: AbortSignal): Promise<void> {
    if (signal.aborted) return Promise.resolve()
    return new Promise((resolve) => {
      const finish = (): void => {
        stop()
        clearTimeout(timer)
        signal.removeEventListener('abort', finish)
        resolve()
      }
      const stop = this.watch(job, finish)
      const timer = setTimeout(finish, milliseconds)
      signal.addEventListener('abort', finish)
    })
  }
}
