import type { Warning } from '../core/errors.js'
import type { ReadLedger } from '../core/counts.js'
import type { CountFailure, Stage } from './definition.js'

/** Keeps counts and steps' values. A handle is a short string that any process of the job can redeem. */
export interface ValueStore {
  put(value: unknown): Promise<string>
  get<Value>(handle: string): Promise<Value>
}

export interface CountSuccess {
  /** Where the task's `CountResult` is. */
  handle: string
  reads: ReadLedger
  warnings: Warning[]
  cached: boolean
  seconds: number
}

/** Only an optional count ends with an error here; any other fails the job. */
export type CountOutcome = CountSuccess | { error: CountFailure }

export interface StepOutcome {
  stage: Stage
  seconds: number
  summary: Record<string, unknown>
  warnings: Warning[]
  artifacts: { name: string; path: string }[]
  saved: { name: string; handle: string }[]
}

/** What a job has done so far, in the order of its plan. Plain JSON, so it can cross processes. */
export interface JobState {
  counts: CountOutcome[]
  steps: StepOutcome[]
}

/** Name to path. A later step's artifact replaces an earlier one of the same name. */
export function artifactsOf({ steps }: JobState): Map<string, string> {
  return new Map(steps.flatMap((step) => step.artifacts).map(({ name, path }) => [name, path]))
}
