// Runs one task in a sandbox. It writes only to its own folder and the cache, so it can be killed at any moment.
import { mkdir, rename } from 'node:fs/promises'
import { join } from 'node:path'
import { writeBundle } from '../src/engine/bundle.js'
import { PLAN_TASK } from '../src/engine/graph.js'
import type { JobDefinition } from '../src/engine/definition.js'
import { emptyOutcome } from '../src/engine/outcomes.js'
import {
  type FoundFile,
  prepareJob,
  runCheck,
  runCheckInDepth,
  summaryHeader,
} from '../src/engine/prepare.js'
import { loadJobType } from '../src/engine/registry.js'
import { type FinishedTask, runTask } from '../src/engine/run-task.js'
import type { TaskProgress } from '../src/engine/task.js'
import { checkContents, digestOfFile, factsOfFile, type StoredContent } from '../src/store/content-checks.js'
import { JobStore } from '../src/store/job-store.js'
import { heldInputs } from '../src/store/job-work.js'
import type { Storage } from '../src/store/storage.js'
import { type Inheritance, writeGraph } from '../src/store/stored-graph.js'
import { TaskCache } from '../src/store/task-cache.js'
import { artifactFile, GRAPH_FILE, OUTPUT_FILE, type OutputDraft } from '../src/store/task-output.js'
import { StoredJob } from './stored-job.js'
import { RESULT_FOLDER, type TaskOrder } from './task-protocol.js'

interface Run {
  storage: Storage
  definition: JobDefinition
  order: TaskOrder
  scratchDir: string
  artifactDir: string
  resultDir: string
  onProgress: (progress: TaskProgress) => void
}

async function writeResult(
  run: Run,
  { outcome, output, added }: FinishedTask,
  inheritance: Inheritance,
): Promise<OutputDraft> {
  const inResult = (name: string): string => join(run.resultDir, name)
  await writeBundle(inResult(OUTPUT_FILE), output)
  const draft: OutputDraft = {
    outcome,
    output: await digestOfFile(inResult(OUTPUT_FILE)),
    graph: null,
    artifacts: [],
  }
  if (added.length > 0) {
    await writeGraph(inResult(GRAPH_FILE), run.definition, added, inheritance)
    draft.graph = await digestOfFile(inResult(GRAPH_FILE))
  }
  for (const name of outcome.artifacts) {
    await rename(join(run.artifactDir, name), inResult(artifactFile(name)))
    draft.artifacts.push(await factsOfFile(name, inResult(artifactFile(name))))
  }
  return draft
}

/** The only task that reads the request. It plans by this version's code, whichever version accepted the job. */
async function planJob(run: Run): Promise<OutputDraft> {
  const { storage, definition, order } = run
  const jobs = new JobStore(storage)
  const job = await jobs.findInstance(order)
  if (!job) throw new Error('The job is gone.')
  const inputs = heldInputs(job)
  const files = new Map(inputs.map((input) => [input.id, jobs.work(job).storedInput(input)]))
  const opened = new Set<StoredContent>()
  const findFile = (id: string): Promise<FoundFile> => {
    const file = files.get(id)!
    const localPath = (): Promise<string> => {
      opened.add(file)
      return storage.localCopy(file.key)
    }
    return Promise.resolve({ ...file, id, localPath, sha256: () => Promise.resolve(file.sha256) })
  }
  const prepared = await prepareJob(definition, job.request, findFile)
  try {
    await runCheck(prepared)
    await runCheckInDepth(prepared, run.scratchDir)
  } catch (error) {
    // A check reads only the headers of large files, so they are held to their checksums only if one seems at fault.
    await checkContents(storage, opened)
    throw error
  }
  const outcome = {
    ...emptyOutcome({ id: PLAN_TASK, stage: job.tasks[0]!.stage }),
    added: prepared.tasks.length,
  }
  const finished = { outcome, output: await summaryHeader(prepared), added: prepared.tasks }
  return writeResult(run, finished, { label: job.request.label ?? null, inputs, keys: [] })
}

async function runOrReuse(run: Run): Promise<OutputDraft> {
  const { storage, definition, order, resultDir } = run
  const work = new JobStore(storage).work(order)
  const { task, ...inheritance } = await work.task(order.task)
  const cache = new TaskCache(storage)
  const hit = order.cacheEntry && (await cache.fetch(order.cacheEntry, resultDir))
  if (hit) {
    const { id, stage, sample } = task
    return { ...hit, outcome: { ...hit.outcome, id, stage, sample, cached: true, seconds: 0 } }
  }
  const job = new StoredJob(storage, work, inheritance.inputs)
  const finished = await runTask(definition, task, { ...run, job, label: inheritance.label })
  const draft = await writeResult(run, finished, inheritance)
  // The ids of added tasks mean nothing to another job. Those tasks have entries of their own.
  if (order.cacheEntry && !draft.graph && !draft.outcome.failure)
    await cache.add(order.cacheEntry, resultDir, draft)
  return draft
}

export async function performTask(
  storage: Storage,
  order: TaskOrder,
  onProgress: Run['onProgress'],
): Promise<OutputDraft> {
  const folders = {
    scratchDir: join(order.folder, 'scratch'),
    artifactDir: join(order.folder, 'artifacts'),
    resultDir: join(order.folder, RESULT_FOLDER),
  }
  for (const folder of Object.values(folders)) await mkdir(folder)
  const run = { storage, definition: await loadJobType(order.type), order, onProgress, ...folders }
  return order.task === PLAN_TASK ? planJob(run) : runOrReuse(run)
}
