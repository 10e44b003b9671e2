// The checks of a comparison's samples. Those of its test are in power.ts and scale-check.ts.
import { type Check, judged } from '../../core/checks.js'
import { formatCount, quote } from '../../core/wording.js'
import { countFinite } from '../../stats/moments.js'
import type { CorrelationMatrix } from './correlation-matrix.js'
import type { ComparedSample } from './samples.js'

/** Samples can only be copies if they correlate this well, which spares a look at the values of all other pairs. */
const CORRELATION_OF_COPIES = 0.9999
/** As a share of the largest value. It allows for a file that was rounded to three decimals. */
const ROUNDING = 1e-3
/** Two sequencing runs do not give this many equal values other than zero by chance. */
const FEWEST_EQUAL_VALUES = 10
/** Below this, a correlation of 0.5 cannot be told from none, and DiffScan's longest run does not fit. */
const FEWEST_POSITIONS = 20
const LEAST_SHARED = 0.5
/** At this depth a rate of 1% is known to within a third of itself. */
const GOOD_DEPTH = 1000

function haveSameValues(first: Float64Array, second: Float64Array): boolean {
  let largest = 0
  let largestDifference = 0
  let nonZero = 0
  for (let slot = 0; slot < first.length; slot++) {
    const difference = Math.abs(first[slot]! - second[slot]!)
    if (Number.isNaN(difference)) continue
    largest = Math.max(largest, Math.abs(first[slot]!))
    largestDifference = Math.max(largestDifference, difference)
    if (first[slot] !== 0) nonZero++
  }
  return nonZero >= FEWEST_EQUAL_VALUES && largestDifference <= ROUNDING * largest
}

export interface SampleDesign {
  samples: readonly ComparedSample[]
  /** For each sample, text that is equal only if the content of the file, and its group, are. */
  sources: readonly string[]
  /** Null if there are no groups. */
  inFirstGroup: number | null
}

function effectOfCopy(original: number, copy: number, inFirstGroup: number | null): string {
  if (inFirstGroup === null) return 'Their correlation says nothing of how well replicates agree.'
  return original < inFirstGroup === copy < inFirstGroup
    ? 'A copy is no replicate: it hides the noise, so the p-values are too small.'
    : 'A sample cannot differ from itself, so real differences are hidden.'
}

/** Finds a file that was given twice, also under another name or in another format. */
export function sameFileCheck(
  { samples, sources, inFirstGroup }: SampleDesign,
  { pearson }: CorrelationMatrix,
): Check {
  const isCopyOf = (copy: number, other: number): boolean =>
    sources[copy] === sources[other] ||
    (pearson[copy]![other]! >= CORRELATION_OF_COPIES &&
      haveSameValues(samples[copy]!.values, samples[other]!.values))
  const copies = samples.flatMap((_, copy) => {
    const original = samples.findIndex((_, other) => other < copy && isCopyOf(copy, other))
    return original < 0 ? [] : [{ original, copy }]
  })
  const measured = { name: 'sameFile', value: copies.length, threshold: 0 }
  if (copies.length === 0)
    return { ...measured, verdict: 'pass', message: 'No sample is a copy of another.', likelyCause: null }
  const { original, copy } = copies[0]!
  const sameness = sources[copy] === sources[original] ? 'are the same file' : 'have the same values'
  const others = copies.length > 1 ? ` In all, ${formatCount(copies.length)} samples are copies.` : ''
  return judged(
    {
      ...measured,
      // A matrix is still right for the other pairs.
      verdict: inFirstGroup === null ? 'warn' : 'fail',
      message: `${quote(samples[original]!.name)} and ${quote(samples[copy]!.name)} ${sameness}.${others}`,
    },
    `${effectOfCopy(original, copy, inFirstGroup)} Give each sample once, and check which file is which.`,
  )
}

/** `tested` is how many positions all samples have. Without a test it is null, and the pair that shares fewest is judged. */
export function sharedPositionsCheck(
  samples: readonly ComparedSample[],
  { positions }: CorrelationMatrix,
  tested: number | null,
): Check {
  const counts = samples.map(({ values }) => countFinite(values))
  const most = Math.max(...counts)
  const fewest = Math.min(...counts)
  const value = tested ?? Math.min(...positions.map((row) => Math.min(...row)))
  const threshold = Math.max(FEWEST_POSITIONS, Math.ceil(LEAST_SHARED * most))
  const subject =
    tested === null ? 'Positions in the pair that shares fewest' : 'Positions that all samples have'
  const widest = `${quote(samples[counts.indexOf(most)]!.name)} has ${formatCount(most)}`
  const narrowest =
    fewest < most ? `, and ${quote(samples[counts.indexOf(fewest)]!.name)} ${formatCount(fewest)}` : ''
  const message = `${subject}: ${formatCount(value)}.${value < most ? ` ${widest}${narrowest}.` : ''}`
  return judged(
    { name: 'sharedPositions', verdict: value >= threshold ? 'pass' : 'warn', value, threshold, message },
    most < FEWEST_POSITIONS
      ? 'So few positions say little of an RNA. Check minDepth, regions and mask, or sequence deeper.'
      : 'Nothing is known of the other positions. A sample may be shallow, or cover another part: sequence it deeper, or name the part in regions.',
  )
}

/** None if no file has depths. It never fails, since the tests keep their rate of false calls at any depth. */
export function depthChecks(samples: readonly ComparedSample[]): Check[] {
  const known = samples.filter(({ medianDepth }) => !Number.isNaN(medianDepth))
  if (known.length === 0) return []
  const { name, medianDepth: value } = known.reduce((a, b) => (b.medianDepth < a.medianDepth ? b : a))
  const message = `The shallowest sample, ${quote(name)}, has a median depth of ${formatCount(Math.round(value))} where it has values.`
  return [
    judged(
      {
        name: 'depth',
        verdict: value >= GOOD_DEPTH ? 'pass' : 'warn',
        value,
        threshold: GOOD_DEPTH,
        message,
      },
      'Noise hides all but large differences, and lowers the correlations. Sequence deeper, or raise minDepth to keep only the deep positions.',
      'minDepth',
    ),
  ]
}
