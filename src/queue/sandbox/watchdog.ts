// A thread inside each sandbox. It keeps running while the work blocks the main one.
import { readFileSync } from 'node:fs'
import { parentPort, workerData } from 'node:worker_threads'
import { killProcessGroup } from './process-group.js'
import {
  OUT_OF_MEMORY_SIGNAL,
  OUT_OF_TIME_SIGNAL,
  type SandboxSetup,
  type WatchdogMessage,
} from './protocol.js'

const { parentPid, mostBytes } = workerData as SandboxSetup

let programPids: number[] = []
let cpuDeadline = Infinity
let clockDeadline = Infinity

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1e6
}

/** Only Linux tells. It is also 0 for a program that has just ended. */
function residentBytes(pid: number): number {
  try {
    return 1024 * Number(/^VmRSS:\s*(\d+) kB/m.exec(readFileSync(`/proc/${pid}/status`, 'latin1'))?.[1] ?? 0)
  } catch {
    return 0
  }
}

parentPort!.on('message', (message: WatchdogMessage) => {
  if ('programPids' in message) {
    programPids = message.programPids
    return
  }
  const { limit } = message
  cpuDeadline = limit ? cpuSeconds() + limit.cpuSeconds : Infinity
  clockDeadline = limit ? process.uptime() + limit.clockSeconds : Infinity
})

setInterval(() => {
  if (process.ppid !== parentPid) killProcessGroup(process.pid)
  // V8's own cap covers only its heap, and counts live in typed arrays outside it.
  const bytes = programPids.reduce((sum, pid) => sum + residentBytes(pid), process.memoryUsage.rss())
  if (bytes > mostBytes) process.kill(process.pid, OUT_OF_MEMORY_SIGNAL)
  if (cpuSeconds() > cpuDeadline || process.uptime() > clockDeadline)
    process.kill(process.pid, OUT_OF_TIME_SIGNAL)
}, 50)
