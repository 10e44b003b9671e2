import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { InputError } from '../core/errors.js'
import type { CountResult, CountTask, Step, StepContext, TaskContext } from './definition.js'
import {
  artifactsOf,
  type CountOutcome,
  type JobState,
  type StepOutcome,
  type ValueStore,
} from './outcomes.js'
import type { PreparedJob } from './prepare.js'
import { composeSummary } from './summary.js'

function secondsSince(start: number): number {
  return (performance.now() - start) / 1000
}

/** JSON with sorted keys, so that equal values give equal text. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_, inner: unknown) =>
    inner && typeof inner === 'object' && !Array.isArray(inner)
      ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1)))
      : inner,
  )
}

/** Equal keys mean equal counts, whatever the files are called and whichever job asks. */
export async function countKey({ alignments, dependsOn, identity }: CountTask): Promise<string> {
  const files = await Promise.all([alignments, ...dependsOn].map((file) => file.sha256()))
  return createHash('sha256').update(canonicalJson({ files, identity })).digest('hex')
}

export async function runCount(
  task: CountTask,
  context: TaskContext,
  values: Pick<ValueStore, 'put'>,
): Promise<CountOutcome> {
  const start = performance.now()
  try {
    const result = await task.run(context)
    const handle = await values.put(result)
    return {
      handle,
      reads: result.reads,
      warnings: result.warnings,
      cached: false,
      seconds: secondsSince(start),
    }
  } catch (error) {
    if (!task.optional || !(error instanceof InputError)) throw error
    return { error: { code: error.code, message: error.message, details: error.details } }
  }
}

export interface StepEnvironment extends TaskContext {
  state: JobState
  values: ValueStore
  /** An empty folder for this run of this step. */
  artifactDir: string
}

export async function runStep(
  job: PreparedJob,
  step: Step,
  environment: StepEnvironment,
): Promise<StepOutcome> {
  const { state, values, artifactDir, scratchDir, onProgress } = environment
  const start = performance.now()
  const artifacts = new Map<string, string>()
  const saved: StepOutcome['saved'] = []
  const warnings: StepOutcome['warnings'] = []
  const outcomeOf = (task: CountTask): CountOutcome => state.counts[job.plan.counts.indexOf(task)]!

  const context: StepContext = {
    scratchDir,
    onProgress,
    label: job.request.label ?? null,
    counts<Data>(task: CountTask<Data>) {
      const outcome = outcomeOf(task)
      if ('error' in outcome) throw new InputError(outcome.error.code, outcome.error)
      return values.get<CountResult<Data>>(outcome.handle)
    },
    failureOf(task) {
      const outcome = outcomeOf(task)
      return 'error' in outcome ? outcome.error : undefined
    },
    async save(name, value) {
      saved.push({ name, handle: await values.put(value) })
    },
    load(name) {
      const entry = [...state.steps.flatMap((earlier) => earlier.saved), ...saved].findLast(
        (one) => one.name === name,
      )
      if (!entry) throw new Error(`No step before ${step.name} saved "${name}".`)
      return values.get(entry.handle)
    },
    artifactPath(name) {
      if (!/^[\p{L}\p{N}_+][\p{L}\p{N}._+-]*$/u.test(name))
        throw new Error('An artifact name must pass safeName.')
      artifacts.set(name, join(artifactDir, name))
      return artifacts.get(name)!
    },
    earlierArtifact: (name) => artifactsOf(state).get(name),
    warn: (warning) => void warnings.push(warning),
    summary: () => composeSummary(job, state),
  }

  const summary = await step.run(context)
  return {
    stage: step.stage,
    seconds: secondsSince(start),
    // As JSON now, so that later steps see the same thing with and without a queue in between.
    summary: JSON.parse(JSON.stringify(summary)) as Record<string, unknown>,
    warnings,
    artifacts: [...artifacts].filter(([, path]) => existsSync(path)).map(([name, path]) => ({ name, path })),
    saved,
  }
}
