import type { MethodName } from '../../analysis/reactivity/methods.js'
import type { NormalizerName } from '../../analysis/reactivity/normalizers.js'
import type { NormalizationOptions, ReactivityOptions } from '../../analysis/reactivity/options.js'
import { type BaseFactors, baseFactorsOfRow, SMALLEST_DMS_FACTOR } from '../../core/factors.js'
import type { DetailedProfile } from '../../core/detailed-profile.js'
import type { PairwiseSettings } from '../../analysis/pairwise/input.js'
import type { Warning } from '../../core/errors.js'
import { formatCount } from '../../core/wording.js'
import { type Citation, formatPercent, type MethodsText } from '../../figures/index.js'
import type { EvaluationOptions } from '../../options/reactivity/evaluation.js'
import { CITATIONS } from './citations.js'
import { asRna, type Clause, listed, plural, sentences } from './clauses.js'

function formulaOf(
  options: Partial<ReactivityOptions<MethodName>>,
  { signal, conditions = {} }: DetailedProfile,
): MethodsText {
  const { untreated, denatured } = conditions
  const rate = `the treated ${signal} rate`
  const difference = `${rate}${untreated ? ' minus the untreated rate' : ''}${denatured ? ', divided by the denatured rate' : ''}`
  const k =
    typeof options.k === 'number'
      ? `k = ${options.k}`
      : `k was chosen by the ${options.kPredictionMethod} method`
  const formulas: Record<MethodName, [string, ...Citation[]]> = {
    subtract: [
      `${difference}, with binomial standard errors`,
      ...(signal === 'mutation' ? [CITATIONS.shapeMap] : []),
    ],
    siegfried: [`${difference}, with Poisson standard errors`, CITATIONS.shapeMap],
    kfactor: [untreated ? `${rate} minus k times the untreated rate, where ${k}` : rate],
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
  profiles: readonly DetailedProfile[],
): MethodsText[] {
  const { minDepth, maxBackground, bases = 'ACGU', blank5p, blank3p, mask = [], coverageThreshold } = options
  const hasDepth = profiles.some(({ depth }) => depth)
  const hasBackground = profiles.some(
    ({ signal, conditions }) => signal === 'mutation' && conditions?.untreated,
  )
  const unscored = listed(
    [
      hasDepth && minDepth && `with a depth below ${formatCount(minDepth)} in any sample`,
      hasBackground &&
        maxBackground &&
        `with an untreated mutation rate of ${formatPercent(maxBackground)} or more`,
      asRna(bases).length < 4 && `other than ${listed(asRna(bases))}`,
      blank5p && `within ${blank5p} nt of the 5′ end`,
      blank3p && `within ${blank3p} nt of the 3′ end`,
      mask.length > 0 && `in ${plural(mask.length, 'masked range')}`,
      options.maskLowercase &&
        profiles.some(({ tracks }) => tracks.letters.some((letter) => letter >= 0x61)) &&
        'in lower case in the FASTA',
    ],
    'disjunction',
  )
  const leftOut = listed([
    options.insertions === false && 'insertions',
    options.deletions === false && 'deletions',
  ])
  return [
    ...(options.method ? profiles.map((profile) => formulaOf(options, profile)) : []),
    ...sentences(
      leftOut && `Rates did not include ${leftOut}.`,
      unscored && `No value was given to positions ${unscored}.`,
      hasDepth &&
        coverageThreshold &&
        `References that reached that depth at under ${formatPercent(coverageThreshold)} of their positions were left out.`,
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

export function normalizationMethods(
  options: NormalizationOptions<NormalizerName>,
  profiles: readonly DetailedProfile[],
  warnings: readonly Warning[],
): MethodsText[] {
  const { method, factor, scope, window, windowStep, dynamic, clipLow, clipHigh } = options
  const [scaling, ...cite] = factor === null ? scalingOf(options) : [givenScaling(factor)]
  const wasWarned = (code: string): boolean => warnings.some((warning) => warning.code === code)
  const extent =
    window > 0
      ? `, in windows of ${window} ${dynamic ? 'selected bases' : 'nt'} that start every ${windowStep}`
      : scope === 'pooled'
        ? ', with all references pooled'
        : ', for each reference alone'
  const bounds = listed([
    typeof clipLow === 'number' && `below at ${clipLow}`,
    typeof clipHigh === 'number' && `above at ${clipHigh}`,
  ])
  return [
    { text: `Values were ${scaling}${method === 'raw' ? '' : extent}.`, cite },
    ...sentences(
      ...foundBaseFactors(options, profiles),
      wasWarned('FACTOR_NOT_FOUND') && 'Where no such factor could be found, values were left unscaled.',
      wasWarned('BASE_WITHOUT_FACTOR') &&
        `A base ${factor === null ? `whose factor was below ${SMALLEST_DMS_FACTOR}` : 'without a factor'} was given no values.`,
      bounds && `Values were then clipped ${bounds}.`,
    ),
    ...(options.linear
      ? [{ text: 'They were last mapped onto 0 to 1, piecewise linearly.', cite: [CITATIONS.linearMapping] }]
      : []),
  ]
}

export function pairwiseMethods({ alpha, test, maxDistance, ring }: PairwiseSettings): MethodsText[] {
  const reach = maxDistance ? ` up to ${formatCount(maxDistance)} nt apart` : ''
  const tested = test === 'student' ? 'Student’s t test' : 'an exact test of the joint counts'
  return [
    `Correlation and mutual information were computed for pairs of positions${reach} on single treated fragments. ` +
      `Correlations were kept at a Bonferroni-corrected p ≤ ${alpha}, by ${tested}.`,
    ...(ring
      ? [
          {
            text: 'RING-MaP pairs were found by the G test with the average product correction.',
            cite: [CITATIONS.ringMap, CITATIONS.pairMap],
          },
        ]
      : []),
  ]
}

export function evaluationMethods({ bases }: EvaluationOptions): MethodsText[] {
  const which = asRna(bases).length < 4 ? `, at ${listed(asRna(bases))} only` : ''
  return [
    `Agreement with the known structure was measured as the area under the ROC curve, with unpaired bases as positives and ties counting half${which}. ` +
      'Its 95% interval is from DeLong’s variance on the logit scale. Bases without a reactivity were left out.',
  ]
}
