// Whether a model has learnt anything, and whether the figures that are given for it are fair.
import { type Check, judged, notChecked } from '../../../core/checks.js'
import type { HeldOutPerformance } from '../../../core/models.js'
import { formatCount, quote } from '../../../core/wording.js'
import type { Model } from './predictor.js'
import type { TrainingFindings } from './train-model.js'

/** Below the first, a score is hardly better than chance. The second is the usual bound of a useful test. */
export const CHANCE_AUC = 0.6
export const USEFUL_AUC = 0.7
/** Chance exceeds this many standard errors once in 100. */
const LEAST_Z = 2.33
/** A recall that is measured on fewer sites has a 95% interval of over ±30%. */
const FEWEST_SITES = 10
const LEAST_CALLABLE_SHARE = 0.5
/** A forest all but remembers its training sites, so this share of them adds about 0.03 to an average precision of 0.7. */
const FAILING_TRAINED_SHARE = 0.1

/** `subject` begins a sentence. */
export function modelSkillCheck(subject: string, heldOut: HeldOutPerformance | null): Check {
  if (!heldOut || Number.isNaN(heldOut.auc)) {
    return notChecked(
      'modelSkill',
      `${subject} has no held-out figures, so nothing shows that it beats chance.`,
      'Train it with `train`, on sites in several transcripts that can be held out in turn.',
    )
  }
  const { auc, averagePrecision, positives, negatives } = heldOut
  // This is the standard error of the AUC of a score that knows nothing, as in the Mann-Whitney test.
  const error = Math.sqrt((positives + negatives + 1) / (12 * positives * negatives))
  const beatsChance = auc - 0.5 >= LEAST_Z * error
  const isUseless = auc < (beatsChance ? CHANCE_AUC : USEFUL_AUC)
  const chance = positives / (positives + negatives)
  return judged(
    {
      name: 'modelSkill',
      verdict: isUseless ? 'fail' : beatsChance && auc >= USEFUL_AUC ? 'pass' : 'warn',
      value: auc,
      threshold: USEFUL_AUC,
      message:
        `${subject} has a held-out ROC AUC of ${auc.toFixed(2)} and an average precision of ${averagePrecision.toFixed(2)}. ` +
        `Chance gives 0.5 and ${Number(chance.toPrecision(2))}.`,
      upsets: ['threshold', 'knownSites'],
    },
    beatsChance || isUseless
      ? 'The features hardly tell the sites from other positions. Check the list of sites, and that the treatment worked.'
      : 'There are too few sites to tell this from chance. Train on more.',
  )
}

function trainingDepthCheck({ sites, callableSites, minDepth }: TrainingFindings): Check {
  const isShallow = callableSites < LEAST_CALLABLE_SHARE * sites
  return judged(
    {
      name: 'depth',
      verdict: callableSites === 0 ? 'fail' : isShallow || callableSites < FEWEST_SITES ? 'warn' : 'pass',
      value: callableSites,
      threshold: Math.max(FEWEST_SITES, LEAST_CALLABLE_SHARE * sites),
      message: `${formatCount(callableSites)} of the ${formatCount(sites)} sites have a coverage of at least ${minDepth} in some sample.`,
      upsets: ['modelSkill', 'threshold'],
    },
    isShallow
      ? 'The model learns from noise where there are few reads. Sequence more deeply, or give sites that the reads cover.'
      : 'So few sites say little of others. Give more of them.',
  )
}

function thresholdCheck({ threshold }: TrainingFindings, minPrecision: number | null): Check {
  const { minScore, heldOut, chosenBy } = threshold
  if (!heldOut) {
    return notChecked(
      'threshold',
      `The threshold of ${minScore} was not chosen on held-out scores.`,
      'Give covered sites in several transcripts that can be held out in turn.',
    )
  }
  return judged(
    {
      name: 'threshold',
      verdict: minPrecision !== null && chosenBy !== 'minPrecision' ? 'warn' : 'pass',
      value: heldOut.precision,
      threshold: minPrecision ?? NaN,
      message: `At the threshold, ${formatCount(heldOut.known)} of ${formatCount(heldOut.calls)} held-out calls are known sites.`,
    },
    `No threshold has a precision of ${minPrecision}. Ask for less, or train on more sites.`,
    'minPrecision',
  )
}

export function trainingChecks(findings: TrainingFindings, minPrecision: number | null): Check[] {
  return [
    trainingDepthCheck(findings),
    modelSkillCheck('The model', findings.crossValidation),
    thresholdCheck(findings, minPrecision),
  ]
}

/** `sites` has the fingerprint of each site that is scored, and `averagePrecision` is the best that they gave. */
export function trainingSitesCheck(
  { name, trainingSites, heldOut }: Model,
  sites: readonly string[],
  averagePrecision: number,
): Check {
  const here = Number.isNaN(averagePrecision)
    ? ''
    : ` The average precision here is ${averagePrecision.toFixed(2)}.`
  const figures = heldOut
    ? `${here} Held out of training, it was ${heldOut.averagePrecision.toFixed(2)}.`
    : here
  if (!trainingSites) {
    return notChecked(
      'trainingSites',
      `The model ${quote(name)} does not record the sites that it was trained on.${figures}`,
      'If the given sites were among them, the evaluation overstates it. A model from `train` of this release records them.',
    )
  }
  const seen = sites.filter((site) => trainingSites.has(site)).length
  const share = seen / sites.length
  return judged(
    {
      name: 'trainingSites',
      verdict: seen === 0 ? 'pass' : share < FAILING_TRAINED_SHARE ? 'warn' : 'fail',
      value: share,
      threshold: FAILING_TRAINED_SHARE,
      message: `The model ${quote(name)} was trained on ${formatCount(seen)} of the ${formatCount(sites.length)} sites that it is scored on.${figures}`,
    },
    'The evaluation overstates the model, even in a new sample; the calls are not affected. ' +
      'Quote the held-out figure of its train job, or give sites that it has not seen.',
    'sites',
  )
}
