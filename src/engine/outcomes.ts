import type { ReportedCheck } from '../core/checks.js'
import type { ReadLedger } from '../core/counts.js'
import type { Warning } from '../core/errors.js'
import type { InputFault, Stage } from '../core/summary.js'
import { addedTaskIds, type PlannedTask } from './graph.js'

/** What a finished task did, without its output. It is plain JSON, so that it can cross processes. */
export interface TaskOutcome extends Pick<PlannedTask, 'id' | 'sample'> {
  stage: Stage
  seconds: number
  cached: boolean
  warnings: Warning[]
  checks: ReportedCheck[]
  summary: Record<string, unknown>
  reads?: ReadLedger
  /** By name. */
  artifacts: string[]
  /** How many tasks it added. */
  added: number
  /** The added task whose output stands for its own. */
  result?: string
  /** The ids of the made files in its output. */
  files?: string[]
  /** What it waited for, if it added tasks. Their summaries include those. */
  needs?: string[]
  optional?: boolean
  /** Only an optional task, or one under it, ends with one. Any other fails the job. */
  failure?: InputFault
}

export function emptyOutcome({
  id,
  stage,
  sample,
}: Pick<PlannedTask, 'id' | 'stage' | 'sample'>): TaskOutcome {
  return {
    id,
    stage,
    sample,
    seconds: 0,
    cached: false,
    warnings: [],
    checks: [],
    summary: {},
    artifacts: [],
    added: 0,
  }
}

/** The outcomes of finished tasks, each followed by those of the tasks that it added. */
export async function outcomesUnder<Outcome extends Pick<TaskOutcome, 'added'>>(
  ids: readonly string[],
  outcomeOf: (id: string) => Promise<Outcome> | Outcome,
  outcomes: Outcome[] = [],
): Promise<Outcome[]> {
  for (const id of ids) {
    const outcome = await outcomeOf(id)
    outcomes.push(outcome)
    await outcomesUnder(addedTaskIds(id, outcome.added), outcomeOf, outcomes)
  }
  return outcomes
}

/** The task whose output stands for that of the first of `outcomes`, which come from `outcomesUnder`. */
export function finalOutcomeIn(outcomes: readonly TaskOutcome[]): TaskOutcome {
  return outcomes.reduce((final, outcome) => (outcome.id === final.result ? outcome : final))
}

export function failureWarnings({ failure }: TaskOutcome): Warning[] {
  return failure ? [{ code: failure.code, message: failure.message }] : []
}

/** A task's outcome as if it had itself done all that the tasks under it did. `outcomes` come from `outcomesUnder`. */
export function asOneOutcome(outcomes: readonly TaskOutcome[]): TaskOutcome {
  const whole = outcomes[0]!
  const parts = joinParts(outcomes.slice(1))
  const failure = parts.find((part) => part.failure && !part.optional)?.failure
  if (failure) return { ...emptyOutcome(whole), optional: whole.optional, failure }
  const all = [whole, ...parts]
  const final = finalOutcomeIn(outcomes)
  return {
    ...emptyOutcome(whole),
    optional: whole.optional,
    warnings: all.flatMap((outcome) => [...outcome.warnings, ...failureWarnings(outcome)]),
    checks: all.flatMap(({ checks }) => checks),
    summary: Object.fromEntries(all.flatMap(({ summary }) => Object.entries(summary))),
    reads: final.reads ?? whole.reads,
    artifacts: [...artifactMakers(all).keys()],
    files: final.files,
  }
}

/** Makes one outcome of each sample and the tasks under it, and likewise of each optional task under which one failed. */
export function joinParts(outcomes: readonly TaskOutcome[]): TaskOutcome[] {
  const joined: TaskOutcome[] = []
  for (let start = 0; start < outcomes.length; start++) {
    const outcome = outcomes[start]!
    const mayJoin = outcome.added > 0 && (outcome.sample || outcome.optional)
    let end = start + 1
    if (mayJoin) while (outcomes[end]?.id.startsWith(`${outcome.id}.`)) end++
    const whole = mayJoin ? asOneOutcome(outcomes.slice(start, end)) : outcome
    const isJoined = whole.sample || whole.failure
    joined.push(isJoined ? whole : outcome)
    if (isJoined) start = end - 1
  }
  return joined
}

/** For each artifact's name, the last of the tasks that wrote it. */
export function artifactMakers<Outcome extends Pick<TaskOutcome, 'artifacts'>>(
  outcomes: readonly Outcome[],
): Map<string, Outcome> {
  return new Map(outcomes.flatMap((outcome) => outcome.artifacts.map((name) => [name, outcome] as const)))
}
