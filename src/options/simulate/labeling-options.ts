import { neededBases } from '../../core/conversions.js'
import type { LabelingModel } from '../../analysis/simulation/labeling.js'
import { InputError } from '../../core/errors.js'
import { formatCount } from '../../core/wording.js'
import { sum } from '../../stats/moments.js'
import { conflict, refuseUnused } from '../conflicts.js'
import { designRows, resolvePopulations } from '../labeling-design.js'
import { LABELING_LIMITS, type LabelingRequest } from './labeling-schema.js'
import { refusePastLimit } from './limits.js'

export interface LabelingSettings {
  model: LabelingModel
  sampleName: string
  featurePrefix: string
  /** Under the request's names, for the summary. */
  options: Record<string, unknown>
}

/** A part of the model, and the options that it came from. */
type Resolved<Value> = [value: Value, options: Record<string, unknown>]

const CONTENT_FIELDS = { T: 'uCont', A: 'aCont', G: 'gCont', C: 'cCont' } as const
/** Allows for fractions that were rounded to a few decimals. */
const SUM_TOLERANCE = 0.002

function checkLengths(request: LabelingRequest, featureCount: number): void {
  for (const field of ['fractionsMatrix', 'readVect', 'ksynVect', 'kdegVect'] as const) {
    const length = request[field]?.length ?? featureCount
    if (length === featureCount) continue
    throw conflict(
      field,
      `"${field}" has ${formatCount(length)} entries, but "nfeatures" is ${formatCount(featureCount)}. Give one for each feature.`,
    )
  }
}

function resolveFractions(
  request: LabelingRequest,
  populationCount: number,
): Resolved<LabelingModel['fractions']> {
  const { fractionsMatrix, alphaMin = 3, alphaMax = 6 } = request
  if (!fractionsMatrix) {
    if (alphaMin <= alphaMax)
      return [
        { alphaMin, alphaMax },
        { alphaMin, alphaMax },
      ]
    throw conflict(
      'alphaMin',
      `"alphaMin" (${alphaMin}) is above "alphaMax" (${alphaMax}). Lower it, or raise "alphaMax".`,
    )
  }
  refuseUnused(request, ['alphaMin', 'alphaMax'], 'when "fractionsMatrix" is given')
  const scaled = fractionsMatrix.map((row, index) => {
    const total = sum(row)
    if (row.length === populationCount && Math.abs(total - 1) <= SUM_TOLERANCE)
      return row.map((value) => value / total)
    throw conflict(
      'fractionsMatrix',
      `Row ${index + 1} of "fractionsMatrix" must have a fraction for each of the ${populationCount} populations, summing to 1.`,
    )
  })
  return [scaled, { fractionsMatrix }]
}

function resolveReads(request: LabelingRequest, featureCount: number): Resolved<LabelingModel['reads']> {
  const { readVect, ksynVect, kdegVect, seqdepth = 2500 * featureCount } = request
  const { logksynMean = 2.3, logksynSd = 0.7, logkdegMean = -1.9, logkdegSd = 0.7 } = request
  const synthesisLaw = ['logksynMean', 'logksynSd'] as const
  const decayLaw = ['logkdegMean', 'logkdegSd'] as const
  refusePastLimit(readVect ? sum(readVect) : seqdepth, LABELING_LIMITS.reads, 'reads', 'Ask for fewer.')
  if (readVect) {
    refuseUnused(
      request,
      ['seqdepth', 'ksynVect', 'kdegVect', ...synthesisLaw, ...decayLaw],
      'when "readVect" is given',
    )
    return [readVect, { readVect }]
  }
  if (ksynVect) refuseUnused(request, synthesisLaw, 'when "ksynVect" is given')
  if (kdegVect) refuseUnused(request, decayLaw, 'when "kdegVect" is given')
  return [
    {
      depth: seqdepth,
      synthesis: ksynVect ?? { logMean: logksynMean, logSd: logksynSd },
      decay: kdegVect ?? { logMean: logkdegMean, logSd: logkdegSd },
    },
    {
      seqdepth,
      ...(ksynVect ? { ksynVect } : { logksynMean, logksynSd }),
      ...(kdegVect ? { kdegVect } : { logkdegMean, logkdegSd }),
    },
  ]
}

