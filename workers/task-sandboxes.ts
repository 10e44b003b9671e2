import { ServiceError } from '../src/core/service-errors.js'
import type { Settings } from '../src/core/settings.js'
import { formatCount } from '../src/core/wording.js'
import type { TaskProgress } from '../src/engine/task.js'
import { type SandboxListener, SandboxPool } from '../src/queue/sandbox/pool.js'
import type { TaskOrder, TaskReply } from './task-protocol.js'

export type TaskSandboxes = SandboxPool<TaskOrder, TaskReply, TaskProgress>
export type TaskListener = SandboxListener<TaskProgress>

/** The processes in which a worker runs tasks. */
export function taskSandboxes({ dataDir, taskMemoryMb }: Settings): TaskSandboxes {
  return new SandboxPool({
    processor: new URL('./processor.js', import.meta.url),
    dataDir,
    memoryMb: taskMemoryMb,
    outOfMemory: () =>
      new ServiceError('TASK_OUT_OF_MEMORY', {
        message: `A task needed more than ${formatCount(taskMemoryMb)} MB of memory. Narrow the job to fewer references or regions, or ask the operator to raise PROBEMILL_TASK_MEMORY_MB.`,
        details: { limitMb: taskMemoryMb },
      }),
  })
}
