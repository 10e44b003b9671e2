/** A position needs this many calls to be used. */
export const LEAST_OBSERVATIONS = 1000

/** A control with this many calls at a position all but surely shows a variant in a tenth of the molecules. */
export const LEAST_CONTROL_CALLS = 50

/** Fewer could not be normalised, and say nothing of a fold. */
export const FEWEST_POSITIONS = 10

/** A longer region has more parameters than an experiment's reads could pay for. Keys of patterns fit 31 bits up to 30,000. */
export const LONGEST_REGION = 10_000

/** Reverse transcriptase seldom makes a second event this near the first. */
const LEAST_MASKED = 4

/** How many positions an event hides on its 5' side. */
export function maskedByEvent(collapse: number): number {
  return Math.max(LEAST_MASKED, collapse - 1)
}

/** The calls that a position needs. `minDepth` can only raise them. */
export function leastCallsFor(minDepth: number): number {
  return Math.max(LEAST_OBSERVATIONS, minDepth)
}
