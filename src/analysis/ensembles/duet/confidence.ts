import type { ListedPositions, DuetSite } from '../../../core/duet.js'

export const HIGH_CONFIDENCE = 0.7
const HIGH_REACTIVITY = 0.7
const LONGEST_STEP = 4
const SHORTEST_RUN = 3

export function supportOf({ stops, mutations }: Pick<DuetSite, 'stops' | 'mutations'>): number {
  return stops + mutations
}

/** The items that lie in runs of at least three, each within four positions of the one before. */
export function inRuns<Item>(items: readonly Item[], positionOf: (item: Item) => number): Item[] {
  const kept: Item[] = []
  for (let start = 0, end = 1; end <= items.length; end++) {
    if (end < items.length && positionOf(items[end]!) - positionOf(items[end - 1]!) <= LONGEST_STEP) continue
    if (end - start >= SHORTEST_RUN) for (let at = start; at < end; at++) kept.push(items[at]!)
    start = end
  }
  return kept
}

export function siteConfidence(
  { positions, reactivity }: ListedPositions,
  index: number,
  support: number,
): number {
  const own = Math.max(0, Math.min(1, reactivity[index]!))
  const hasHighNeighbour = [index - 2, index - 1, index + 1, index + 2].some(
    (other) => Math.abs(positions[other]! - positions[index]!) <= 2 && reactivity[other]! >= HIGH_REACTIVITY,
  )
  const bonus = own < HIGH_REACTIVITY && hasHighNeighbour ? 0.15 : 0
  return 0.6 * (1 - Math.exp(-support / 50)) + 0.4 * (own + bonus)
}

/** 0 if there is nothing to average. */
export function weightedConfidence<Item extends { confidence: number }>(
  items: readonly Item[],
  weightOf: (item: Item) => number,
): number {
  const weight = items.reduce((sum, item) => sum + weightOf(item), 0)
  return weight > 0 ? items.reduce((sum, item) => sum + item.confidence * weightOf(item), 0) / weight : 0
}
