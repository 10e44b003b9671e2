import type { PileupExcerpt, SignalExcerpt } from '../../core/conversion.js'

function orElse(value: number, fallback: number): number {
  return Number.isNaN(value) ? fallback : value
}

/** A read that stopped at a position does not cover it, so the stop rate's depth is the sum of the two. */
export function excerptRates({ columns, ...place }: PileupExcerpt): SignalExcerpt {
  const { mutations, stops, depth, effectiveDepth, stopDepth } = columns
  const mutation = mutations.map((count, i) => count / orElse(effectiveDepth[i]!, depth[i]!))
  const stop = stops.map((count, i) => count / orElse(stopDepth[i]!, depth[i]! + count))
  return { ...place, columns: { mutation, stop }, depth: depth.map((reads) => orElse(reads, 0)) }
}
