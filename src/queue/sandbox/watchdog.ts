// A thread inside each sandbox. It keeps running while the task blocks the main one.
import { workerData } from 'node:worker_threads'
import { OUT_OF_MEMORY_SIGNAL, type SandboxSetup } from './protocol.js'

const { parentPid, mostBytes } = workerData as SandboxSetup

setInterval(() => {
  if (process.ppid !== parentPid) process.kill(process.pid, 'SIGKILL')
  // V8's own cap covers only its heap, and counts live in typed arrays outside it.
  if (process.memoryUsage.rss() > mostBytes) process.kill(process.pid, OUT_OF_MEMORY_SIGNAL)
}, 50)
