import type { Warning } from '../../core/errors.js'
import type { Profile, Signal } from '../../core/profile.js'
import type { Strand } from '../../core/references.js'
import type { ScoredStructure, Scores } from '../../core/structure-scores.js'
import type { Structure } from '../../core/structure.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import { curvePoints } from '../../stats/roc.js'
import type { Evaluation, PositionLedger } from './evaluate.js'
import type { BaseDifference, MatchedBy } from './placement.js'

const MOST_DIFFERENCES = 100

const NO_SCORES: Record<keyof Scores, null> = {
  auc: null,
  aucLow: null,
  aucHigh: null,
  prArea: null,
  threshold: null,
  f1: null,
  sensitivity: null,
  specificity: null,
  precision: null,
  npv: null,
  accuracy: null,
  unpaired: null,
  paired: null,
}

/** One structure against one profile. The scores are null if it could not be scored. */
export interface EvaluationSummary extends Record<keyof Scores, number | null> {
  reference: string
  strand: Strand
  signal: Signal
  perBase: ({ base: string } & Scores)[]
  positions: PositionLedger
  structure: string | null
  file: string
  length: number
  matchedBy: MatchedBy
  shift: number
  identity: number
  /** The first 100. */
  differences: BaseDifference[]
}

function referenceOf({ tracks }: Profile, { placement }: Evaluation): string {
  return tracks.references.names[placement.reference]!
}

/** Makes one structure's curves at a time, since a collection may have many thousands. */
export function* scoredStructures(
  profile: Profile,
  evaluations: readonly Evaluation[],
): Generator<ScoredStructure> {
  for (const evaluation of evaluations) {
    const { structure, strand } = evaluation.placement
    yield {
      reference: referenceOf(profile, evaluation),
      strand,
      structure: structure.name ?? structure.file,
      curves: evaluation.curves.map(({ base, scores, curve }) => ({
        base,
        scores,
        points: curvePoints(curve),
      })),
    }
  }
}

export function summarizeEvaluation(profile: Profile, evaluation: Evaluation): EvaluationSummary {
  const { structure, strand, matchedBy, shift, identity, differences } = evaluation.placement
  const [overall, ...perBase] = evaluation.curves
  return {
    reference: referenceOf(profile, evaluation),
    strand,
    signal: profile.signal,
    ...(overall?.scores ?? NO_SCORES),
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

export function whyUnscored(profile: Profile, evaluation: Evaluation): string {
  const { scored, missing, unselected } = evaluation.positions
  return (
    `The ${profile.signal} profile of ${quote(referenceOf(profile, evaluation))} cannot be scored: that takes both ` +
    `paired and unpaired bases with a reactivity, and ${formatCount(scored)} bases have one (${formatCount(missing)} ` +
    `have none, ${formatCount(unselected)} are not selected). Check the structure, the depth and the choice of bases.`
  )
}

export function alternativesWarnings(structures: readonly Structure[]): Warning[] {
  const files = new Set(structures.filter((one) => one.hasAlternatives).map(({ file }) => quote(file)))
  if (files.size === 0) return []
  const message =
    `Only the first structure of a sequence was scored in ${listSome([...files])}. ` +
    'To score the others, give each a ">" title of its own in a dot-bracket file.'
  return [{ code: 'ALTERNATIVE_STRUCTURES_SKIPPED', message }]
}
