// What the aligner's results say of a sample. The checks name no file, since they are cached by content.
import type { PlacementCounts } from '../../core/alignment.js'
import { type Check, judged } from '../../core/checks.js'
import { formatCount, roughPercent } from '../../core/wording.js'

/** Of one shard or one sample. A pair is two reads. */
export interface AlignmentTotals {
  reads: number
  /** Reads without bases, and their mates. */
  empty: number
  tooShort: number
  adapterTrimmed: number
  aligned: number
  /** Aligned reads that fit several places about equally well, and those for which a single base decided. */
  ambiguous: number
  narrow: number
  /** Pairs of which both mates aligned, and those among them on opposite strands of one reference. */
  alignedPairs: number
  facingPairs: number
}

export const NO_TOTALS: AlignmentTotals = {
  reads: 0,
  empty: 0,
  tooShort: 0,
  adapterTrimmed: 0,
  aligned: 0,
  ambiguous: 0,
  narrow: 0,
  alignedPairs: 0,
  facingPairs: 0,
}

const FEWEST_ALIGNED = { warn: 0.5, fail: 0.1 }
/** Files that are no mates give a half at most: none on an amplicon, and a half if the library is not stranded. */
const FEWEST_FACING = { warn: 0.85, fail: 0.6 }
const FEWEST_SURELY_PLACED = 0.8
/** With more ambiguous reads, next to nothing is left to count. */
const MOST_AMBIGUOUS = 0.9

/** One RNA may be a small share of a deep run, so a sample is refused only if its aligned reads are also few. */
const HOPELESS = { share: 0.01, reads: 1000 }

export function addTotals(a: AlignmentTotals, b: Partial<AlignmentTotals>): AlignmentTotals {
  const sum = { ...a }
  for (const name of Object.keys(NO_TOTALS) as (keyof AlignmentTotals)[]) sum[name] += b[name] ?? 0
  return sum
}

export function isHopeless({ reads, aligned }: AlignmentTotals): boolean {
  return aligned < HOPELESS.share * reads && aligned < HOPELESS.reads
}

/** Whether trimming lost more reads than the aligner did. */
export function isMostlyTooShort({ reads, empty, tooShort, aligned }: AlignmentTotals): boolean {
  return 2 * (empty + tooShort) > reads - aligned
}

export const TOO_SHORT_CAUSE =
  'Most of the others were too short once adapters and UMIs were cut, as adapter dimers are. ' +
  'Check the size of the library, and alignment.adapters and alignment.umi.'

const OTHER_RNA_CAUSE =
  'Most of the others fit nothing in the FASTA. That is expected if it holds only some of the RNA in the sample. ' +
  'Otherwise check that it is the right FASTA and the right sample.'

function verdictOf(value: number, fewest: { warn: number; fail: number }): Check['verdict'] {
  return value < fewest.fail ? 'fail' : value < fewest.warn ? 'warn' : 'pass'
}

function alignedCheck(totals: AlignmentTotals): Check {
  const value = totals.aligned / totals.reads
  return judged(
    {
      name: 'readsAligned',
      verdict: verdictOf(value, FEWEST_ALIGNED),
      value,
      threshold: FEWEST_ALIGNED.warn,
      message: `${roughPercent(value)} of ${formatCount(totals.reads)} reads aligned.`,
    },
    isMostlyTooShort(totals) ? TOO_SHORT_CAUSE : OTHER_RNA_CAUSE,
  )
}

function pairsCheck({ alignedPairs, facingPairs }: AlignmentTotals): Check {
  const value = facingPairs / alignedPairs
  return judged(
    {
      name: 'pairsAligned',
      verdict: verdictOf(value, FEWEST_FACING),
      value,
      threshold: FEWEST_FACING.warn,
      message: `In ${roughPercent(value)} of ${formatCount(alignedPairs)} aligned pairs, the mates lie on opposite strands of one reference.`,
    },
    'The files may be no mates although their reads have the same names, or the FASTA has sequences so alike that mates ' +
      'go to different ones. Give single reads as {"r1": [FILE]}, and align to one copy of each sequence.',
  )
}

/** Whether the reads can tell the references apart. */
export function placementCheck({ aligned, ambiguous, narrow }: PlacementCounts): Check {
  const value = 1 - (ambiguous + narrow) / aligned
  return judged(
    {
      name: 'readsPlaced',
      verdict: ambiguous > MOST_AMBIGUOUS * aligned ? 'fail' : value < FEWEST_SURELY_PLACED ? 'warn' : 'pass',
      value,
      threshold: FEWEST_SURELY_PLACED,
      message:
        `${roughPercent(ambiguous / aligned)} of the aligned reads fit several places about equally well, ` +
        `and for ${roughPercent(narrow / aligned)} a single base decided.`,
    },
    'The reads cannot tell some references apart. Ambiguous reads have a MAPQ below 10, and a mutation that makes a read look ' +
      'like another reference is lost or misplaced, so rates are too low where references differ. Remove duplicate ' +
      'references, or read barcodes that differ in at least 3 bases.',
  )
}

export function alignmentChecks(totals: AlignmentTotals): Check[] {
  return [
    alignedCheck(totals),
    placementCheck(totals),
    ...(totals.alignedPairs > 0 ? [pairsCheck(totals)] : []),
  ]
}
