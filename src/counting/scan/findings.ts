// What a scan notices about its file, whatever it tallies. src/analysis/scans turns it into checks.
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

export type DropReason = (typeof DROP_REASONS)[number]

/** How the records on one reference compare with its bases. Base qualities play no part. */
export interface ReferenceFit {
  name: string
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

export interface ScanFindings {
  seen: number
  /** How many records each of the scanner's own filters dropped, in the order in which they apply. */
  dropped: [DropReason, number][]
  /** Records flagged as duplicates that passed the filters. */
  duplicates: number
  /** Paired records that sought their mates, and those that found none although no filter can have dropped it. */
  mates: { sought: number; lostByFirst: number; lostByLast: number }
  /** The references that have reads. Null if the scan read no bases. */
  references: ReferenceFit[] | null
}

function referenceFits(kernel: Kernel, assembler: Address, names: readonly string[]): ReferenceFit[] {
  const address = kernel.call.referenceFits(assembler) >>> 0
  const sums = new Float64Array(kernel.words().buffer, address, FIT_FIELDS * names.length)
  const fits: ReferenceFit[] = []
  for (let reference = 0, at = 0; reference < names.length; reference++, at += FIT_FIELDS) {
    if (sums[at + FIT_BASES] === 0) continue
    const isShifted = 2 * sums[at + FIT_SHIFTED_READS]! > sums[at + FIT_TRIED_READS]!
    fits.push({
      name: names[reference]!,
      bases: sums[at + FIT_BASES]!,
      mismatches: sums[at + FIT_MISMATCHES]!,
      mismatchesOfOneKind: sums[at + FIT_ONE_KIND]!,
      foreignReads: sums[at + FIT_FOREIGN_READS]!,
      foreignBases: sums[at + FIT_FOREIGN_BASES]!,
      shift: isShifted ? sums[at + FIT_SHIFT]! : 0,
    })
  }
  return fits
}

export function readFindings(kernel: Kernel, assembler: Address): ScanFindings {
  const { call, sequences } = kernel
  return {
    seen: call.recordsSeen(assembler),
    dropped: DROP_REASONS.map((reason, i) => [reason, call.recordsDropped(i)]),
    duplicates: call.keptDuplicates(assembler),
    mates: {
      sought: call.mateSeekers(assembler),
      lostByFirst: call.lostMates(assembler, false),
      lostByLast: call.lostMates(assembler, true),
    },
    references: sequences && referenceFits(kernel, assembler, sequences.names),
  }
}
