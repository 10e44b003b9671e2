// A thread inside each sandbox. It keeps running while the work blocks the main one.
import { parentPort, workerData } from 'node:worker_threads'
import { OUT_OF_MEMORY_SIGNAL, OUT_OF_TIME_SIGNAL, type SandboxSetup, type TimeLimit } from './protocol.js'

const { parentPid, mostBytes } = workerData as SandboxSetup

let cpuDeadline = Infinity
let clockDeadline = Infinity

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1e6
}

parentPort!.on('message', (limit: TimeLimit | null) => {
  cpuDeadline = limit ? cpuSeconds() + limit.cpuSeconds : Infinity
  clockDeadline = limit ? process.uptime() + limit.clockSeconds : Infinity
})

setInterval(() => {
  if (process.ppid !== parentPid) process.kill(process.pid, 'SIGKILL')
  // V8's own cap covers only its heap, and counts live in typed arrays outside it.
  if (process.memoryUsage.rss() > mostBytes) process.kill(process.pid, OUT_OF_MEMORY_SIGNAL)
  if (cpuSeconds() > cpuDeadline || process.uptime() > clockDeadline)
    process.kill(process.pid, OUT_OF_TIME_SIGNAL)
}, 50)
