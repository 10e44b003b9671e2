import { chiSquareUpperTail } from '../../stats/chi-square.js'
import { studentTwoSided } from '../../stats/student.js'
import { type AnnotatedBlock, countedPairs, emptyTable, type PairTable, readTable } from './blocks.js'
import { bandIndex } from '../../core/counts.js'

/** cmuts's guard against dividing by zero. It slightly shrinks the values of positions with very few events. */
const EPSILON = 1e-8

/** One value for each table of a block: see `bandIndex`. NaN where a position is not valid. */
export type Band = Float32Array

function covariance({ depth, onlyI, onlyJ, both }: PairTable): number {
  return depth > 0 ? both / depth - ((onlyI + both) * (onlyJ + both)) / (depth * depth) : 0
}

function informationTerm(cell: number, row: number, column: number, depth: number): number {
  return cell > 0 && row > 0 && column > 0 ? (cell / depth) * Math.log((cell * depth) / (row * column)) : 0
}

/** In nats. Cells that are not positive, which cmuts's own counts can have, add nothing. */
export function mutualInformation({ depth, neither, onlyI, onlyJ, both }: PairTable): number {
  return (
    informationTerm(neither, neither + onlyJ, neither + onlyI, depth) +
    informationTerm(onlyJ, neither + onlyJ, onlyJ + both, depth) +
    informationTerm(onlyI, onlyI + both, neither + onlyI, depth) +
    informationTerm(both, onlyI + both, onlyJ + both, depth)
  )
}

/** A statistic of each pair, divided by the geometric mean of its values for each position with itself. */
function scaledBand(
  block: AnnotatedBlock,
  statistic: (table: PairTable) => number,
  unobserved: number,
): Band {
  const { positions, width, reach, valid } = block
  const table = emptyTable()
  const own = Float64Array.from(positions, (_, i) => statistic(readTable(block, i, i, table)))
  const band = new Float32Array(positions.length * width).fill(NaN)
  for (let i = 0; i < positions.length; i++) {
    for (let j = i; valid[i] && j < reach[i]!; j++) {
      if (!valid[j]) continue
      const scaled = statistic(readTable(block, i, j, table)) / Math.sqrt(own[i]! * own[j]! + EPSILON)
      band[bandIndex(block, i, j)] = table.depth > 0 ? Math.max(-1, Math.min(1, scaled)) : unobserved
    }
  }
  return band
}

export function correlationBand(block: AnnotatedBlock): Band {
  return scaledBand(block, covariance, NaN)
}

/** `unobserved` stands where no fragment observes both positions. */
export function informationBand(block: AnnotatedBlock, unobserved: number): Band {
  return scaledBand(block, mutualInformation, unobserved)
}

function passesStudent(correlation: number, depth: number, threshold: number): boolean {
  const freedom = depth - 2
  if (!(freedom > 0)) return false
  if (threshold >= 1) return true
  const squared = correlation * correlation
  const tSquared = (squared * freedom) / (1 - squared + EPSILON)
  // The normal tail is the thinner and far the cheaper, and it settles nearly every pair.
  return (
    chiSquareUpperTail(tSquared) <= threshold && studentTwoSided(Math.sqrt(tSquared), freedom) <= threshold
  )
}

/** Blanks the correlations whose two-sided Student p-value is above `threshold`. */
export function filterByStudent(block: AnnotatedBlock, band: Band, threshold: number): void {
  const table = emptyTable()
  block.reach.forEach((end, i) => {
    for (let j = i; j < end; j++) {
      const at = bandIndex(block, i, j)
      if (Number.isNaN(band[at])) continue
      if (!passesStudent(band[at]!, readTable(block, i, j, table).depth, threshold)) band[at] = NaN
    }
  })
}

/** The mean, over the counted pairs, of the rate of joint events divided by its standard error. NaN without reads. */
export function pairwiseSnr(block: AnnotatedBlock): number {
  const table = emptyTable()
  let total = 0
  let hasReads = false
  block.reach.forEach((end, i) => {
    for (let j = i + 1; j < end; j++) {
      const { depth, both } = readTable(block, i, j, table)
      hasReads ||= depth > 0
      if (both > 0 && both < depth) total += Math.sqrt(both / (1 - both / depth))
    }
  })
  return hasReads ? total / countedPairs(block.reach) : NaN
}
