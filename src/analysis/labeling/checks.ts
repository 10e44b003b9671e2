// Whether the samples of a labelling experiment can be fitted, and whether the label worked.
import { type Check, judged } from '../../core/checks.js'
import { type SampleCheck } from '../../core/sample-checks.js'
import { formatCount, quote, roughPercent } from '../../core/wording.js'
import { sum } from '../../stats/moments.js'
import type { Fitting, PreparedSample, SampleFit } from './fitting.js'
import { estimateRates, mixtureEvidence, overallRate, type RatePriors } from './rates.js'
import { isLabeled } from './samples.js'
import type { Prior } from './two-populations.js'
import { FEWEST_READS, HIGHEST_USUAL_POLD, LEAST_LABELED_SHARE, LEAST_RATE_RATIO } from './warnings.js'

/** With fewer reads, the rates are the priors' and not the sample's. */
const FEWEST_FITTED_READS = 50
/** With fewer reads, the 95% interval of a fraction spans over half of its range even if every read is told apart. */
const FEWEST_FEATURE_READS = 10
/** Twice the log likelihood ratio that chance exceeds once in 1,000, with the mixture's two further parameters. */
const LEAST_EVIDENCE = 13.8
/** Error rates differ by about this much between the libraries of one experiment. */
const LIBRARY_SPREAD = 1.25
/** On the logit scale this allows a rate twentyfold to either side, and so leaves it to the reads. */
const WIDE_PRIOR_SD = 1.5
/** A shift of the labelled share by more than this changes a half-life by a third or more. */
const MOST_PRIOR_SHIFT = 0.1

function depthCheck({ name, pooled }: PreparedSample, { columns }: SampleFit): Check {
  const reads = sum(pooled[0]!.reads)
  const deep = columns.n!.filter((count) => count >= FEWEST_FEATURE_READS).length
  return judged(
    {
      name: 'depth',
      verdict: reads < FEWEST_FITTED_READS || deep === 0 ? 'fail' : reads < FEWEST_READS ? 'warn' : 'pass',
      value: reads,
      threshold: FEWEST_READS,
      message: `${quote(name)} has ${formatCount(reads)} reads, and ${formatCount(deep)} of its ${formatCount(columns.n!.length)} features have at least ${FEWEST_FEATURE_READS}.`,
      upsets: ['labeling', 'background', 'priors'],
    },
    'With so few reads the estimates lean on the priors. Sequence more deeply, and check that the annotation fits the reads.',
  )
}

/** The priors find a few labelled reads in any sample, so the fit must also beat a single background rate. */
function labelingCheck(
  sample: PreparedSample,
  type: number,
  typeName: string,
  highestBackground: number,
): Check {
  const rates = sample.rates![type]!
  const { pnew, pold, fraction } = rates
  const counts = sample.pooled[type]!
  const background = Math.min(overallRate([counts]), highestBackground)
  const isSeen = mixtureEvidence(counts, rates, background) >= LEAST_EVIDENCE
  const isWeak = pnew < LEAST_RATE_RATIO * pold || fraction < LEAST_LABELED_SHARE
  return judged(
    {
      name: 'labeling',
      verdict: !isSeen || isWeak ? 'fail' : 'pass',
      value: isSeen ? pnew / pold : 1,
      threshold: LEAST_RATE_RATIO,
      message: isSeen
        ? `In ${quote(sample.name)}, ${roughPercent(fraction)} of the reads have ${typeName} at ${roughPercent(pnew)}, and the rest at ${roughPercent(pold)}.`
        : `In ${quote(sample.name)}, a background of ${roughPercent(background)} explains the ${typeName} conversions without any labelled read.`,
      upsets: ['background', 'priors'],
    },
    'The label or its chemical conversion did not work, or the feed was too short. If the sample had no label, give it a time of 0.',
  )
}

function backgroundCheck(sample: PreparedSample, type: number, typeName: string, isFitted: boolean): Check {
  const rates = sample.rates![type]!
  const { pold, fraction } = rates
  const counts = sample.pooled[type]!
  // If one rate explains all the reads and they are taken as labelled, none shows the unlabelled rate.
  const isUnseen =
    isFitted && fraction > 0.5 && mixtureEvidence(counts, rates, overallRate([counts])) < LEAST_EVIDENCE
  const isHigh = pold > HIGHEST_USUAL_POLD
  return judged(
    {
      name: 'background',
      verdict: isUnseen || isHigh ? 'warn' : 'pass',
      value: pold,
      threshold: HIGHEST_USUAL_POLD,
      message: isUnseen
        ? `All the reads of ${quote(sample.name)} have ${typeName} alike, so its unlabelled rate of ${roughPercent(pold)} is the prior's.`
        : `The unlabelled reads of ${quote(sample.name)} have ${typeName} at ${roughPercent(pold)}.`,
    },
    isFitted
      ? 'Nearly all the RNA is labelled, or the reads have many errors. Take the rate from an unlabelled sample, which tells them apart.'
      : 'The reads have many errors or unmasked SNPs, so labelled reads are harder to tell.',
    isFitted ? 'unlabeledRateFromControls' : undefined,
  )
}

