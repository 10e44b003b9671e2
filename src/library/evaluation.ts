import { evaluate } from '../analysis/evaluation/evaluate.js'
import { curvePoints } from '../stats/roc.js'
import { placeStructures } from '../analysis/evaluation/placement.js'
import { baseMask } from '../core/bases.js'
import { parseDotBracket } from '../formats/structures/dot-bracket.js'
import { evaluationSchema } from '../options/reactivity/evaluation.js'
import { checkedOptions, checkLength, insufficient, invalid, trackedProfile } from './arguments.js'
import type { Profile } from './types.js'
import { resolveRequest } from '../options/resolve.js'

/** Unpaired is the positive class. */
export interface StructureScore {
  auc: number
  /** The ends of its 95% confidence interval. NaN if the classes are wholly apart. */
  aucLow: number
  aucHigh: number
  /** Average precision. */
  prArea: number
  /** How many positions of each class were scored. */
  unpaired: number
  paired: number
  /** From the origin, then a point for each distinct reactivity, highest first. */
  curve: { threshold: Float64Array; tpr: Float64Array; fpr: Float64Array; precision: Float64Array }
}

/** How well reactivities tell unpaired bases from paired ones. `dotBracket` has one mark for each position. */
export function scoreStructure(
  profile: Profile,
  dotBracket: string,
  options: { bases?: string } = {},
): StructureScore {
  const checked = checkedOptions({ bases: evaluationSchema.properties.bases }, options)
  const { bases } = resolveRequest(evaluationSchema, checked).options
  const source = trackedProfile('profile', profile)
  if (profile.sequence === undefined && baseMask(bases) !== baseMask('ACGU'))
    throw invalid('profile.sequence', 'is required by "bases".')
  if (
    typeof dotBracket !== 'string' ||
    !/^[.,:_~([{<A-Za-z-]\S*$/.test(dotBracket) ||
    !/[.()]/.test(dotBracket)
  )
    throw invalid('dotBracket', 'must be one line of dots and brackets, with no title or sequence.')
  checkLength('dotBracket', dotBracket.length, source.reactivity.length)
  const { placements } = placeStructures(parseDotBracket([dotBracket], 'dotBracket'), source.tracks, {
    reference: source.tracks.references.names[0],
    strand: '+',
    autoShift: false,
  })
  const [overall] = evaluate(source, placements[0]!, bases).curves
  if (!overall) throw insufficient('A score needs a reactivity at a paired position and at an unpaired one.')
  const { auc, aucLow, aucHigh, prArea, unpaired, paired } = overall.scores
  return { auc, aucLow, aucHigh, prArea, unpaired, paired, curve: curvePoints(overall.curve) }
}
