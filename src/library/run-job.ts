import type { Api, Summary } from '../../client/api.generated.js'
import { summaryText } from '../engine/summary.js'
import { runJob as runLocally } from '../engine/local/run-job.js'
import { refuseUnused } from '../options/conflicts.js'
import { invalid, withoutUndefined } from './arguments.js'

export type JobType = keyof Api['requests']

/** As over HTTP, with paths for files and without what only the service can do. */
export type JobRequest<Type extends JobType> = Omit<Api['requests'][Type], 'priority' | 'webhook'>

export interface RunOptions {
  /** Made if it does not exist. Artifacts replace an earlier job's, and only when the whole job has succeeded. */
  outDir: string
  /** `fraction` runs from 0 to 1 within each stage. */
  onProgress?: (progress: { stage: string; fraction: number }) => void
}

export interface JobResult {
  /** The content of `summary.json`. */
  summary: Summary
  /** Names of the files written to `outDir`. */
  artifacts: string[]
}

/** Runs a job in this process, as `probemill run` does. */
export async function runJob<Type extends JobType>(
  type: Type,
  request: JobRequest<Type>,
  options: RunOptions,
): Promise<JobResult> {
  if (typeof options?.outDir !== 'string' || !options.outDir)
    throw invalid('outDir', 'is required: the folder for the results.')
  refuseUnused<Record<string, unknown>>({ ...request }, ['priority', 'webhook'], 'without the service')
  const { summary, artifacts } = await runLocally(type, withoutUndefined(request), {
    outDir: options.outDir,
    onProgress: (stage, { fraction }) => options.onProgress?.({ stage, fraction }),
  })
  return { summary: JSON.parse(summaryText(summary)) as Summary, artifacts }
}
