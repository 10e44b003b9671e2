// Tells sequence variants from labelling. A label converts all the positions of a molecule alike, and a variant only its own.
import betainc from '@stdlib/math-base-special-betainc'
import { type Check, judged } from '../../core/checks.js'
import type { ConversionVariant, ConvertedSite } from '../../core/conversions.js'
import type { Warning } from '../../core/errors.js'
import { formatCount, listSome, quote, roughPercent } from '../../core/wording.js'

/** A label's odds differ between sequence contexts by about twofold. This allows twice that. */
const MOST_ODDS_RATIO = 4
/** The rate that a label is always allowed, since a few reads may show no conversion nearby by chance. */
const LEAST_ALLOWED_RATE = 0.1
/** Small, because a transcriptome has millions of positions. */
const VARIANT_P_VALUE = 5e-7
/** From this share of a sample's conversions, variants bias its rates and so every feature, not only their own. */
const FAILING_SHARE = 0.1

/** Whether a position converts more often than the labelling of its neighbours can explain. */
export function isVariant({ conversions, depth, nearbyRate }: ConvertedSite): boolean {
  const raised = (MOST_ODDS_RATIO * nearbyRate) / (1 + (MOST_ODDS_RATIO - 1) * nearbyRate)
  const allowed = Math.min(1, Math.max(LEAST_ALLOWED_RATE, raised))
  // This is the binomial chance of so many conversions or more.
  return betainc(allowed, conversions, depth - conversions + 1) < VARIANT_P_VALUE
}

export interface SampleVariants {
  name: string
  isLabeled: boolean
  variants: readonly ConversionVariant[]
  areMasked: boolean
  /** All the conversions that were counted, of the labels' types. */
  conversions: number
}

function describe({ name, variants }: SampleVariants): string {
  const places = variants
    .toSorted((a, b) => b.conversions - a.conversions)
    .map(
      ({ reference, position, type, conversions, depth }) =>
        `${quote(reference)} ${position} (${type} in ${roughPercent(conversions / depth)} of ${formatCount(depth)} reads)`,
    )
  const subject =
    variants.length === 1 ? '1 position converts' : `${formatCount(variants.length)} positions convert`
  return `In ${quote(name)}, ${subject} more often than labelling can explain: ${listSome(places)}.`
}

const REMEDY =
  'These are probably SNPs, which make old reads look new. Set "maskVariants" to true, or list them in "snps". variants.csv has them all.'

export function variantWarnings(sample: SampleVariants): Warning[] {
  if (sample.variants.length === 0 || sample.areMasked) return []
  return [{ code: 'UNMASKED_VARIANTS', message: `${describe(sample)} ${REMEDY}` }]
}

export function variantCheck(sample: SampleVariants): Check {
  const { name, variants, areMasked, isLabeled } = sample
  const passed = {
    name: 'variants',
    verdict: 'pass',
    value: 0,
    threshold: FAILING_SHARE,
    likelyCause: null,
  } as const
  if (variants.length === 0) {
    return {
      ...passed,
      message: `No position of ${quote(name)} converts more often than labelling can explain.`,
    }
  }
  if (areMasked) return { ...passed, message: `${describe(sample)} They were masked.` }
  const share = variants.reduce((total, { conversions }) => total + conversions, 0) / sample.conversions
  return judged(
    {
      ...passed,
      // An unlabelled sample has few other conversions, and no fractions of its own.
      verdict: isLabeled && share >= FAILING_SHARE ? 'fail' : 'warn',
      value: share,
      message: `${describe(sample)} They hold ${roughPercent(share)} of its conversions.`,
      upsets: ['labeling', 'background', 'priors', 'controls'],
    },
    REMEDY,
    'maskVariants',
  )
}
