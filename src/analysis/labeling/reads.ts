import type { ConversionTable } from '../../core/conversions.js'
import { RowCounter } from '../../core/row-counter.js'

export type CountModel = 'poisson' | 'binomial'

/** Kinds of read, with each one's counts for one mutation type. */
export interface TypeCounts {
  reads: Float64Array
  mutations: Float64Array
  bases: Float64Array
}

export const logistic = (x: number): number => 1 / (1 + Math.exp(-x))

export const logit = (p: number): number => Math.log(p / (1 - p))

/** ln(1 + eˣ), without overflow. */
export const softplus = (x: number): number => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)))

/** The log chance of k mutations in m bases is k × perMutation + m × perBase, and a term free of the rate. */
export function logChanceTerms(model: CountModel, rate: number): { perMutation: number; perBase: number } {
  return model === 'poisson'
    ? { perMutation: Math.log(rate), perBase: -rate }
    : { perMutation: logit(rate), perBase: Math.log1p(-rate) }
}

/** For each sample and type, all its reads, assigned to a feature or not. */
export function poolBySample({ types, samples, groups, rows }: ConversionTable): TypeCounts[][] {
  const counters = samples.map(() => types.map(() => new RowCounter(2)))
  const pair = new Uint32Array(2)
  rows.weights.forEach((reads, row) => {
    const start = row * rows.width
    const ofSample = counters[groups[rows.values[start]!]!.sample]!
    for (let type = 0; type < types.length; type++) {
      pair[0] = rows.values[start + 1 + type]!
      pair[1] = rows.values[start + 1 + types.length + type]!
      ofSample[type]!.add(pair, reads)
    }
  })
  return counters.map((ofSample) =>
    ofSample.map((counter) => {
      const { values, weights } = counter.rows()
      return {
        reads: weights,
        mutations: weights.map((_, i) => values[2 * i]!),
        bases: weights.map((_, i) => values[2 * i + 1]!),
      }
    }),
  )
}

/**
 * The given rows, as each type's counts. For the Poisson model, rows with the same mutations become one, with
 * the mean of their base counts.
 */
export function countsOfRows(
  table: ConversionTable,
  rowNumbers: readonly number[],
  model: CountModel,
): TypeCounts[] {
  const { width, values, weights } = table.rows
  const typeCount = table.types.length
  const key = new Uint32Array(typeCount)
  const merged = new RowCounter(typeCount)
  const kinds = rowNumbers.map((row, index) => {
    if (model === 'binomial') return index
    for (let type = 0; type < typeCount; type++) key[type] = values[row * width + 1 + type]!
    return merged.add(key)
  })
  const column = (): Float64Array => new Float64Array(model === 'binomial' ? kinds.length : merged.size)
  const reads = column()
  rowNumbers.forEach((row, index) => (reads[kinds[index]!]! += weights[row]!))
  return table.types.map((_, type) => {
    const mutations = column()
    const bases = column()
    rowNumbers.forEach((row, index) => {
      const kind = kinds[index]!
      mutations[kind] = values[row * width + 1 + type]!
      bases[kind]! += (values[row * width + 1 + typeCount + type]! * weights[row]!) / reads[kind]!
    })
    return { reads, mutations, bases }
  })
}
