import type { Static, TSchema } from '../core/typebox.js'
import type { ErrorFields, Warning } from '../core/errors.js'
import type { InputErrorCode } from '../core/error-codes.js'
import type { InputFile } from '../core/files.js'
import type { ReadLedger } from '../core/counts.js'
import type { JobSummary, Stage } from '../core/summary.js'
import type { JobDefinition as GraphDefinition } from './job.js'

export { STAGES, type Stage, type JobSummary, type SampleSummary } from '../core/summary.js'

/** The request's files. Every id in it has been found, and is of a format that its field takes. */
export interface JobFiles {
  get(id: string): InputFile
}

/** How far one task is. Cheap to report often: the runner throttles. */
export interface TaskProgress {
  /** From 0 to 1. For a count, the share of the file's bytes read. */
  fraction: number
  reads?: number
}

export interface TaskContext {
  /** An empty folder for this task alone, removed when it ends. */
  scratchDir: string
  onProgress: (progress: TaskProgress) => void
}

/** `data` is plain objects, arrays, numbers, strings and typed arrays: it is stored in the cache. */
export interface CountResult<Data = unknown> {
  data: Data
  reads: ReadLedger
  warnings: Warning[]
}

/** One scan of one alignment file. A job's counts run in parallel, before its steps. */
export interface CountTask<Data = unknown> {
  /** The sample's role in the summary, such as `treated`. */
  condition: string | null
  alignments: InputFile
  /** The other files whose content decides the result. */
  dependsOn: InputFile[]
  /** Everything else that decides it, as JSON: the tally, its method version and its resolved options. */
  identity: unknown
  /** Bad input fails only this task, and the summary names the file. */
  optional?: boolean
  run(context: TaskContext): Promise<CountResult<Data>>
}

export interface CountFailure extends Pick<ErrorFields, 'message' | 'details'> {
  code: InputErrorCode
}

/** Steps may run in different processes, so they share nothing but what passes through here. */
export interface StepContext extends TaskContext {
  label: string | null
  /** The result of one of the plan's counts. Do not change it: it may be handed out again. */
  counts<Data>(task: CountTask<Data>): Promise<CountResult<Data>>
  /** Why an optional count failed, if it did. */
  failureOf(task: CountTask): CountFailure | undefined
  /** Keeps a value (of the kinds a `CountResult` may hold) for later steps. Do not change it afterwards. */
  save(name: string, value: unknown): Promise<void>
  load<Value>(name: string): Promise<Value>
  /** Where to write an artifact. It replaces an earlier step's of that name, and is published if the job succeeds. */
  artifactPath(name: string): string
  /** Where to read an earlier step's artifact. */
  earlierArtifact(name: string): string | undefined
  warn(warning: Warning): void
  /** The summary as it stands before this step. */
  summary(): Promise<JobSummary>
}

export interface Step {
  /** Unique in the plan, and stable: queued tasks refer to it. */
  name: string
  stage: Exclude<Stage, 'count'>
  /** Returns fields for `summary.json`. They replace an earlier step's of the same name. */
  run(context: StepContext): Promise<Record<string, unknown>>
}

export interface JobPlan {
  /** Every option, resolved, for the summary. */
  options: Record<string, unknown>
  counts: CountTask[]
  /** Run one after another. */
  steps: Step[]
  /** Checks that must read files, made once at submission. Throws `InputError`. Reads no HDF5. */
  check?(): Promise<void>
}

/**
 * A job type. Its route, OpenAPI entry, command-line flags and queue flow all derive from this. The API loads
 * it, so tasks import their science and formats lazily, inside `run`.
 */
export interface StepsDefinition<Schema extends TSchema> {
  type: string
  /** One line. */
  summary: string
  description: string
  schema: Schema
  example: Static<Schema>
  /**
   * Resolves the options, and throws `InputError` if they conflict. Every process that works on the job calls
   * it again, so it is quick, reads nothing, and gives the same plan each time.
   */
  plan(request: Static<Schema>, files: JobFiles): JobPlan
}

export type JobDefinition<Schema extends TSchema = never> = [Schema] extends [never]
  ? GraphDefinition
  : StepsDefinition<Schema>
