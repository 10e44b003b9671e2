import { InputError } from './errors.js'
import { formatCount, quote, suggest } from './wording.js'

/** Names and lengths in file order. A "reference" number anywhere is an index into these. */
export interface ReferenceList {
  names: string[]
  lengths: number[]
}

/** References whose letters can be fetched piecewise. */
export interface Sequences extends ReferenceList {
  /** ASCII letters of the 0-based range [start, end), as in the file. The caller must not change them. */
  read(reference: number, start: number, end: number): Uint8Array
}

export const NO_SEQUENCES: Sequences = { names: [], lengths: [], read: () => new Uint8Array(0) }

export type Strand = '+' | '-'

/** A range as users give it: 1-based and inclusive. Without `start` or `end` it runs to that end. */
export interface Range {
  reference: string
  start?: number
  end?: number
}

/** A range as the code uses it: 0-based, and `end` is excluded. */
export interface Interval {
  reference: number
  start: number
  end: number
}

export function indexByName({ names }: Pick<ReferenceList, 'names'>): Map<string, number> {
  return new Map(names.map((name, index) => [name, index]))
}

/** Whether a name is among those wanted. Null wants every name. */
export function nameFilter(wanted: readonly string[] | null): (name: string) => boolean {
  const names = wanted && new Set(wanted)
  return (name) => names?.has(name) ?? true
}

/** What differs between naming schemes: case, a `chr` prefix and a version suffix. */
function looseName(name: string): string {
  return name
    .toLowerCase()
    .replace(/^chr/, '')
    .replace(/\.\d+$/, '')
    .replace(/^mt$/, 'm')
}

/** For a name that is missing, the one among `names` that differs only by naming scheme. */
export function nearMatcher(names: readonly string[]): (name: string) => string | undefined {
  const byLooseName = new Map(names.map((name) => [looseName(name), name]))
  return (name) => byLooseName.get(looseName(name))
}

/** ` Did you mean "chr1"?`, or nothing. */
export function suggestReference(name: string, names: readonly string[]): string {
  const near = nearMatcher(names)(name)
  return near === undefined ? suggest(name, names) : ` Did you mean ${quote(near)}?`
}

/** Checks and converts users' ranges. `field` is the option they came from, and `remedy` is for an unknown name. */
export function toIntervals(
  ranges: readonly Range[],
  references: ReferenceList,
  field: string,
  remedy = 'Use a name from the FASTA.',
): Interval[] {
  if (ranges.length === 0) return []
  const indices = indexByName(references)
  return ranges.map((range) => {
    const reference = indices.get(range.reference)
    if (reference === undefined) {
      throw new InputError('REFERENCE_NOT_FOUND', {
        message:
          `${field} names ${quote(range.reference)}, which is not among the references.` +
          (suggestReference(range.reference, references.names) || ` ${remedy}`),
        details: { field, reference: range.reference },
      })
    }
    const length = references.lengths[reference]!
    const { start = 1, end = length } = range
    if (start < 1 || start > end || end > length) {
      throw new InputError('RANGE_INVALID', {
        message:
          `${field} asks for ${start}–${end} of ${quote(range.reference)}, which has ${formatCount(length)} bases. ` +
          'Give a 1-based, inclusive range inside it.',
        details: { field, ...range, length },
      })
    }
    return { reference, start: start - 1, end }
  })
}

/** Sorted by reference and start, with those that touch or overlap joined. */
export function mergeIntervals(intervals: readonly Interval[]): Interval[] {
  const merged: Interval[] = []
  for (const next of intervals.toSorted((a, b) => a.reference - b.reference || a.start - b.start)) {
    const last = merged.at(-1)
    if (last?.reference === next.reference && next.start <= last.end) last.end = Math.max(last.end, next.end)
    else merged.push({ reference: next.reference, start: next.start, end: next.end })
  }
  return merged
}
