import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { InputFile } from '../src/core/files.js'
import { ServiceError } from '../src/core/service-errors.js'
import { detectFormat } from '../src/formats/detect.js'
import type { CountTask, Step, TaskContext } from '../src/engine/definition.js'
import type { CountOutcome } from '../src/engine/outcomes.js'
import { type PreparedJob, prepareJob } from '../src/engine/prepare.js'
import { canonicalJson, countKey, runCount, runStep } from '../src/engine/run-task.js'
import { composeSummary, SUMMARY_ARTIFACT, summaryText } from '../src/engine/summary.js'
import { loadJobType } from '../src/engine/registry.js'
import { checkContents, digestOfFile } from '../src/store/content-checks.js'
import { CountCache } from '../src/store/count-cache.js'
import { writeJson } from '../src/store/disk-storage.js'
import { JobStore } from '../src/store/job-store.js'
import {
  type JobWork,
  plannedTasks,
  TASK_ARTIFACTS,
  TASK_RECORD,
  type TaskOutcome,
  type TaskRecord,
} from '../src/store/job-work.js'
import type { FileFacts, JobRecord } from '../src/store/records.js'
import type { Storage } from '../src/store/storage.js'
import { RESULT_FOLDER, type TaskOrder } from './task-protocol.js'
import { TaskValues } from './task-values.js'

interface Run extends TaskContext {
  storage: Storage
  job: JobRecord
  index: number
  work: JobWork
  values: TaskValues
  artifactDir: string
}

function checkInputs({ storage, work }: Run, files: InputFile[]): Promise<void> {
  const stored = work.storedInputs()
  return checkContents(storage, new Set(files.map(({ id }) => stored.get(id)!)))
}

async function countOrReuse(task: CountTask, run: Run): Promise<CountOutcome> {
  const { storage, job, values, scratchDir, onProgress } = run
  const cache = new CountCache(storage)
  const key = await countKey(task)
  const handle = values.newHandle()
  const hit = await cache.fetch(job.owner, key, values.pathOf(handle))
  if (hit) {
    values.made.push({ handle, size: hit.size, sha256: hit.sha256 })
    return { reads: hit.reads, warnings: hit.warnings, handle, cached: true, seconds: 0 }
  }
  await checkInputs(run, [task.alignments, ...task.dependsOn])
  const outcome = await runCount(task, { scratchDir, onProgress }, values)
  if ('handle' in outcome)
    await cache.add(job.owner, key, values.pathOf(outcome.handle), { ...outcome, ...values.made[0]! })
  return outcome
}

async function factsOf(name: string, path: string): Promise<FileFacts> {
  return { name, ...(await digestOfFile(path)), format: await detectFormat(path) }
}

/** Only counts read alignments and their indexes, which are far larger than all else. */
function inputsOfSteps({ inputs, plan }: PreparedJob): InputFile[] {
  const counted = new Set(plan.counts.map(({ alignments }) => alignments.id))
  return inputs
    .map(({ file }) => file)
    .filter(({ id, format }) => !counted.has(id) && !['bai', 'csi'].includes(format))
}

async function performStep(prepared: PreparedJob, step: Step, run: Run): Promise<TaskOutcome> {
  const { storage, job, index, work, values, artifactDir } = run
  const earlier = await work.tasksBefore(index)
  if (!earlier) throw new Error('The results of an earlier task are gone.')
  await checkInputs(run, inputsOfSteps(prepared))
  await checkContents(storage, work.artifactsOf(earlier))
  values.offer(earlier.flatMap((record) => record.values))
  const state = work.stateOf(earlier)
  const outcome = await runStep(prepared, step, { ...run, state })
  const { artifacts: written, ...rest } = outcome
  if (index === job.tasks.length - 1) {
    const path = join(artifactDir, SUMMARY_ARTIFACT)
    await writeFile(
      path,
      summaryText(await composeSummary(prepared, { ...state, steps: [...state.steps, outcome] })),
    )
    written.push({ name: SUMMARY_ARTIFACT, path })
  }
  const artifacts: FileFacts[] = []
  for (const { name, path } of written) artifacts.push(await factsOf(name, path))
  return { step: rest, artifacts }
}

async function replan(job: JobRecord, work: JobWork): Promise<PreparedJob> {
  const inputs = work.inputs()
  const prepared = await prepareJob(await loadJobType(job.type), job.request, (id) =>
    Promise.resolve(inputs.get(id)),
  )
  if (canonicalJson(plannedTasks(prepared.plan)) === canonicalJson(job.tasks)) return prepared
  throw new ServiceError('JOB_OUTDATED', {
    message:
      'The service was upgraded while this job waited, and now does it in other steps. Submit it again.',
  })
}

/** Runs one task. It writes only to its own folder and the cache, so it can be killed at any moment. */
export async function performTask(
  storage: Storage,
  order: TaskOrder,
  onProgress: TaskContext['onProgress'],
): Promise<void> {
  const jobs = new JobStore(storage)
  const job = await jobs.findInstance(order)
  if (!job) throw new Error('The job is gone.')
  const { index } = order
  const work = jobs.work(job)
  const prepared = await replan(job, work)

  const resultDir = join(order.folder, RESULT_FOLDER)
  const folders = { scratchDir: join(order.folder, 'scratch'), artifactDir: join(resultDir, TASK_ARTIFACTS) }
  for (const folder of Object.values(folders)) await mkdir(folder, { recursive: true })
  const run: Run = {
    storage,
    job,
    index,
    work,
    values: new TaskValues(storage, work, index, resultDir),
    onProgress,
    ...folders,
  }

  const { counts, steps } = prepared.plan
  const outcome: TaskOutcome =
    index < counts.length
      ? { count: await countOrReuse(counts[index]!, run) }
      : await performStep(prepared, steps[index - counts.length]!, run)
  await writeJson(join(resultDir, TASK_RECORD), { ...outcome, values: run.values.made } satisfies TaskRecord)
}
