import type { SampleRates } from './rates.js'
import type { Warning } from '../../core/errors.js'
import { formatCount, quote } from '../../core/wording.js'
import { sum } from '../../stats/moments.js'
import type { PreparedSample } from './fitting.js'

/** Below these, a sample's two populations can hardly be told apart, or one of them is hardly there. */
const LEAST_RATE_RATIO = 4
const LEAST_LABELED_SHARE = 0.01
/** Above this the "unlabelled" reads are probably labelled too. */
const HIGHEST_USUAL_POLD = 0.01
/** With fewer, the priors weigh about as much as the data. */
const FEWEST_READS = 500

export function percent(share: number): string {
  return `${Number((100 * share).toPrecision(2))}%`
}

function doubtsAboutType(name: string, type: string, { pnew, pold, fraction }: SampleRates): Warning[] {
  const doubts: Warning[] = []
  if (pnew < LEAST_RATE_RATIO * pold || fraction < LEAST_LABELED_SHARE) {
    doubts.push({
      code: 'WEAK_LABELING',
      message:
        `${quote(name)} shows little ${type} label: ${percent(fraction)} of its reads convert at ${percent(pnew)}, ` +
        `the rest at ${percent(pold)}. Check that it was labelled, and that its reads were put on the right strand.`,
    })
  }
  if (pold > HIGHEST_USUAL_POLD) {
    doubts.push({
      code: 'HIGH_BACKGROUND',
      message:
        `${quote(name)} has a ${type} rate of ${percent(pold)} in its unlabelled reads. If nearly all its RNA is ` +
        'labelled, fix pold with "pold" or "poldFromNolabel"; otherwise look for unmasked SNPs.',
    })
  }
  return doubts
}

export function doubtsAboutRates(
  { name, rates, times, pooled }: PreparedSample,
  types: readonly string[],
): Warning[] {
  if (!rates) return []
  const doubts = rates.flatMap((fit, type) =>
    times[type] === 0 ? [] : doubtsAboutType(name, types[type]!, fit),
  )
  if (sum(pooled[0]!.reads) >= FEWEST_READS) return doubts
  const message = `${quote(name)} has fewer than ${FEWEST_READS} reads, so its estimates lean on the priors.`
  return [...doubts, { code: 'FEW_READS', message }]
}

/** `biased` counts the features whose two models differ by more than a standard error. */
export function doubtsAboutPoisson({ name, features }: PreparedSample, biased: number): Warning[] {
  const message =
    `In ${quote(name)}, the Poisson model moves the fractions of ${formatCount(biased)} of ${formatCount(features.length)} ` +
    'features by more than their standard errors. The intervals allow for this, but the errors and decay constants do not. ' +
    'Set "model" to binomial.'
  return biased > 0 ? [{ code: 'POISSON_BIAS', message }] : []
}
