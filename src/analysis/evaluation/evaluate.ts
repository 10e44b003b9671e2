import { baseMask, OTHER_BASE, RNA_BASES } from '../../core/bases.js'
import type { Profile, Signal } from '../../core/profile.js'
import { UNPAIRED } from '../../core/structure.js'
import {
  bestThreshold,
  precisionRecallArea,
  rocArea,
  rocAreaInterval,
  rocCurve,
  type RocCurve,
} from '../../stats/roc.js'
import { encodeBases } from './alignment.js'
import { rnaBaseAt } from '../../core/rna-sense.js'
import type { Placement } from './placement.js'
import type { Scores } from '../../core/structure-scores.js'

const MIN_POSITIONS_PER_BASE = 10

/** What became of each base of a structure. The counts add up to its length. */
export interface PositionLedger {
  scored: number
  /** It has no reactivity. */
  missing: number
  /** Its base is not among those selected. */
  unselected: number
  /** Its base differs from the reference's. */
  differing: number
  /** It lies beyond the positions of the profile. */
  outside: number
}

export interface BaseCurve {
  /** `all`, or one of A, C, G and U. */
  base: string
  curve: RocCurve
  scores: Scores
}

export interface Evaluation {
  placement: Placement
  positions: PositionLedger
  /** `all` first, then each base that has enough positions. Empty unless both classes have a value. */
  curves: BaseCurve[]
}

export interface SignalEvaluation extends Evaluation {
  signal: Signal
}

function scoresOf(curve: RocCurve): Scores {
  const [aucLow, aucHigh] = rocAreaInterval(curve)
  return {
    auc: rocArea(curve),
    aucLow,
    aucHigh,
    prArea: precisionRecallArea(curve),
    ...bestThreshold(curve, 'f1'),
    unpaired: curve.positives,
    paired: curve.negatives,
  }
}

/** How well a profile tells a structure's unpaired bases from its paired ones. `bases` selects those scored. */
export function evaluate({ tracks, reactivity }: Profile, placement: Placement, bases: string): Evaluation {
  const { structure, slots, differences } = placement
  const selection = baseMask(bases)
  const isSelected = (base: number): boolean => selection === 0b1111 || (selection & (1 << base)) !== 0
  const structureBases = encodeBases(structure.sequence)
  const byBase = Array.from({ length: OTHER_BASE + 1 }, () => ({
    unpaired: [] as number[],
    paired: [] as number[],
  }))
  const positions = { scored: 0, missing: 0, unselected: 0, differing: differences.length, outside: 0 }
  positions.outside = slots.filter((slot) => slot < 0).length - differences.length
  for (const [index, slot] of slots.entries()) {
    if (slot < 0) continue
    // The two agree unless one of them is unknown.
    const base = Math.min(structureBases[index]!, rnaBaseAt(tracks, placement, slot))
    if (!isSelected(base)) positions.unselected++
    else if (!Number.isFinite(reactivity[slot])) positions.missing++
    else {
      positions.scored++
      byBase[base]![structure.partners[index] === UNPAIRED ? 'unpaired' : 'paired'].push(reactivity[slot]!)
    }
  }

  const overall = {
    unpaired: byBase.flatMap((one) => one.unpaired),
    paired: byBase.flatMap((one) => one.paired),
  }
  const ofSingleBases = RNA_BASES.map((base, code) => ({ base, ...byBase[code]! })).filter(
    ({ unpaired, paired }) => unpaired.length + paired.length >= MIN_POSITIONS_PER_BASE,
  )
  const curves = [{ base: 'all', ...overall }, ...ofSingleBases]
    .filter(({ unpaired, paired }) => unpaired.length > 0 && paired.length > 0)
    .map(({ base, unpaired, paired }): BaseCurve => {
      const curve = rocCurve(unpaired, paired)
      return { base, curve, scores: scoresOf(curve) }
    })
  return { placement, positions, curves }
}
