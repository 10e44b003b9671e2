// How a sandbox holds itself to its limits: it starts its watchdog, and tells it how long some work may take.
import type { ChildProcess } from 'node:child_process'
import { subscribe } from 'node:diagnostics_channel'
import { Worker } from 'node:worker_threads'
import { sandboxSetup, type TimeLimit, type WatchdogMessage } from './protocol.js'

let watchdog: Worker | undefined

function tell(message: WatchdogMessage): void {
  watchdog!.postMessage(message)
}

/** Node announces every child, so code that starts a program need know nothing of sandboxes. */
function reportPrograms(): void {
  const pids = new Set<number>()
  subscribe('child_process', (message) => {
    const child = (message as { process: ChildProcess }).process
    child.once('spawn', () => tell({ programPids: [...pids.add(child.pid!)] }))
    child.once('exit', () => {
      pids.delete(child.pid!)
      tell({ programPids: [...pids] })
    })
  })
}

export function startWatchdog(onExit: () => void): void {
  watchdog = new Worker(new URL('./watchdog.js', import.meta.url), { workerData: sandboxSetup() })
  watchdog.on('error', (error) => console.error('The watchdog of a sandbox failed:', error))
  watchdog.on('exit', onExit).unref()
  reportPrograms()
}

/** If `work` passes the limit, the sandbox ends, and `run` of its pool throws. */
export async function withinTimeLimit(limit: TimeLimit, work: () => Promise<void>): Promise<void> {
  tell({ limit })
  try {
    await work()
  } finally {
    tell({ limit: null })
  }
}
