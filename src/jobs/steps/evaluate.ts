import { evaluate, type SignalEvaluation } from '../../analysis/evaluation/evaluate.js'
import { placeStructures } from '../../analysis/evaluation/placement.js'
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import type { Profile } from '../../core/profile.js'
import { readStructureFiles } from '../../formats/structures/read.js'
import type { StepContext } from '../../engine/definition.js'
import { SAVED_EVALUATIONS } from './plan-evaluation.js'
import type { EvaluationOptions } from '../../options/reactivity/evaluation.js'
import {
  alternativesWarnings,
  type EvaluationSummary,
  scoredStructures,
  summarizeEvaluation,
  whyUnscored,
} from '../../analysis/evaluation/summary.js'
import { writeCurvesTable, writeScoresTable } from '../../formats/profile/evaluation-tables.js'

const MOST_IN_SUMMARY = 1000

export async function runEvaluation(
  context: StepContext,
  profiles: readonly Profile[],
  files: readonly NamedFile[],
  options: EvaluationOptions & { mustScore: boolean },
): Promise<Record<string, unknown>> {
  const structures = await readStructureFiles(files)
  for (const warning of alternativesWarnings(structures)) context.warn(warning)
  const saved: SignalEvaluation[][] = []
  const summaries: EvaluationSummary[] = []
  const unscored: string[] = []
  for (const profile of profiles) {
    const { placements, warnings } = placeStructures(structures, profile.tracks, options)
    for (const warning of warnings) context.warn(warning)
    const evaluations = placements.map((placement) => evaluate(profile, placement, options.bases))
    for (const one of evaluations) if (one.curves.length === 0) unscored.push(whyUnscored(profile, one))

    const prefix = profiles.length > 1 && profile.signal === 'stop' ? 'stop-' : ''
    writeScoresTable(context.artifactPath(`${prefix}evaluation.csv`), scoredStructures(profile, evaluations))
    writeCurvesTable(context.artifactPath(`${prefix}curves.csv`), scoredStructures(profile, evaluations))
    saved.push(evaluations.map((one) => ({ ...one, signal: profile.signal })))
    summaries.push(...evaluations.slice(0, MOST_IN_SUMMARY).map((one) => summarizeEvaluation(profile, one)))
  }
  if (options.mustScore && unscored.length === saved.flat().length) {
    throw new InputError('INSUFFICIENT_DATA', { message: unscored[0]! })
  }
  for (const message of unscored) context.warn({ code: 'STRUCTURE_NOT_SCORED', message })
  await context.save(SAVED_EVALUATIONS, saved.flat())
  return { evaluation: summaries }
}
