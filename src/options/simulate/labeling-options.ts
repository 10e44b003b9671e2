// The checks between the options of a labelling simulation, and the model that the options describe.
import type { LabelingModel } from '../../analysis/simulation/labeling.js'
import { sharesOf } from '../../analysis/simulation/options.js'
import { neededBases } from '../../core/conversions.js'
import { InputError } from '../../core/errors.js'
import { formatCount } from '../../core/wording.js'
import { withReleasedNames } from '../aliases.js'
import { conflict } from '../conflicts.js'
import { designRows, resolvePopulations } from '../labeling-design.js'
import type { RequestChecks } from '../resolve.js'
import { DEFAULT_RATES, LABELING_LIMITS, RELEASED_LABELING_NAMES } from './labeling-schema.js'
import { refusePastLimit } from './limits.js'
import { probingFields } from './probing-schema.js'
import type { SimulateOptions } from './schema.js'

const DEFAULT_READS_PER_FEATURE = 2500
const CONTENT_FIELDS: Record<string, 'uCont' | 'aCont' | 'gCont' | 'cCont'> = {
  T: 'uCont',
  A: 'aCont',
  G: 'gCont',
  C: 'cCont',
}
const SYNTHESIS_DISTRIBUTION = ['logSynthesisMean', 'logSynthesisSd']
const DECAY_DISTRIBUTION = ['logDecayMean', 'logDecaySd']
/** Allows for fractions that were rounded to a few decimals. */
const SUM_TOLERANCE = 0.002

function total(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0)
}

function checkedFeatureCount(request: RequestChecks, options: SimulateOptions): number {
  const { featureCount } = options
  if (featureCount === undefined) {
    throw new InputError('REQUEST_INVALID', {
      message: '"featureCount" is required when "kind" is labeling. Give the number of features to simulate.',
      details: { fields: ['featureCount'] },
    })
  }
  for (const option of [
    'fractionsMatrix',
    'readsPerFeature',
    'synthesisConstants',
    'decayConstants',
  ] as const) {
    const values = options[option]
    if (values === null || values.length === featureCount) continue
    const field = request.nameOf(option)
    throw conflict(
      field,
      `"${field}" has ${formatCount(values.length)} entries, but "${request.nameOf('featureCount')}" is ${formatCount(featureCount)}. Give one for each feature.`,
    )
  }
  return featureCount
}

function checkedFractions(
  request: RequestChecks,
  options: SimulateOptions,
  populationCount: number,
): LabelingModel['fractions'] {
  const { fractionsMatrix, alphaMin, alphaMax } = options
  if (!fractionsMatrix) {
    if (alphaMin <= alphaMax) return { alphaMin, alphaMax }
    throw conflict(
      'alphaMin',
      `"alphaMin" (${alphaMin}) is above "alphaMax" (${alphaMax}). Lower it, or raise "alphaMax".`,
    )
  }
  request.refuseGiven(['alphaMin', 'alphaMax'], 'when "fractionsMatrix" is given')
  return fractionsMatrix.map((row, index) => {
    if (row.length === populationCount && Math.abs(total(row) - 1) <= SUM_TOLERANCE) return sharesOf(row)
    throw conflict(
      'fractionsMatrix',
      `Row ${index + 1} of "fractionsMatrix" must have a fraction for each of the ${populationCount} populations, summing to 1.`,
    )
  })
}

function checkedReads(
  request: RequestChecks,
  options: SimulateOptions,
  featureCount: number,
): LabelingModel['reads'] {
  const { readsPerFeature, synthesisConstants, decayConstants } = options
  const reads = options.reads ?? DEFAULT_READS_PER_FEATURE * featureCount
  refusePastLimit(
    readsPerFeature ? total(readsPerFeature) : reads,
    LABELING_LIMITS.reads,
    'reads',
    'Ask for fewer.',
  )
  if (readsPerFeature) {
    const abundance = [
      'synthesisConstants',
      'decayConstants',
      ...SYNTHESIS_DISTRIBUTION,
      ...DECAY_DISTRIBUTION,
    ]
    request.refuseGiven(['reads', ...abundance], `when "${request.nameOf('readsPerFeature')}" is given`)
    return readsPerFeature
  }
  if (synthesisConstants)
    request.refuseGiven(SYNTHESIS_DISTRIBUTION, `when "${request.nameOf('synthesisConstants')}" is given`)
  if (decayConstants)
    request.refuseGiven(DECAY_DISTRIBUTION, `when "${request.nameOf('decayConstants')}" is given`)
  return {
    depth: reads,
    synthesis: synthesisConstants ?? { logMean: options.logSynthesisMean, logSd: options.logSynthesisSd },
    decay: decayConstants ?? { logMean: options.logDecayMean, logSd: options.logDecaySd },
  }
}

