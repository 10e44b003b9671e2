// What passes between a worker and the sandboxed process that runs one task for it.
import type { TaskData } from '../src/queue/flows.js'
import type { Damage } from '../src/store/damage.js'
import type { JobError } from '../src/store/records.js'
import type { OutputDraft } from '../src/store/task-output.js'

export interface TaskOrder extends TaskData {
  /** The name of the task's cache entry, if its kind is cached. */
  cacheEntry: string | null
  /** An empty folder. The task leaves what is to be kept in its `RESULT_FOLDER`. */
  folder: string
}

/** A fault of the input, or one that trying again cannot cure, is returned. Any other is thrown. */
export type TaskAnswer = { draft: OutputDraft } | { error: JobError } | { lacksEarlierTask: true }

export interface TaskReply {
  answer: TaskAnswer
  /** What the task found damaged, for the log, which only the worker writes. */
  damaged: Damage[]
}

export const RESULT_FOLDER = 'result'
