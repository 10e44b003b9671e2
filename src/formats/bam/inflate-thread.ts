import { setImmediate } from 'node:timers/promises'
import { Worker } from 'node:worker_threads'
import { PACKAGE_ROOT } from '../../core/version.js'
import { InflateQueue } from './inflate-queue.js'

const THREAD_MAIN = new URL('dist/src/formats/bam/inflate-thread-main.js', PACKAGE_ROOT)
/** The event loop is blocked for no longer than this at a time. */
const WAIT_MILLISECONDS = 20

/** A thread that helps to inflate one file. Inflating is about half of a scan's work, so a second would be idle. */
export class InflateThread {
  /** One is kept for the next file or shard. */
  private static spare: InflateThread | null = null
  readonly queue = new InflateQueue()
  private readonly worker: Worker
  private failure: Error | null = null

  private constructor() {
    // Flags such as --eval are the caller's, and would keep a thread from starting.
    this.worker = new Worker(THREAD_MAIN, { execArgv: [], workerData: this.queue.memory })
    this.worker.on('error', (error) => (this.failure = error)).unref()
  }

  static borrow(): InflateThread {
    const thread = InflateThread.spare ?? new InflateThread()
    InflateThread.spare = null
    return thread
  }

  giveBack(): void {
    if (InflateThread.spare || this.failure || !this.queue.isEmpty) void this.worker.terminate()
    else InflateThread.spare = this
  }

  /** As the queue's `take`. While the oldest group is not ready, the caller inflates later ones. */
  async take(size: number): Promise<Buffer | null> {
    const { queue } = this
    while (!queue.isReady) {
      if (queue.inflateNext() || queue.waitUntilReady(WAIT_MILLISECONDS)) continue
      await setImmediate()
      if (this.failure) throw this.failure
    }
    return queue.take(size)
  }
}