/** Where reads hold few conversions, a low rate in many looks like a high rate in few, and the priors choose between them. */
function priorsCheck(
  sample: PreparedSample,
  type: number,
  typeName: string,
  priors: RatePriors,
  isFitted: boolean,
): Check {
  const { pnew, pold, fraction } = sample.rates![type]!
  const widened = ({ mean, sd }: Prior): Prior => ({ mean, sd: Math.max(sd, WIDE_PRIOR_SD) })
  const wide = { pnew: widened(priors.pnew), pold: widened(priors.pold) }
  const free = estimateRates(sample.pooled[type]!, wide, isFitted ? {} : { pold })
  const shift = Math.abs(free.fraction - fraction)
  return judged(
    {
      name: 'priors',
      verdict: shift > MOST_PRIOR_SHIFT ? 'warn' : 'pass',
      value: shift,
      threshold: MOST_PRIOR_SHIFT,
      message:
        `In ${quote(sample.name)}, ${roughPercent(fraction)} of the reads have ${typeName} at ${roughPercent(pnew)}. ` +
        `With wide priors on the rates, ${roughPercent(free.fraction)} have it at ${roughPercent(free.pnew)}.`,
    },
    'The fractions depend on the priors, more than their intervals show. Set labeledRatePriorMean to the logit of the rate that this label usually gives, or take the unlabelled rate from a control.',
    'labeledRatePriorMean',
  )
}

/** The highest rate of each type that reads without label could have in this experiment. */
export function highestBackgrounds({ samples, table }: Fitting): number[] {
  const controls = samples.filter((sample) => !isLabeled(sample))
  return table.types.map((_, type) => {
    const inControls = overallRate(controls.map(({ pooled }) => pooled[type]!)) || 0
    return Math.max(HIGHEST_USUAL_POLD, LIBRARY_SPREAD * inControls)
  })
}

/** The checks of one labelled sample. `backgrounds` are from `highestBackgrounds`. */
export function sampleChecks(
  { table, settings }: Fitting,
  sample: PreparedSample,
  fit: SampleFit,
  backgrounds: readonly number[],
): SampleCheck[] {
  if (!sample.rates) return []
  const isFitted = settings.knownRates.kind === 'fitted'
  const checks = [depthCheck(sample, fit)]
  table.types.forEach((typeName, type) => {
    if (sample.times[type] === 0) return
    const background = Math.max(backgrounds[type]!, isFitted ? 0 : sample.rates![type]!.pold)
    checks.push(
      labelingCheck(sample, type, typeName, background),
      backgroundCheck(sample, type, typeName, isFitted),
    )
    if (settings.knownRates.kind !== 'given')
      checks.push(priorsCheck(sample, type, typeName, settings.priors, isFitted))
  })
  return checks.map((check) => ({ sample: sample.name, check }))
}

/** Finds a sample that is said to be unlabelled, and converts as much as any that was fed. */
export function controlChecks({ samples, table }: Fitting): SampleCheck[] {
  return table.types.flatMap((typeName, type) => {
    const rateOf = ({ pooled }: PreparedSample): number => overallRate([pooled[type]!]) || 0
    const fed = samples.filter(({ times }) => times[type] !== 0)
    if (fed.length === 0) return []
    const highest = fed.reduce((most, sample) => Math.max(most, rateOf(sample)), 0)
    const threshold = Math.max(HIGHEST_USUAL_POLD, highest / LIBRARY_SPREAD)
    return samples
      .filter((sample) => !isLabeled(sample))
      .map((sample) => {
        const rate = rateOf(sample)
        const check = judged(
          {
            name: 'controls',
            verdict: rate > threshold ? 'fail' : 'pass',
            value: rate,
            threshold,
            message: `The unlabelled ${quote(sample.name)} has ${typeName} at ${roughPercent(rate)}, and the labelled samples at up to ${roughPercent(highest)}.`,
            upsets: ['labeling', 'background', 'priors'],
          },
          'The samples may be swapped. Check their label times. If those are right, the reads have too many errors to show the label.',
        )
        return { sample: sample.name, check }
      })
  })
}
