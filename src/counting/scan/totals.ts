// What the kernel counts of a scan, beside the tallies. The totals of a file's parts add up to those of the file.
import type { ReadLedger } from '../../core/counts.js'
import type { UmiRepeats } from '../umi/umi-sample.js'
import type { Address, Kernel } from './kernel.js'
import { DROP_REASONS } from './record-filter.js'

// The sums for one reference. kernel/layout.ts has the same numbers.
const FIT_BASES = 0
const FIT_MISMATCHES = 1
const FIT_ONE_KIND = 2
const FIT_FOREIGN_READS = 3
const FIT_FOREIGN_BASES = 4
const FIT_TRIED_READS = 5
const FIT_SHIFT = 6
const FIT_SHIFTED_READS = 7
const FIT_FIELDS = 8

/** For reads 1, and for reads 2. */
type ByMate = [first: number, last: number]

export interface ScanTotals {
  seen: number
  /** By the scanner's own filters, in the order of `DROP_REASONS`. */
  filtered: number[]
  /** By the reason that a tally gave. */
  refused: Record<string, number>
  /** Of the records that passed the filters, those flagged as duplicates and those that sought a mate. */
  duplicates: number
  mateSeekers: number
  /** Records that found no mate, and at most how many the filters left without one. */
  unmatched: ByMate
  parted: ByMate
  /** How the reads fit each reference, for `fitOf`. It is empty if the scan read no bases. */
  fits: Float64Array
  /** From the first part that has UMIs in its names. */
  umiRepeats: UmiRepeats
}

/** How the records on one reference compare with its bases. Base qualities play no part. */
export interface FitSums {
  /** Aligned bases that are no N, either in the read or in the FASTA. */
  bases: number
  mismatches: number
  /** In the reads with many mismatches, those of each read's commonest substitution. */
  mismatchesOfOneKind: number
  /** Reads that differ from the FASTA by more than any aligner accepts, and their bases. */
  foreignReads: number
  foreignBases: number
  /** How much further on in the FASTA most of the foreign reads fit. 0 if they fit nowhere near. */
  shift: number
}

export function readTotals(
  kernel: Kernel,
  assembler: Address,
  refused: Record<string, number>,
): Omit<ScanTotals, 'umiRepeats'> {
  const { call, sequences } = kernel
  const fitCount = FIT_FIELDS * (sequences?.names.length ?? 0)
  const fitAddress = call.referenceFits(assembler) >>> 0
  return {
    seen: call.recordsSeen(assembler),
    filtered: DROP_REASONS.map((_, reason) => call.recordsDropped(reason)),
    refused,
    duplicates: call.keptDuplicates(assembler),
    mateSeekers: call.mateSeekers(assembler),
    unmatched: [call.unmatchedMates(assembler, false), call.unmatchedMates(assembler, true)],
    parted: [call.partedMates(assembler, false), call.partedMates(assembler, true)],
    fits: new Float64Array(kernel.words().buffer, fitAddress, fitCount).slice(),
  }
}

/** As within a scan, the first shift that was found stands, and only the reads that agree with it count for it. */
function summedFits(one: Float64Array, other: Float64Array): Float64Array {
  const sums = one.map((value, i) => value + other[i]!)
  for (let at = 0; at < sums.length; at += FIT_FIELDS) {
    const shift = one[at + FIT_SHIFT]!
    if (shift === 0) continue
    sums[at + FIT_SHIFT] = shift
    if (other[at + FIT_SHIFT] !== shift) sums[at + FIT_SHIFTED_READS] = one[at + FIT_SHIFTED_READS]!
  }
  return sums
}

export function summedTotals(one: ScanTotals, other: ScanTotals): ScanTotals {
  const refused = { ...one.refused }
  for (const [reason, count] of Object.entries(other.refused))
    refused[reason] = (refused[reason] ?? 0) + count
  return {
    seen: one.seen + other.seen,
    filtered: one.filtered.map((count, reason) => count + other.filtered[reason]!),
    refused,
    duplicates: one.duplicates + other.duplicates,
    mateSeekers: one.mateSeekers + other.mateSeekers,
    unmatched: [one.unmatched[0] + other.unmatched[0], one.unmatched[1] + other.unmatched[1]],
    parted: [one.parted[0] + other.parted[0], one.parted[1] + other.parted[1]],
    fits: summedFits(one.fits, other.fits),
    umiRepeats: one.umiRepeats[0] > 0 ? one.umiRepeats : other.umiRepeats,
  }
}

export function ledgerOf({ seen, filtered, refused }: ScanTotals): ReadLedger {
  const byReason = { ...refused }
  DROP_REASONS.forEach((reason, i) => (byReason[reason] = (byReason[reason] ?? 0) + filtered[i]!))
  const dropped = Object.entries(byReason)
    .filter(([, count]) => count > 0)
    .sort(([a], [b]) => (a < b ? -1 : 1))
  const used = dropped.reduce((left, [, count]) => left - count, seen)
  return { seen, used, dropped: Object.fromEntries(dropped) }
}

/** Null if the reference has no reads. */
export function fitOf({ fits }: ScanTotals, reference: number): FitSums | null {
  const at = FIT_FIELDS * reference
  if (fits[at + FIT_BASES] === 0) return null
  const isShifted = 2 * fits[at + FIT_SHIFTED_READS]! > fits[at + FIT_TRIED_READS]!
  return {
    bases: fits[at + FIT_BASES]!,
    mismatches: fits[at + FIT_MISMATCHES]!,
    mismatchesOfOneKind: fits[at + FIT_ONE_KIND]!,
    foreignReads: fits[at + FIT_FOREIGN_READS]!,
    foreignBases: fits[at + FIT_FOREIGN_BASES]!,
    shift: isShifted ? fits[at + FIT_SHIFT]! : 0,
  }
}
