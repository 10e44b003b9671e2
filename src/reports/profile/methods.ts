import type { SignalEvaluation } from '../../analysis/evaluation/evaluate.js'
import type { PairwiseSummary } from '../../analysis/pairwise/summary.js'
import type { ChosenK, MethodFit } from '../../analysis/reactivity/method.js'
import type { MethodName } from '../../analysis/reactivity/methods.js'
import type { NormalizerName } from '../../analysis/reactivity/normalizers.js'
import type { NormalizationOptions, ReactivityOptions } from '../../analysis/reactivity/options.js'
import { type BaseFactors, baseFactorsOfRow, SMALLEST_DMS_FACTOR } from '../../core/factors.js'
import type { DetailedProfile } from '../../core/detailed-profile.js'
import type { PairwiseSettings } from '../../analysis/pairwise/input.js'
import type { Variant } from '../../core/diagnosis.js'
import type { Warning } from '../../core/errors.js'
import type { Signal } from '../../core/profile.js'
import { formatCount } from '../../core/wording.js'
import { type Citation, formatPercent, type MethodsText } from '../../figures/index.js'
import type { EvaluationOptions } from '../../options/reactivity/evaluation.js'
import { CITATIONS } from './citations.js'
import { asRna, type Clause, listed, plural, sentences } from './clauses.js'
import type { ProfileDigest } from './digest.js'

/** What making the profiles did, as against what the options would have allowed. */
export interface ProfilesMade {
  /** One per signal, mutation first. */
  profiles: readonly DetailedProfile[]
  /** One for each profile. With these, a profile need only have the positions that are drawn. */
  digests: readonly ProfileDigest[]
  /** They tell which masks took any position, and where a factor could not be found. */
  warnings: readonly Warning[]
  fits?: readonly (MethodFit & { signal: Signal })[]
  /** Those that `reactivity.maskVariants` took out. */
  maskedVariants?: readonly Variant[]
}

function wasWarned({ warnings }: ProfilesMade, code: string): boolean {
  return warnings.some((warning) => warning.code === code)
}

/** How many references, or strands of one, have values. */
function rowsWithValues({ known }: ProfileDigest): number {
  return known.filter((count) => count > 0).length
}

/** The method that was asked for may have given way to another, or to k = 1. */
function chosenK({ k, kMethod }: ChosenK): string {
  const isEstimated = kMethod !== 'given' && kMethod !== 'default'
  return isEstimated ? `k = ${Number(k.toPrecision(3))} was chosen by the ${kMethod} method` : `k = ${k}`
}

function formulaOf(
  options: Partial<ReactivityOptions<MethodName>>,
  { signal, conditions = {} }: DetailedProfile,
  { fits = [] }: ProfilesMade,
): MethodsText {
  const { untreated, denatured } = conditions
  const rate = `the treated ${signal} rate`
  const difference = `${rate}${untreated ? ' minus the untreated rate' : ''}${denatured ? ', divided by the denatured rate' : ''}`
  const fit = fits.find((one) => one.signal === signal)
  const k = fit && 'k' in fit && fit.k !== null && chosenK(fit)
  const formulas: Record<MethodName, [string, ...Citation[]]> = {
    subtract: [
      `${difference}, with binomial standard errors`,
      ...(signal === 'mutation' ? [CITATIONS.shapeMap] : []),
    ],
    siegfried: [`${difference}, with Poisson standard errors`, CITATIONS.shapeMap],
    kfactor: [k ? `${rate} minus k times the untreated rate, where ${k}` : rate],
    zubradt: [rate, CITATIONS.dmsMapSeq],
    ding: [
      `ln(stops + ${options.pseudocount}) over its mean on the reference${untreated ? ', treated minus untreated' : ''}, limited to between 0 and ${options.maxScore}`,
      CITATIONS.structureSeq,
    ],
    rouskin: ['the number of stops in the treated sample', CITATIONS.dmsSeq],
    probnorm: [
      'the excess of treated stops over the control, scaled by their commonest ratio as in probNORM',
    ],
  }
  const [formula, ...cite] = formulas[options.method!]
  return { text: `${signal === 'stop' ? 'RT-stop reactivity' : 'Reactivity'} was ${formula}.`, cite }
}