function resolveRates(
  request: LabelingRequest,
  field: 'phighs' | 'plows',
  types: string[],
): Resolved<number[]> {
  const fallback = field === 'phighs' ? 0.05 : 0.002
  const given = request[field] ?? fallback
  const stray = Object.keys(given).find((type) => !types.includes(type))
  if (stray)
    throw conflict(
      field,
      `"${field}" gives a rate for ${stray}, which is not in "populations". Add it there.`,
    )
  const rates = types.map((type) => (typeof given === 'number' ? given : (given[type] ?? fallback)))
  return [rates, { [field]: Object.fromEntries(types.map((type, index) => [type, rates[index]])) }]
}

function checkFates({ types, populations, highRates, lowRates }: LabelingModel): void {
  for (const base of neededBases(types)) {
    const totalOf = (population: boolean[]): number =>
      sum(types.map((type, i) => (type.startsWith(base) ? (population[i] ? highRates : lowRates)[i]! : 0)))
    if (populations.every((population) => totalOf(population) <= 1)) continue
    throw conflict(
      'phighs',
      `The rates at which ${base} is read as another base sum to more than 1. Lower them.`,
    )
  }
}

function resolveContents(request: LabelingRequest, types: string[]): Resolved<Record<string, number>> {
  const all = Object.entries(CONTENT_FIELDS)
  const needed = all.filter(([base]) => neededBases(types).includes(base))
  const isWholeComposition =
    Math.abs(all.reduce((total, [, field]) => total + (request[field] ?? NaN), 0) - 1) <= SUM_TOLERANCE
  if (!isWholeComposition) {
    const unneeded = all.filter((entry) => !needed.includes(entry)).map(([, field]) => field)
    refuseUnused(request, unneeded, `on the types ${types.join(', ')}`)
  }
  const contents = needed.map(([, field]) => request[field] ?? 0.25)
  if (sum(contents) > 1 + SUM_TOLERANCE) {
    throw conflict(
      needed[0]![1],
      `${needed.map(([, field]) => `"${field}"`).join(', ')} sum to more than 1. Lower them.`,
    )
  }
  return [
    Object.fromEntries(needed.map(([base], i) => [base, contents[i]!])),
    Object.fromEntries(needed.map(([, field], i) => [field, contents[i]!])),
  ]
}

export function resolveLabeling(request: LabelingRequest, seed: number): LabelingSettings {
  const { nfeatures, populations: types = ['TC'], readLength = 200 } = request
  const { sampleName = 'sampleA', featurePrefix = 'Gene' } = request
  if (nfeatures === undefined) {
    throw new InputError('REQUEST_INVALID', {
      message: '"nfeatures" is required when "kind" is labeling. Give the number of features to simulate.',
      details: { fields: ['nfeatures'] },
    })
  }
  checkLengths(request, nfeatures)
  const populations = resolvePopulations(request.fractionDesign, types)
  const [fractions, fractionOptions] = resolveFractions(request, populations.length)
  const [reads, readOptions] = resolveReads(request, nfeatures)
  const [highRates, phighs] = resolveRates(request, 'phighs', types)
  const [lowRates, plows] = resolveRates(request, 'plows', types)
  const [contents, contentOptions] = resolveContents(request, types)
  const model = {
    seed,
    featureCount: nfeatures,
    types,
    populations,
    fractions,
    reads,
    highRates,
    lowRates,
    readLength,
    contents,
  }
  checkFates(model)
  const options = {
    seed,
    nfeatures,
    populations: types,
    fractionDesign: designRows(types, populations),
    ...fractionOptions,
    ...readOptions,
    ...phighs,
    ...plows,
    readLength,
    ...contentOptions,
    sampleName,
    featurePrefix,
  }
  return { model, sampleName, featurePrefix, options }
}
