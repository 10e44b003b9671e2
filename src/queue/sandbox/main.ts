// Where a sandbox begins. Before it takes an order, it makes sure that it cannot outlive its parent.
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { killProcessGroup } from './process-group.js'
import { sandboxSetup } from './protocol.js'
import { startWatchdog } from './self-limits.js'

const setup = sandboxSetup()
const require = createRequire(import.meta.url)

function end(): void {
  killProcessGroup(process.pid)
}

try {
  process.cwd()
} catch {
  // No thread can start in a working directory that has been removed.
  process.chdir('/')
}

// BullMQ's own child, which loads the processor and answers the pool. The package does not export it.
require(join(dirname(require.resolve('bullmq')), 'classes/main.js'))

// BullMQ answers an uncaught error with a message to the parent. If the parent is gone, that fails with another
// uncaught error, and so on for ever.
process.on('uncaughtException', () => {
  if (!process.connected || process.ppid !== setup.parentPid) end()
})
process.on('disconnect', end)

// A sandbox without its watchdog has no memory cap, so it must not go on.
startWatchdog(end)
