import type { Interval } from '../../core/references.js'
import { FLAG } from '../../formats/bam/record.js'
import type { ReadFilters } from '../options.js'
import { type Address, type Kernel, LARGEST_WORD } from './kernel.js'
import { withMargin } from './regions.js'

export interface HeaderMatch {
  /** The length of each reference of the header. */
  lengths: readonly number[]
  /** The index that the fragments on each of them get, which is the FASTA's if there is one. -1 is none. */
  indices: Int32Array
  /** For a batch of references: the index in the whole FASTA of its first. */
  firstReference?: number
  /** The error for a read on a reference without an index. A scan that reads no bases drops that read instead. */
  missing?(headerIndex: number): Error
}

/** The kernel's `Reason` has the same order. A reason has the name of its option, where there is one. */
export const DROP_REASONS = [
  'unmapped',
  'secondary',
  'supplementary',
  'qcFailed',
  'duplicates',
  'regions',
  'pastReferenceEnd',
  'minMapq',
  'orientation',
  'strand',
  'noSequence',
  'minLength',
  'maxLength',
  'maxEdits',
  'transcripts',
] as const

const LIBRARIES = { unstranded: 0, forward: 1, reverse: 2 }
/** For each orientation or strand that may be wanted, the one that the kernel refuses: 1 is reverse or `-`. */
const REFUSED = { both: -1, forward: 1, reverse: 0, '+': 1, '-': 0 }

/** Sets up the kernel's filters that need nothing but one record. */
export function newRecordFilter(
  kernel: Kernel,
  filters: ReadFilters,
  { lengths, indices, firstReference = 0 }: HeaderMatch,
  regions: readonly Interval[],
): Address {
  const header = kernel.allocate(8 * lengths.length)
  const words = kernel.words().subarray(header / 4)
  lengths.forEach((length, i) => {
    words[2 * i] = indices[i]!
    words[2 * i + 1] = length
  })
  const refusedFlags =
    (filters.secondary ? 0 : FLAG.secondary) |
    (filters.supplementary ? 0 : FLAG.supplementary) |
    (filters.qcFailed ? 0 : FLAG.qcFailed) |
    (filters.duplicates ? 0 : FLAG.duplicate)
  const filter = kernel.call.newRecordFilter(
    header,
    refusedFlags,
    filters.minMapq,
    Math.min(filters.minLength, LARGEST_WORD),
    Math.min(filters.maxLength ?? Infinity, LARGEST_WORD),
  )
  kernel.call.setFirstReference(firstReference)
  kernel.call.setStrandRules(
    filter,
    LIBRARIES[filters.library],
    REFUSED[filters.orientation],
    REFUSED[filters.strand],
  )
  for (const { reference, start, end } of withMargin(regions))
    kernel.call.addRegion(filter, reference, start, Math.min(end, LARGEST_WORD))
  return filter
}
