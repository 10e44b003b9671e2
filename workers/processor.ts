// The sandboxed processor: BullMQ loads this file in a child process, and calls its default export for each task.
import { InputError } from '../src/core/errors.js'
import { diskFull, isDiskFull, ServiceError } from '../src/core/service-errors.js'
import type { TaskProgress } from '../src/engine/task.js'
import { loadAllJobTypes } from '../src/engine/registry.js'
import { sandboxProcessor, sandboxSetup } from '../src/queue/sandbox/protocol.js'
import type { Damage } from '../src/store/damage.js'
import { DiskStorage } from '../src/store/disk-storage.js'
import { UnfinishedTask } from '../src/store/job-work.js'
import { performTask } from './perform-task.js'
import type { TaskOrder, TaskReply } from './task-protocol.js'

const REPORT_EVERY_MS = 100

const setup = sandboxSetup()

// Now, so that a sandbox started ahead of time is ready. A type that cannot be loaded fails only its own tasks.
await loadAllJobTypes().catch(() => undefined)

async function processTask(order: TaskOrder, report: (progress: TaskProgress) => void): Promise<TaskReply> {
  let reportedAt = 0
  let heldBack: TaskProgress | undefined
  const onProgress = (progress: TaskProgress): void => {
    heldBack = progress
    if (Date.now() - reportedAt < REPORT_EVERY_MS) return
    heldBack = undefined
    reportedAt = Date.now()
    report(progress)
  }
  const damaged: Damage[] = []
  const storage = new DiskStorage(setup.dataDir, (damage) => damaged.push(damage))
  try {
    const draft = await performTask(storage, order, onProgress)
    if (heldBack) report(heldBack)
    return { answer: { draft }, damaged }
  } catch (thrown) {
    if (thrown instanceof UnfinishedTask) return { answer: { lacksEarlierTask: true }, damaged }
    const error = isDiskFull(thrown) ? diskFull() : thrown
    if (!(error instanceof InputError || error instanceof ServiceError)) throw error
    const { code, message, details } = error
    return { answer: { error: { code, message, details } }, damaged }
  }
}

export default sandboxProcessor(processTask)
