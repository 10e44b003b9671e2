import { type Check, judged, notChecked } from '../../core/checks.js'
import type { Profile } from '../../core/profile.js'
import type { Scores } from '../../core/structure-scores.js'
import { formatCount, quote } from '../../core/wording.js'
import { median } from '../../stats/quantiles.js'
import type { Evaluation } from './evaluate.js'

const NAME = 'evaluation'
const CHANCE = 0.5
/** Up to this many structures are judged one by one. Among more, some miss by chance, so they are judged together. */
const MOST_JUDGED_ALONE = 4
const SIGN_TEST_Z = 1.96
const UNSCORED_REMEDY =
  'A score takes both paired and unpaired bases with a reactivity: see the depth and the masks.'
const CHANCE_CAUSE =
  'The RNA may not have this structure, too few bases may have a value, or the profile may be mostly noise or hold primer sites.'

/** A perfect separation has no interval. */
function beatsChance({ auc, aucLow }: Scores): boolean {
  return auc > CHANCE && !(aucLow <= CHANCE)
}

type Judgement = Pick<Check, 'value' | 'message'> & { isBetter: boolean }

function judgeEach({ tracks }: Profile, scored: readonly Evaluation[]): Judgement {
  const byAuc = scored.toSorted((a, b) => a.curves[0]!.scores.auc - b.curves[0]!.scores.auc)
  const { curves, placement } = byAuc.find((one) => !beatsChance(one.curves[0]!.scores)) ?? byAuc[0]!
  const { scores } = curves[0]!
  const isBetter = beatsChance(scores)
  const message =
    `The AUC on ${quote(tracks.references.names[placement.reference]!)} is ${scores.auc.toFixed(3)}, which is ` +
    `${isBetter ? '' : 'not shown to be '}better than chance.`
  return { value: scores.auc, message, isBetter }
}

function judgeTogether(scored: readonly Evaluation[]): Judgement {
  const aucs = scored.map(({ curves }) => curves[0]!.scores.auc)
  const above = aucs.filter((auc) => auc > CHANCE).length
  const isBetter = 2 * above - aucs.length > SIGN_TEST_Z * Math.sqrt(aucs.length)
  const value = median(aucs)
  const message =
    `The median AUC is ${value.toFixed(3)}, and ${formatCount(above)} of ${formatCount(aucs.length)} are above ` +
    `${CHANCE}, which is ${isBetter ? '' : 'not shown to be '}better than chance.`
  return { value, message, isBetter }
}

/** Never a failure, because the structure may be what is wrong. */
export function structureCheck(profile: Profile, evaluations: readonly Evaluation[]): Check {
  const { signal } = profile
  const scored = evaluations.filter(({ curves }) => curves.length > 0)
  if (scored.length === 0)
    return { ...notChecked(NAME, 'No structure could be scored.', UNSCORED_REMEDY), signal }
  const { value, message, isBetter } =
    scored.length > MOST_JUDGED_ALONE ? judgeTogether(scored) : judgeEach(profile, scored)
  const unscored = evaluations.length - scored.length
  const lacksMany = unscored > (evaluations.length > MOST_JUDGED_ALONE ? scored.length : 0)
  const rest = ` ${formatCount(unscored)} of the ${formatCount(evaluations.length)} structures could not be scored.`
  return judged(
    {
      name: NAME,
      signal,
      value,
      threshold: CHANCE,
      verdict: isBetter && !lacksMany ? 'pass' : 'warn',
      message: unscored > 0 ? message + rest : message,
    },
    isBetter ? UNSCORED_REMEDY : CHANCE_CAUSE,
  )
}
