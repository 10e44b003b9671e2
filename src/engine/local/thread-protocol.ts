// What passes between the main thread of a local job and a thread that runs tasks for it.
import type { InputFile } from '../../core/files.js'
import type { SummaryHeader } from '../../core/summary.js'
import type { PlannedTask } from '../graph.js'
import type { TaskOutcome } from '../outcomes.js'
import type { FinishedTask } from '../run-task.js'
import type { TaskProgress } from '../task.js'
import type { TaskFolders } from './work.js'
import { InputError } from '../../core/errors.js'

export interface ThreadOrder extends TaskFolders {
  type: string
  label: string | null
  key: string
  task: PlannedTask
}

/** What a thread may ask of the main one. */
export interface Questions {
  file(id: string): Promise<Omit<InputFile, 'sha256'>>
  madeFilePath(id: string): Promise<string>
  sha256Of(file: string): Promise<string>
  outcomeOf(task: string): Promise<TaskOutcome>
  outputOnDisk(task: string): Promise<string>
  artifactPath(task: string, name: string): Promise<string>
  header(): Promise<SummaryHeader>
}

/** An error with its own fields, which a message between threads would drop. */
export type SentError = Pick<Error, 'name' | 'message' | 'stack'>

export type ToThread = { order: ThreadOrder } | { question: number; answer?: unknown; error?: SentError }

export type FromThread =
  | { question: number; name: keyof Questions; args: string[] }
  | { progress: TaskProgress }
  | { finished: Omit<FinishedTask, 'output'> }
  | { error: SentError }

export function sendable(thrown: unknown): SentError {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown))
  const { name, message, stack, code, syscall, details } = error as NodeJS.ErrnoException & {
    details?: unknown
  }
  return Object.assign({ name, message, stack }, { code, syscall, details })
}

export function received(error: SentError): Error {
  if (error.name !== 'InputError') return Object.assign(new Error(error.message), error)
  const { code, message, details } = error as InputError
  return new InputError(code, { message, details })
}