export function reactivityMethods(
  options: Partial<ReactivityOptions<MethodName>>,
  made: ProfilesMade,
): MethodsText[] {
  const { minDepth, maxBackground, bases = 'ACGU', blank5p, blank3p, mask = [], coverageThreshold } = options
  const { profiles, maskedVariants = [] } = made
  const hasDepth = profiles.some(({ depth }) => depth)
  const { treated, untreated, denatured } = profiles[0]?.conditions ?? {}
  const isOneSample = treated && !untreated && !denatured
  const unscored = listed(
    [
      hasDepth &&
        minDepth &&
        `with a depth below ${formatCount(minDepth)}${isOneSample ? '' : ' in any sample'}`,
      wasWarned(made, 'HIGH_BACKGROUND_MASKED') &&
        maxBackground &&
        `with an untreated mutation rate of ${formatPercent(maxBackground)} or more`,
      maskedVariants.length > 0 &&
        `at which the ${untreated ? 'untreated' : 'treated'} reads showed a sequence variant (${formatCount(maskedVariants.length)})`,
      asRna(bases).length < 4 && `other than ${listed(asRna(bases))}`,
      blank5p && `within ${blank5p} nt of the 5′ end`,
      blank3p && `within ${blank3p} nt of the 3′ end`,
      mask.length > 0 && `in ${plural(mask.length, 'masked range')}`,
      wasWarned(made, 'LOWERCASE_MASKED') && 'in lower case in the FASTA',
    ],
    'disjunction',
  )
  const leftOut = listed([
    options.insertions === false && 'insertions',
    options.deletions === false && 'deletions',
  ])
  return [
    ...(options.method ? profiles.map((profile) => formulaOf(options, profile, made)) : []),
    ...sentences(
      options.method && !untreated && 'There was no untreated control.',
      leftOut && `Rates did not include ${leftOut}.`,
      unscored && `No value was given to positions ${unscored}.`,
      wasWarned(made, 'COVERAGE_TOO_LOW') &&
        coverageThreshold &&
        `References that reached that depth at under ${formatPercent(coverageThreshold)} of their positions were left out.`,
      wasWarned(made, 'REFERENCE_NOT_FITTED') &&
        'References that the method could not fit were given no values.',
    ),
  ]
}

function scalingOf({ method, minReads }: NormalizationOptions<NormalizerName>): [string, ...Citation[]] {
  const scalings: Record<NormalizerName, [string, ...Citation[]]> = {
    raw: ['not scaled'],
    ubr: [`divided by their 90th percentile on references with more than ${formatCount(minReads)} reads`],
    outlier: ['divided by their mean between the 90th and 98th percentiles', CITATIONS.shapeNormalization],
    percentile28: ['divided by the mean of the 8% that follow the highest 2%', CITATIONS.shapeNormalization],
    boxplot: [
      'divided by the mean of the highest 10% after removing box-plot outliers',
      CITATIONS.shapeNormalization,
    ],
    'sm-shape': [
      'divided by the mean of the highest 10% after removing outliers, as in ShapeMapper',
      CITATIONS.shapeMapper,
    ],
    'sm-dms': ['divided by the 75th percentile of their own base'],
    'per-base': [
      'divided by a factor for each base, as ShapeMapper 2 does for DMS: the larger of the mean between the 90th and ' +
        '95th percentiles and the 75th percentile of the values above 0.001',
      CITATIONS.shapeMapper,
    ],
    winsor90: ['winsorised at the 5th and 95th percentiles and divided by the latter', CITATIONS.dmsSeq],
  }
  return scalings[method]
}

/** Such as "0.02 at A and 0.03 at C". Empty if no base has a factor. */
function listedByBase(factors: BaseFactors, format: (factor: number) => string): string {
  return listed(
    Object.entries(factors).map(([base, factor]) => factor !== null && `${format(factor)} at ${base}`),
  )
}

/** Completes "Values were". */
export function givenScaling(factor: number | BaseFactors): string {
  return `divided by ${typeof factor === 'number' ? factor : listedByBase(factor, String) || 'no factor'}`
}

/** The factors that were found for each base, if one set of them holds for a whole profile. */
function foundBaseFactors(
  { factor, scope }: NormalizationOptions,
  profiles: readonly DetailedProfile[],
): Clause[] {
  if (factor !== null || scope !== 'pooled') return []
  return profiles.map(({ factors, signal }) => {
    const byBase = baseFactorsOfRow(factors, 0)
    const found = byBase && listedByBase(byBase, (value) => value.toPrecision(3))
    return found && `The ${profiles.length > 1 ? `${signal} ` : ''}factors were ${found}.`
  })
}

function extentOf(
  { scope, window, windowStep, dynamic }: NormalizationOptions,
  digests: readonly ProfileDigest[],
): string {
  if (window > 0)
    return `, in windows of ${window} ${dynamic ? 'selected bases' : 'nt'} that start every ${windowStep}`
  if (scope !== 'pooled') return ', for each reference alone'
  return digests.some((digest) => rowsWithValues(digest) > 1) ? ', with all references pooled' : ''
}