/** The rate of each type. */
function checkedRates(
  request: RequestChecks,
  options: SimulateOptions,
  option: keyof typeof DEFAULT_RATES,
): number[] {
  const types = options.populations
  const given = options[option]
  if (typeof given === 'number') return types.map(() => given)
  const unknown = Object.keys(given).find((type) => !types.includes(type))
  if (unknown === undefined) return types.map((type) => given[type] ?? DEFAULT_RATES[option])
  const field = request.nameOf(option)
  throw conflict(
    field,
    `"${field}" gives a rate for ${unknown}, which is not in "populations". Add it there.`,
  )
}

/** The share of each base that the types need. All four may be given, if they sum to 1. */
function checkedContents(request: RequestChecks, options: SimulateOptions): LabelingModel['contents'] {
  const types = options.populations
  const bases = Object.keys(CONTENT_FIELDS).filter((base) => neededBases(types).includes(base))
  const needed = bases.map((base) => CONTENT_FIELDS[base]!)
  const all = Object.values(CONTENT_FIELDS)
  const isWholeComposition =
    all.every(request.isGiven) && Math.abs(total(all.map((field) => options[field])) - 1) <= SUM_TOLERANCE
  if (!isWholeComposition) {
    const unneeded = all.filter((field) => !needed.includes(field))
    request.refuseGiven(unneeded, `on the types ${types.join(', ')}`)
  }
  if (total(needed.map((field) => options[field])) > 1 + SUM_TOLERANCE) {
    throw conflict(
      needed[0]!,
      `${needed.map((field) => `"${field}"`).join(', ')} sum to more than 1. Lower them.`,
    )
  }
  return Object.fromEntries(bases.map((base) => [base, options[CONTENT_FIELDS[base]!]]))
}

function checkRateTotals(
  request: RequestChecks,
  { types, populations, highRates, lowRates }: LabelingModel,
): void {
  for (const base of neededBases(types)) {
    const totalOf = (population: boolean[]): number =>
      total(types.map((type, i) => (type.startsWith(base) ? (population[i] ? highRates : lowRates)[i]! : 0)))
    if (populations.every((population) => totalOf(population) <= 1)) continue
    throw conflict(
      request.nameOf('labeledRate'),
      `The rates at which ${base} is read as another base sum to more than 1. Lower them.`,
    )
  }
}

export function checkedLabeling(request: RequestChecks, options: SimulateOptions): LabelingModel {
  request.refuseGiven(Object.keys(probingFields), 'when "kind" is labeling')
  const featureCount = checkedFeatureCount(request, options)
  const populations = resolvePopulations(options.fractionDesign, options.populations)
  const model = {
    seed: options.seed,
    featureCount,
    types: options.populations,
    populations,
    fractions: checkedFractions(request, options, populations.length),
    reads: checkedReads(request, options, featureCount),
    highRates: checkedRates(request, options, 'labeledRate'),
    lowRates: checkedRates(request, options, 'unlabeledRate'),
    readLength: options.readLength,
    contents: checkedContents(request, options),
  }
  checkRateTotals(request, model)
  return model
}

function readsInForce({ reads }: LabelingModel, options: SimulateOptions): object {
  if (Array.isArray(reads)) return { readsPerFeature: reads }
  const { synthesisConstants, logSynthesisMean, logSynthesisSd } = options
  const { decayConstants, logDecayMean, logDecaySd } = options
  return {
    reads: reads.depth,
    ...(synthesisConstants ? { synthesisConstants } : { logSynthesisMean, logSynthesisSd }),
    ...(decayConstants ? { decayConstants } : { logDecayMean, logDecaySd }),
  }
}

/** For the summary: the options that the model uses. */
export function labelingInForce(model: LabelingModel, options: SimulateOptions): Record<string, unknown> {
  const { types, contents } = model
  const { fractionsMatrix, alphaMin, alphaMax } = options
  const byType = (rates: number[]): object => Object.fromEntries(types.map((type, i) => [type, rates[i]]))
  const inForce = {
    seed: model.seed,
    featureCount: model.featureCount,
    populations: types,
    fractionDesign: designRows(types, model.populations),
    ...(fractionsMatrix ? { fractionsMatrix } : { alphaMin, alphaMax }),
    ...readsInForce(model, options),
    labeledRate: byType(model.highRates),
    unlabeledRate: byType(model.lowRates),
    readLength: model.readLength,
    ...Object.fromEntries(Object.entries(contents).map(([base, share]) => [CONTENT_FIELDS[base], share])),
    sampleName: options.sampleName,
    featurePrefix: options.featurePrefix,
  }
  return withReleasedNames(inForce, { ...RELEASED_LABELING_NAMES, reads: 'seqdepth' })
}
