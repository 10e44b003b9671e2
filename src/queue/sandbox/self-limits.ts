// How a sandbox holds itself to its limits: it starts its watchdog, and tells it how long some work may take.
import { Worker } from 'node:worker_threads'
import { sandboxSetup, type TimeLimit } from './protocol.js'

let watchdog: Worker | undefined

export function startWatchdog(onExit: () => void): void {
  watchdog = new Worker(new URL('./watchdog.js', import.meta.url), { workerData: sandboxSetup() })
  watchdog.on('error', (error) => console.error('The watchdog of a sandbox failed:', error))
  watchdog.on('exit', onExit).unref()
}

/** If `work` passes the limit, the sandbox ends, and `run` of its pool throws. */
export async function withinTimeLimit(limit: TimeLimit, work: () => Promise<void>): Promise<void> {
  watchdog!.postMessage(limit)
  try {
    await work()
  } finally {
    watchdog!.postMessage(null)
  }
}
