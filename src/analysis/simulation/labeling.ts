import { neededBases } from '../../core/conversions.js'
import { type CountedRows, RowCounter } from '../../core/row-counter.js'
import { sum } from '../../stats/moments.js'
import { Random } from '../../stats/random.js'
import { type Population, populationName } from '../labeling/design.js'

/** Values for each feature, or the normal law of their logarithms. */
export type RateConstants = number[] | { logMean: number; logSd: number }

export interface LabelingModel {
  seed: number
  featureCount: number
  types: string[]
  populations: Population[]
  /** A row for each feature, or the range of the Dirichlet parameters. */
  fractions: number[][] | { alphaMin: number; alphaMax: number }
  /** For each feature, or shared out by abundance. */
  reads: number[] | { depth: number; synthesis: RateConstants; decay: RateConstants }
  /** For each type. */
  highRates: number[]
  lowRates: number[]
  readLength: number
  /** The chance of each needed base, by letter. */
  contents: Record<string, number>
}

/** The true answer of a simulated labelling experiment. */
export interface LabelingTruth {
  /** Each population's share of the reads of every feature. */
  populations: { name: string; fractions: Float64Array }[]
  /** The reads of each feature. */
  readCounts: number[]
  /** The reads of all features. */
  reads: number
}

const STREAMS = { fractions: 1, synthesis: 2, decay: 3, reads: 4 }

/** A feature with more distinct rows than this is given in parts, so that memory stays bounded. */
const MOST_ROWS_HELD = 2 ** 22

function drawFractions({ seed, featureCount, populations, fractions }: LabelingModel): ArrayLike<number>[] {
  if (Array.isArray(fractions)) return fractions
  const random = new Random(seed, STREAMS.fractions)
  return Array.from({ length: featureCount }, () =>
    random.dirichlet(populations.map(() => random.between(fractions.alphaMin, fractions.alphaMax))),
  )
}

/** In proportion to each feature's steady-state abundance, synthesis over decay. */
function drawReadCounts({ seed, featureCount, reads }: LabelingModel): number[] {
  if (Array.isArray(reads)) return reads
  const logsOf = (constants: RateConstants, stream: number): number[] => {
    if (Array.isArray(constants)) return constants.map(Math.log)
    const random = new Random(seed, stream)
    return Array.from({ length: featureCount }, () => random.normal(constants.logMean, constants.logSd))
  }
  const logDecay = logsOf(reads.decay, STREAMS.decay)
  const logs = logsOf(reads.synthesis, STREAMS.synthesis).map((log, feature) => log - logDecay[feature]!)
  const largest = logs.reduce((a, b) => Math.max(a, b))
  const abundances = logs.map((log) => Math.exp(log - largest))
  const total = sum(abundances)
  return abundances.map((abundance) => Math.round((reads.depth * abundance) / total))
}

export function drawLabelingTruth(model: LabelingModel): LabelingTruth {
  const rows = drawFractions(model)
  const readCounts = drawReadCounts(model)
  return {
    populations: model.populations.map((population, index) => ({
      name: populationName(model.types, population),
      fractions: Float64Array.from(rows, (row) => row[index]!),
    })),
    readCounts,
    reads: sum(readCounts),
  }
}

/**
 * Returns a function that fills `row` with one read of a population: the mutations of each type, then the count
 * of each needed base. Both multinomials are drawn as chains of binomials, each on what the earlier ones left.
 */
function readDrawer(
  model: LabelingModel,
  population: Population,
): (random: Random, row: Uint32Array) => void {
  const { types } = model
  let contentLeft = 1
  const bases = neededBases(types).map((base, index) => {
    const chance = model.contents[base]! / contentLeft
    contentLeft -= model.contents[base]!
    let rateLeft = 1
    const fates = [...types.keys()]
      .filter((type) => types[type]!.startsWith(base))
      .map((type) => {
        const rate = (population[type] ? model.highRates : model.lowRates)[type]!
        const fate = { type, chance: rate / rateLeft }
        rateLeft -= rate
        return fate
      })
    return { column: types.length + index, chance, fates }
  })
  return (random, row) => {
    let lengthLeft = model.readLength
    for (const { column, chance, fates } of bases) {
      let unchanged = random.binomial(lengthLeft, chance)
      row[column] = unchanged
      lengthLeft -= unchanged
      for (const fate of fates) {
        row[fate.type] = random.binomial(unchanged, fate.chance)
        unchanged -= row[fate.type]!
      }
    }
  }
}

/** Each feature's reads, with equal ones counted together. A row is the mutations, then the needed bases. */
export function* drawConversions(
  model: LabelingModel,
  { populations, readCounts }: LabelingTruth,
): Generator<{ feature: number; rows: CountedRows; readsDrawn: number }> {
  const random = new Random(model.seed, STREAMS.reads)
  const drawers = model.populations.map((population) => readDrawer(model, population))
  const row = new Uint32Array(model.types.length + neededBases(model.types).length)
  let readsDrawn = 0
  for (const [feature, readCount] of readCounts.entries()) {
    let counter = new RowCounter(row.length)
    const shares = populations.map(({ fractions }) => fractions[feature]!)
    for (const [population, reads] of random.multinomial(readCount, shares).entries()) {
      for (let read = 0; read < reads; read++) {
        drawers[population]!(random, row)
        readsDrawn++
        if (counter.add(row) < MOST_ROWS_HELD) continue
        yield { feature, rows: counter.rows(), readsDrawn }
        counter = new RowCounter(row.length)
      }
    }
    yield { feature, rows: counter.rows(), readsDrawn }
  }
}
