// What passes between a worker and the sandboxed process that runs one task for it.
import type { Damage } from '../src/store/damage.js'
import type { JobIdentity } from '../src/store/job-store.js'
import type { JobError } from '../src/store/records.js'

export interface TaskOrder extends JobIdentity {
  index: number
  /** An empty folder. The task leaves what is to be kept in its `RESULT_FOLDER`. */
  folder: string
}

/** A fault of the input, or one that trying again cannot cure, is returned. Any other is thrown. */
export interface TaskReply {
  error: JobError | null
  /** What the task found damaged, for the log, which only the worker writes. */
  damaged: Damage[]
}

export const RESULT_FOLDER = 'result'
