import type { Warning } from '../../core/errors.js'
import { formatCount, quote, roughPercent } from '../../core/wording.js'
import { sum } from '../../stats/moments.js'
import { HIERARCHY_READS } from './estimates.js'
import type { Fitting, PreparedSample, SampleFit } from './fitting.js'
import type { SampleRates } from './rates.js'

/** Below this ratio of the two rates, a sample's populations can hardly be told apart. */
export const LEAST_RATE_RATIO = 4
/** Below this share, the labelled population is hardly there. */
export const LEAST_LABELED_SHARE = 0.01
/** Above this rate, the "unlabelled" reads are probably labelled too. */
export const HIGHEST_USUAL_POLD = 0.01
/** With fewer reads, the priors weigh about as much as the data. */
export const FEWEST_READS = 500

function rateWarnings(name: string, type: string, { pnew, pold, fraction }: SampleRates): Warning[] {
  const warnings: Warning[] = []
  if (pnew < LEAST_RATE_RATIO * pold || fraction < LEAST_LABELED_SHARE) {
    warnings.push({
      code: 'WEAK_LABELING',
      message:
        `${quote(name)} shows little ${type} label: ${roughPercent(fraction)} of its reads convert at ${roughPercent(pnew)}, ` +
        `the rest at ${roughPercent(pold)}. Check that it was labelled, and that its reads were put on the right strand.`,
    })
  }
  if (pold > HIGHEST_USUAL_POLD) {
    warnings.push({
      code: 'HIGH_BACKGROUND',
      message:
        `${quote(name)} has a ${type} rate of ${roughPercent(pold)} in its unlabelled reads. If nearly all its RNA is ` +
        'labelled, fix pold with "unlabeledRate" or "unlabeledRateFromControls"; otherwise look for unmasked SNPs.',
    })
  }
  return warnings
}

export function sampleWarnings(
  sample: PreparedSample,
  { biasedFeatures }: SampleFit,
  types: readonly string[],
): Warning[] {
  const { name, rates, times, pooled, features } = sample
  if (!rates) return []
  const warnings = rates.flatMap((fit, type) =>
    times[type] === 0 ? [] : rateWarnings(name, types[type]!, fit),
  )
  if (sum(pooled[0]!.reads) < FEWEST_READS) {
    warnings.push({
      code: 'FEW_READS',
      message: `${quote(name)} has fewer than ${FEWEST_READS} reads, so its estimates lean on the priors.`,
    })
  }
  if (biasedFeatures > 0) {
    warnings.push({
      code: 'POISSON_BIAS',
      message:
        `In ${quote(name)}, the Poisson model moves the fractions of ${formatCount(biasedFeatures)} of ${formatCount(features.length)} ` +
        'features by more than their standard errors. The intervals allow for this, but the errors and decay constants do not. ' +
        'Set "countModel" to binomial.',
    })
  }
  return warnings
}

export function hierarchyWarnings({ settings, pnewSpread }: Fitting): Warning[] {
  if (!settings.hierarchical || pnewSpread !== null) return []
  const message = `No sample has two usable features with over ${HIERARCHY_READS} reads, so every feature has its sample's pnew.`
  return [{ code: 'HIERARCHY_UNAVAILABLE', message }]
}
