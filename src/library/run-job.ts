import type { Api, Summary } from '../../client/api.generated.js'
import { summaryText } from '../engine/summary.js'
import { runJob as runLocally } from '../engine/local/run-job.js'
import { withoutEffect } from '../options/conflicts.js'
import { invalid, withoutUndefined } from './arguments.js'

export type JobType = keyof Api['requests']

/** As over HTTP, with paths for files and without what only the service can do. */
export type JobRequest<Type extends JobType> = Omit<Api['requests'][Type], 'priority' | 'webhook'>

/** The fields that a job type's summary is known to have. Any other can be read as `unknown`. */
export type SummaryOf<Type extends JobType> = Api['summaries'][Type] & Summary

export interface RunOptions {
  /** Made if it does not exist. Artifacts replace an earlier job's, and only when the whole job has succeeded. */
  outDir: string
  /** The most tasks that run side by side, on threads of their own. With 1, the default, all run on the calling thread. */
  threads?: number
  /** In MB. No task starts beside others if it might take the process past this. Default: half of the machine's memory. */
  memory?: number
  /** `fraction` runs from 0 to 1 within each stage. */
  onProgress?: (progress: { stage: string; fraction: number }) => void
}

export interface JobResult<JobSummary extends Summary = Summary> {
  /** The content of `summary.json`. */
  summary: JobSummary
  /** Names of the files written to `outDir`. */
  artifacts: string[]
}

/** Runs a job in this process, as `probemill run` does. */
export async function runJob<Type extends JobType>(
  type: Type,
  request: JobRequest<Type>,
  options: RunOptions,
): Promise<JobResult<SummaryOf<Type>>> {
  if (typeof options?.outDir !== 'string' || !options.outDir)
    throw invalid('outDir', 'is required: the folder for the results.')
  for (const name of ['threads', 'memory'] as const) {
    const value = options[name]
    if (value !== undefined && !(Number.isInteger(value) && value >= 1))
      throw invalid(name, 'must be a whole number of at least 1.')
  }
  const given: Record<string, unknown> = { ...request }
  const serviceField = ['priority', 'webhook'].find((field) => given[field] !== undefined)
  if (serviceField) throw withoutEffect(serviceField, 'without the service')
  const { summary, artifacts } = await runLocally(type, withoutUndefined(request), {
    outDir: options.outDir,
    threads: options.threads,
    memoryMb: options.memory,
    onProgress: (stage, { fraction }) => options.onProgress?.({ stage, fraction }),
  })
  return { summary: JSON.parse(summaryText(summary)) as SummaryOf<Type>, artifacts }
}
