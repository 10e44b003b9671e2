import { mkdir, mkdtemp, readdir, rm, writeFile } from 'node:fs/promises'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { safeName } from '../../core/files.js'
import type { JobSummary, Stage, TaskProgress } from '../definition.js'
import { loadJobType } from '../registry.js'
import { readBundle, writeBundle } from '../bundle.js'
import { findLocalFile } from './files.js'
import { artifactsOf, type JobState, type ValueStore } from '../outcomes.js'
import { type PreparedJob, prepareJob } from '../prepare.js'
import { type CountingProgress, countingProgress } from '../progress.js'
import { planReplacement, publish } from './result-folder.js'
import { runCount, runStep } from '../run-task.js'
import { composeSummary, SUMMARY_ARTIFACT, summaryText } from '../summary.js'

/** Past this much array memory, values wait on disk, so that hundreds of files need no more than a few. */
const MOST_BYTES_IN_MEMORY = 600e6

export interface LocalRun {
  /** Made if it does not exist. Artifacts replace an earlier job's, and only when the whole job has succeeded. */
  outDir: string
  onProgress?: (
    stage: Stage,
    progress: Pick<CountingProgress, 'fraction'> & Partial<CountingProgress>,
  ) => void
}

export interface LocalResult {
  summary: JobSummary
  /** Names of the files written to `outDir`. */
  artifacts: string[]
}

function localValues(folder: string): ValueStore {
  const inMemory = new Map<string, unknown>()
  let made = 0
  return {
    async put(value) {
      const handle = join(folder, `value-${made++}`)
      if (process.memoryUsage().arrayBuffers < MOST_BYTES_IN_MEMORY) inMemory.set(handle, value)
      else await writeBundle(handle, value)
      return handle
    },
    get: async <Value>(handle: string) =>
      inMemory.has(handle) ? (inMemory.get(handle) as Value) : readBundle<Value>(handle),
  }
}

async function runTasks(
  job: PreparedJob,
  workDir: string,
  onProgress: LocalRun['onProgress'],
): Promise<JobState> {
  const state: JobState = { counts: [], steps: [] }
  const values = localValues(workDir)
  const newFolder = (): Promise<string> => mkdtemp(join(workDir, 'task-'))
  const counted: TaskProgress[] = []
  const start = performance.now()
  for (const [index, task] of job.plan.counts.entries()) {
    const scratchDir = await newFolder()
    const report = (progress: TaskProgress): void => {
      counted[index] = progress
      onProgress?.('count', countingProgress(job.plan, counted, (performance.now() - start) / 1000))
    }
    state.counts.push(await runCount(task, { scratchDir, onProgress: report }, values))
    await rm(scratchDir, { recursive: true })
  }
  for (const step of job.plan.steps) {
    const report = (progress: TaskProgress): void => onProgress?.(step.stage, progress)
    report({ fraction: 0 })
    const folders = { scratchDir: await newFolder(), artifactDir: await newFolder() }
    state.steps.push(await runStep(job, step, { state, values, onProgress: report, ...folders }))
  }
  return state
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH'
  }
}

/** Inside the output folder, so that publishing is a rename. Clears away what interrupted runs left there. */
async function newWorkDir(outDir: string): Promise<string> {
  await mkdir(outDir, { recursive: true })
  const prefix = `.probemill-${safeName(hostname())}@`
  for (const name of await readdir(outDir)) {
    if (name.startsWith(prefix) && !isRunning(parseInt(name.slice(prefix.length))))
      await rm(join(outDir, name), { recursive: true, force: true })
  }
  return mkdtemp(join(outDir, `${prefix}${process.pid}-`))
}

async function hashInTurn({ inputs }: PreparedJob): Promise<void> {
  for (const { file } of inputs) await file.sha256().catch(() => {})
}

/** Runs a job in this process, with no server, Redis or cache. Files in the request are paths. */
export async function runJob(
  type: string,
  request: unknown,
  { outDir, onProgress }: LocalRun,
): Promise<LocalResult> {
  const ended = new AbortController()
  const job = await prepareJob(await loadJobType(type), request, (id) => findLocalFile(id, ended.signal))
  await job.plan.check?.()
  const workDir = await newWorkDir(outDir)
  // The summary needs the hashes. Begun now, their reading overlaps with the work.
  void hashInTurn(job)
  try {
    const state = await runTasks(job, workDir, onProgress)
    const summary = await composeSummary(job, state)
    const artifacts = artifactsOf(state)
    const replacement = await planReplacement(outDir, job, artifacts)
    summary.warnings.push(...replacement.warnings)
    artifacts.set(SUMMARY_ARTIFACT, join(workDir, SUMMARY_ARTIFACT))
    await writeFile(artifacts.get(SUMMARY_ARTIFACT)!, summaryText(summary))
    await publish(outDir, workDir, artifacts, replacement)
    return { summary, artifacts: [...artifacts.keys()] }
  } finally {
    ended.abort()
    await rm(workDir, { recursive: true, force: true })
  }
}