function scalingMethods(options: NormalizationOptions<NormalizerName>, made: ProfilesMade): MethodsText[] {
  const { method, factor } = options
  const { profiles, digests } = made
  const lacksFactor = wasWarned(made, 'FACTOR_NOT_FOUND')
  if (lacksFactor && !digests.some(({ hasScaledValues }) => hasScaledValues))
    return ['Values were not scaled, because no normalisation factor could be found.']
  const [scaling, ...cite] = factor === null ? scalingOf(options) : [givenScaling(factor)]
  return [
    { text: `Values were ${scaling}${method === 'raw' ? '' : extentOf(options, digests)}.`, cite },
    ...sentences(
      ...foundBaseFactors(options, profiles),
      lacksFactor && 'Where no such factor could be found, values were left unscaled.',
      wasWarned(made, 'WINDOW_WITHOUT_FACTOR') &&
        'Positions that lay only in windows without a factor were given no value.',
      wasWarned(made, 'BASE_WITHOUT_FACTOR') &&
        `A base ${factor === null ? `whose factor was below ${SMALLEST_DMS_FACTOR}` : 'without a factor'} was given no values.`,
    ),
  ]
}

export function normalizationMethods(
  options: NormalizationOptions<NormalizerName>,
  made: ProfilesMade,
): MethodsText[] {
  const { clipLow, clipHigh, linear } = options
  const { digests } = made
  if (!digests.some(rowsWithValues)) return ['No position was left with a value.']
  // The linear map moves the values off the bound, so that it no longer shows whether any was clipped.
  const wasReached = (bound: number | null): boolean =>
    bound !== null && (linear || digests.some(({ reachedBounds }) => reachedBounds.includes(bound)))
  const bounds = listed([
    wasReached(clipLow) && `below at ${clipLow}`,
    wasReached(clipHigh) && `above at ${clipHigh}`,
  ])
  return [
    ...scalingMethods(options, made),
    ...sentences(bounds && `Values were then clipped ${bounds}.`),
    ...(linear
      ? [{ text: 'They were last mapped onto 0 to 1, piecewise linearly.', cite: [CITATIONS.linearMapping] }]
      : []),
  ]
}

function ringMethods({ ring }: PairwiseSummary): MethodsText[] {
  if (!ring) return []
  if (ring.status === 'too-shallow') return ['The data were too shallow for the RING-MaP test.']
  const test = 'the G test with the average product correction'
  const text =
    ring.status === 'pairs-found'
      ? `RING-MaP pairs were found by ${test}.`
      : `No pair passed the RING-MaP test, which is ${test}.`
  return [{ text, cite: [CITATIONS.ringMap, CITATIONS.pairMap] }]
}

export function pairwiseMethods(
  { alpha, test, maxDistance }: PairwiseSettings,
  summary: PairwiseSummary,
): MethodsText[] {
  const { status, testedPairs } = summary
  if (testedPairs === 0)
    return [
      'The data were too shallow to test any pair of positions for correlation.',
      ...ringMethods(summary),
    ]
  const reach = maxDistance ? ` up to ${formatCount(maxDistance)} nt apart` : ''
  const level = `a Bonferroni-corrected p ≤ ${alpha}, by ${test === 'student' ? 'Student’s t test' : 'an exact test of the joint counts'}`
  return [
    `Correlation and mutual information were computed for pairs of positions${reach} on single treated fragments.`,
    status === 'pairs-found'
      ? `Correlations were kept at ${level}.`
      : `No correlation reached ${level}${status === 'too-shallow' ? ', but the data were too shallow to show one' : ''}.`,
    ...ringMethods(summary),
  ]
}

export function evaluationMethods(
  { bases }: EvaluationOptions,
  evaluations: readonly SignalEvaluation[],
): MethodsText[] {
  const scored = evaluations.filter(({ curves }) => curves.length > 0)
  if (scored.length === 0) return ['Too few bases had a reactivity for any known structure to be scored.']
  const which = asRna(bases).length < 4 ? `, at ${listed(asRna(bases))} only` : ''
  return sentences(
    `Agreement with the known structure was measured as the area under the ROC curve, with unpaired bases as positives and ties counting half${which}.`,
    scored.some(({ curves }) => !Number.isNaN(curves[0]!.scores.aucLow)) &&
      'Its 95% interval is from DeLong’s variance on the logit scale.',
    scored.some(({ positions }) => positions.missing > 0) && 'Bases without a reactivity were left out.',
  )
}
