import { pearson } from '../../stats/correlation.js'

/** Symmetric matrices, over the positions at which both samples of a pair have a value. */
export interface CorrelationMatrix {
  pearson: number[][]
  spearman: number[][]
  positions: number[][]
}

/** The slots that have a value, from the lowest value up. */
function slotsByValue(values: Float64Array): Uint32Array {
  const slots = new Uint32Array(values.length).map((_, slot) => slot)
  return slots.filter((slot) => Number.isFinite(values[slot])).sort((a, b) => values[a]! - values[b]!)
}

/** Mid-ranks among the slots where `other` has a value too. With the order known, a pair needs no sorting. */
function rankAmong(
  values: Float64Array,
  order: Uint32Array,
  other: Float64Array,
  ranks: Float64Array,
): number {
  ranks.fill(NaN)
  let count = 0
  for (let first = 0, end = 0; first < order.length; first = end) {
    const before = count
    for (; end < order.length && values[order[end]!] === values[order[first]!]; end++) {
      if (Number.isFinite(other[order[end]!])) count++
    }
    for (let tied = first; tied < end; tied++) ranks[order[tied]!] = (before + count + 1) / 2
  }
  return count
}

export function correlationMatrix(samples: readonly Float64Array[]): CorrelationMatrix {
  const square = (): number[][] => samples.map(() => samples.map(() => NaN))
  const matrix = { pearson: square(), spearman: square(), positions: square() }
  const orders = samples.map(slotsByValue)
  const [ranksX, ranksY] = [new Float64Array(samples[0]!.length), new Float64Array(samples[0]!.length)]
  for (const [i, x] of samples.entries()) {
    for (const [j, y] of samples.slice(0, i + 1).entries()) {
      rankAmong(x, orders[i]!, y, ranksX)
      matrix.positions[i]![j] = matrix.positions[j]![i] = rankAmong(y, orders[j]!, x, ranksY)
      matrix.pearson[i]![j] = matrix.pearson[j]![i] = pearson(x, y)
      matrix.spearman[i]![j] = matrix.spearman[j]![i] = pearson(ranksX, ranksY)
    }
  }
  return matrix
}

/** Whether any two different samples have a position in common. */
export function hasSharedPositions({ positions }: CorrelationMatrix): boolean {
  return positions.some((row, i) => row.some((shared, j) => i !== j && shared > 0))
}
