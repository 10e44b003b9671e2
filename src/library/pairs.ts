import { Type } from '../core/typebox.js'
import type { ProfileRequest } from '../../client/api.generated.js'
import { analyzePairs } from '../analysis/pairwise/analyze.js'
import { statusOf } from '../analysis/pairwise/correlated-pairs.js'
import { InputError } from '../core/errors.js'
import { formatCount } from '../core/wording.js'
import type { PairBlock } from '../core/counts.js'
import { PairBand } from '../counting/tallies/pair-band.js'
import { MOST_PAIRS } from '../counting/tallies/pair-layout.js'
import { DEFAULT_PRESET, PRESETS } from '../options/presets.js'
import { pairwiseFields } from '../options/counting-schema.js'
import { checkedOptions, insufficient, oneRna } from './arguments.js'
import { sparseReads } from './reads.js'
import type { FieldsOf, Reads } from './types.js'
import { significantPairs } from '../analysis/pairwise/listings.js'
import type { SignificantPair } from '../core/pair-results.js'
import { resolveRequest } from '../options/resolve.js'
import { strictObject } from '../options/fields.js'

const PAIRWISE = strictObject(pairwiseFields)
const FIELDS = ['alpha', 'significance', 'minDistance', 'maxDistance'] as const

export type PairOptions = FieldsOf<ProfileRequest['pairwise'], typeof FIELDS>

export interface PairResult {
  /** `too-shallow` is no evidence that the positions are independent. */
  status: 'pairs-found' | 'none-found' | 'too-shallow'
  testedPairs: number
  /** The significant ones, with the columns of `pairs.csv`. Positions are 1-based. */
  pairs: SignificantPair[]
}

function openBand(
  length: number,
  maxDistance: number | null,
): { band: PairBand; length: number; width: number } {
  const width = Math.min(length, (maxDistance ?? Infinity) + 1)
  if (length * width <= MOST_PAIRS) return { band: new PairBand(length, width), length, width }
  throw new InputError('LIMIT_EXCEEDED', {
    message: `There would be more than ${formatCount(MOST_PAIRS)} pairs of positions. Lower "maxDistance", or give shorter reads.`,
    details: { limit: MOST_PAIRS },
  })
}

function countPairs(reads: Reads, maxDistance: number | null): PairBlock {
  let open: ReturnType<typeof openBand> | undefined
  for (const { length, observed, events } of sparseReads('reads', reads)) {
    open ??= openBand(length, maxDistance)
    open.band.add(observed, Int32Array.from(events), events.length)
  }
  if (!open) throw insufficient('No read observes any position.')
  const positions = new Int32Array(open.length).map((_, at) => at)
  return {
    reference: 0,
    strand: '+',
    positions,
    width: open.width,
    cells: open.band.finish(),
    repeats: false,
  }
}

/** The pairs of positions whose mutations are not independent, by the test of the `profile` job. One read is one molecule. */
export function findCorrelatedPairs(reads: Reads, options: PairOptions = {}): PairResult {
  const checked = checkedOptions(Type.Pick(PAIRWISE, [...FIELDS]).properties, options)
  const settings = resolveRequest(PAIRWISE, { ...PRESETS[DEFAULT_PRESET].pairwise, ...checked }).options
  const counts = countPairs(reads, settings.maxDistance)
  const { length } = counts.positions
  // Whatever a read observes has been called, so no null rate needs widening.
  const everyPosition = {
    valid: new Uint8Array(length).fill(1),
    called: new Float64Array(length).fill(Infinity),
  }
  const { blocks, families } = analyzePairs(
    { tracks: oneRna(length), treated: [counts], untreated: null, ...everyPosition },
    { ...settings, admitsPoorBases: false, hiddenReach: 0 },
  )
  const { statistics } = blocks[0]!
  const pairs = [...significantPairs(blocks[0]!, families)]
  return { status: statusOf(statistics.tally), testedPairs: statistics.tally.testedPairs, pairs }
}
