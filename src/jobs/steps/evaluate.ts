import {
  curvePoints,
  evaluate,
  type Evaluation,
  type Scores,
  type SignalEvaluation,
} from '../../analysis/evaluation/evaluate.js'
import { placeStructures } from '../../analysis/evaluation/placement.js'
import { InputError, type Warning } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import type { Profile } from '../../core/profile.js'
import type { Structure } from '../../core/structure.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import { readStructureFiles } from '../../formats/structures/read.js'
import { type Cell, writeTable } from '../../formats/table/writer.js'
import type { StepContext } from '../../engine/definition.js'
import { SAVED_EVALUATIONS } from './plan-evaluation.js'
import type { EvaluationOptions } from '../../options/reactivity/evaluation.js'

const MOST_IN_SUMMARY = 1000
const MOST_DIFFERENCES = 100

const KEY_COLUMNS = ['ChrID', 'Strand', 'Structure', 'Base']

const SCORE_COLUMNS: Record<keyof Scores, string> = {
  auc: 'AUC',
  aucLow: 'AUC_Low',
  aucHigh: 'AUC_High',
  prArea: 'PR_Area',
  threshold: 'Threshold',
  f1: 'F1',
  sensitivity: 'Sensitivity',
  specificity: 'Specificity',
  precision: 'Precision',
  npv: 'NPV',
  accuracy: 'Accuracy',
  unpaired: 'Unpaired',
  paired: 'Paired',
}
const SCORE_NAMES = Object.keys(SCORE_COLUMNS) as (keyof Scores)[]

const referenceOf = ({ tracks }: Profile, { placement }: Evaluation): string =>
  tracks.references.names[placement.reference]!

const structureOf = ({ placement: { structure } }: Evaluation): string => structure.name ?? structure.file

function* scoreRows(profile: Profile, evaluations: readonly Evaluation[]): Generator<Cell[]> {
  for (const evaluation of evaluations) {
    const key = [referenceOf(profile, evaluation), evaluation.placement.strand, structureOf(evaluation)]
    if (evaluation.curves.length === 0) yield [...key, 'all', ...SCORE_NAMES.map(() => null)]
    for (const { base, scores } of evaluation.curves)
      yield [...key, base, ...SCORE_NAMES.map((name) => scores[name])]
  }
}

function writeCurves(path: string, profile: Profile, evaluations: readonly Evaluation[]): void {
  writeTable(path, [...KEY_COLUMNS, 'Threshold', 'TPR', 'FPR', 'Precision', 'Recall'], (table) => {
    for (const evaluation of evaluations) {
      const [reference, structure] = [referenceOf(profile, evaluation), structureOf(evaluation)]
      for (const { base, curve } of evaluation.curves) {
        const { threshold, tpr, fpr, precision } = curvePoints(curve)
        for (let i = 0; i < threshold.length; i++) {
          table.text(reference).strand(evaluation.placement.strand).text(structure).text(base)
          table
            .number(threshold[i]!)
            .number(tpr[i]!)
            .number(fpr[i]!)
            .number(precision[i]!)
            .number(tpr[i]!)
            .endRow()
        }
      }
    }
  })
}

function summarise(profile: Profile, evaluation: Evaluation): Record<string, unknown> {
  const { structure, strand, matchedBy, shift, identity, differences } = evaluation.placement
  const [overall, ...perBase] = evaluation.curves
  return {
    reference: referenceOf(profile, evaluation),
    strand,
    signal: profile.signal,
    ...(overall?.scores ?? Object.fromEntries(SCORE_NAMES.map((name) => [name, null]))),
    perBase: perBase.map(({ base, scores }) => ({ base, ...scores })),
    positions: evaluation.positions,
    structure: structure.name,
    file: structure.file,
    length: structure.sequence.length,
    matchedBy,
    shift,
    identity,
    differences: differences.slice(0, MOST_DIFFERENCES),
  }
}

function whyUnscored(profile: Profile, evaluation: Evaluation): string {
  const { scored, missing, unselected } = evaluation.positions
  return (
    `The ${profile.signal} profile of ${quote(referenceOf(profile, evaluation))} cannot be scored: that takes both ` +
    `paired and unpaired bases with a reactivity, and ${formatCount(scored)} bases have one (${formatCount(missing)} ` +
    `have none, ${formatCount(unselected)} are not selected). Check the structure, the depth and the choice of bases.`
  )
}

function alternativesWarnings(structures: readonly Structure[]): Warning[] {
  const files = new Set(structures.filter((one) => one.hasAlternatives).map(({ file }) => quote(file)))
  if (files.size === 0) return []
  const message =
    `Only the first structure of a sequence was scored in ${listSome([...files])}. ` +
    'To score the others, give each a ">" title of its own in a dot-bracket file.'
  return [{ code: 'ALTERNATIVE_STRUCTURES_SKIPPED', message }]
}

export async function runEvaluation(
  context: StepContext,
  profiles: readonly Profile[],
  files: readonly NamedFile[],
  options: EvaluationOptions & { mustScore: boolean },
): Promise<Record<string, unknown>> {
  const structures = await readStructureFiles(files)
  for (const warning of alternativesWarnings(structures)) context.warn(warning)
  const saved: SignalEvaluation[][] = []
  const summaries: Record<string, unknown>[] = []
  const unscored: string[] = []
  for (const profile of profiles) {
    const { placements, warnings } = placeStructures(structures, profile.tracks, options)
    for (const warning of warnings) context.warn(warning)
    const evaluations = placements.map((placement) => evaluate(profile, placement, options.bases))
    for (const one of evaluations) if (one.curves.length === 0) unscored.push(whyUnscored(profile, one))

    const prefix = profiles.length > 1 && profile.signal === 'stop' ? 'stop-' : ''
    const header = [...KEY_COLUMNS, ...Object.values(SCORE_COLUMNS)]
    writeTable(context.artifactPath(`${prefix}evaluation.csv`), header, scoreRows(profile, evaluations))
    writeCurves(context.artifactPath(`${prefix}curves.csv`), profile, evaluations)
    saved.push(evaluations.map((one) => ({ ...one, signal: profile.signal })))
    summaries.push(...evaluations.slice(0, MOST_IN_SUMMARY).map((one) => summarise(profile, one)))
  }
  if (options.mustScore && unscored.length === saved.flat().length) {
    throw new InputError('INSUFFICIENT_DATA', { message: unscored[0]! })
  }
  for (const message of unscored) context.warn({ code: 'STRUCTURE_NOT_SCORED', message })
  await context.save(SAVED_EVALUATIONS, saved.flat())
  return { evaluation: summaries }
}
