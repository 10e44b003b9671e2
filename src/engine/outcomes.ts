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
  /** Only an optional task ends with one. Any other fails the job. */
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

/** For each artifact's name, the last of the tasks that wrote it. */
export function artifactMakers<Outcome extends Pick<TaskOutcome, 'artifacts'>>(
  outcomes: readonly Outcome[],
): Map<string, Outcome> {
  return new Map(outcomes.flatMap((outcome) => outcome.artifacts.map((name) => [name, outcome] as const)))
}
