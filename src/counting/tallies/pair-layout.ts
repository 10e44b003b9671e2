import { InputError } from '../../core/errors.js'
import { type Interval, mergeIntervals, type ReferenceList, toIntervals } from '../../core/references.js'
import { formatCount } from '../../core/wording.js'
import type { PairOptions, ReadFilters } from '../options.js'

/** A pair takes four doubles, so this many take 1.6 GB. */
export const MOST_PAIRS = 50_000_000
const PAIR_BYTES = 32

/** The positions of one reference whose pairs are counted. */
export interface PairLayout {
  intervals: Interval[]
  size: number
  /** The width of the band: a position pairs with itself and the next `width` − 1. */
  width: number
}

function intersect(a: readonly Interval[], b: readonly Interval[]): Interval[] {
  const shared: Interval[] = []
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const [one, other] = [a[i]!, b[j]!]
    const [start, end] = [Math.max(one.start, other.start), Math.min(one.end, other.end)]
    if (one.reference === other.reference && start < end)
      shared.push({ reference: one.reference, start, end })
    if ((one.reference - other.reference || one.end - other.end) < 0) i++
    else j++
  }
  return shared
}

/** Returns the layout of each reference. Refuses a request whose pairs would not fit in memory. */
export function pairLayouts(
  references: ReferenceList,
  { regions, maxDistance }: PairOptions,
  filters: Pick<ReadFilters, 'regions' | 'library' | 'strand'>,
): Map<number, PairLayout> {
  const orAll = (intervals: Interval[]): Interval[] =>
    intervals.length > 0
      ? mergeIntervals(intervals)
      : references.lengths.map((end, reference) => ({ reference, start: 0, end }))
  const intervals = intersect(
    orAll(toIntervals(regions, references, 'pairwise.regions')),
    orAll(toIntervals(filters.regions, references, 'counting.regions')),
  )
  if (intervals.length === 0) {
    throw new InputError('OPTION_CONFLICT', {
      message:
        'pairwise.regions lies wholly outside counting.regions, so no pair would be counted. Widen one of them.',
      details: { field: 'pairwise.regions' },
    })
  }
  const layouts = new Map<number, PairLayout>()
  for (const interval of intervals) {
    const layout = layouts.get(interval.reference) ?? { intervals: [], size: 0, width: 0 }
    layout.intervals.push(interval)
    layout.size += interval.end - interval.start
    layout.width = Math.min(layout.size, (maxDistance ?? Infinity) + 1)
    layouts.set(interval.reference, layout)
  }
  refuseTooMany([...layouts.values()], filters.library !== 'unstranded' && filters.strand === 'both' ? 2 : 1)
  return layouts
}

function refuseTooMany(layouts: readonly PairLayout[], strands: number): void {
  const pairs = strands * layouts.reduce((sum, { size, width }) => sum + size * width, 0)
  if (pairs <= MOST_PAIRS) return
  const positions = strands * layouts.reduce((sum, { size }) => sum + size, 0)
  const maxDistance = Math.floor(MOST_PAIRS / positions) - 1
  const gigabytes = (count: number): string => `${((count * PAIR_BYTES) / 1e9).toFixed(1)} GB`
  throw new InputError('LIMIT_EXCEEDED', {
    message:
      `Pairwise counting would hold ${formatCount(pairs)} pairs of positions (${gigabytes(pairs)}), and the limit is ` +
      `${formatCount(MOST_PAIRS)} (${gigabytes(MOST_PAIRS)}). ` +
      (maxDistance >= 1 ? `Set pairwise.maxDistance to ${maxDistance} or less, or choose` : 'Choose') +
      ` fewer positions with pairwise.regions: ${formatCount(Math.floor(Math.sqrt(MOST_PAIRS / strands)))} of one reference fit.`,
    details: { pairs, limit: MOST_PAIRS, ...(maxDistance >= 1 && { maxDistance }) },
  })
}
