// Whether read 1 has the RNA's sense. docs/methods/diagnosis.md gives the reasons for the thresholds.
import type { Chemistry } from '../../../core/diagnosis.js'
import type { ReadSample } from '../../../core/read-sample.js'
import { formatCount, formatPercent } from '../../../core/wording.js'
import {
  countMismatchesAlongRead,
  countSpliceMotifs,
  measureOrientation,
  type Orientation,
} from '../orientation.js'

/** Twenty reads of an unstranded library look stranded once in 2,500 times. */
export const FEWEST_COMPARED = 20
/** Stranded kits leak a few percent, and genes overlap. Unstranded libraries are near a half, but may lean. */
export const MOST_MINORITY_IF_STRANDED = 0.12
export const LEAST_MINORITY_IF_UNSTRANDED = 0.3
/** A sign of the sense counts if this share of it agrees. */
const CLEAR_MAJORITY = 0.88
const FEWEST_INTRONS = 10
/** Aligners find a few false introns in any library, and favour the usual motifs when they do. */
const LEAST_INTRON_FREQUENCY = 0.01
/** A library with up to 70% of its reads one way cannot put this share of DMS's mismatches on one side of read 1. */
const ONE_SIDED_MISMATCHES = 0.72
const FEWEST_MISMATCHES = 200

/** Whether the RNA is the opposite of the strand on which the reads were counted, and a sentence on how that is known. */
export interface Sense {
  isOpposite: boolean
  basis: string
}

export interface Strandedness {
  /** Null if the reads leave it open. */
  isStranded: boolean | null
  evidence: string
  orientation: Orientation
  /** From splice motifs, relative to read 1. */
  spliceSense: Sense | null
}

function senseOfIntrons(samples: readonly ReadSample[]): Sense | null {
  const { along, against, frequency } = countSpliceMotifs(samples)
  const most = Math.max(along, against)
  if (
    frequency < LEAST_INTRON_FREQUENCY ||
    most < Math.max(FEWEST_INTRONS, CLEAR_MAJORITY * (along + against))
  )
    return null
  const isOpposite = against > along
  const share = formatPercent(most / (along + against))
  return {
    isOpposite,
    basis: `The sense rests on splicing: ${share} of the introns with a motif run from GU to AG ${isOpposite ? 'against' : 'along'} read 1.`,
  }
}

function hasOneSidedMismatches(samples: readonly ReadSample[]): boolean {
  const { atAC, atGU } = countMismatchesAlongRead(samples)
  return atAC + atGU >= FEWEST_MISMATCHES && Math.max(atAC, atGU) > ONE_SIDED_MISMATCHES * (atAC + atGU)
}

export function findStrandedness(samples: readonly ReadSample[]): Strandedness {
  const orientation = measureOrientation(samples)
  const { minorityShare, compared } = orientation
  const spliceSense = senseOfIntrons(samples)
  const finding = (isStranded: boolean | null, evidence: string): Strandedness => ({
    isStranded,
    evidence,
    orientation,
    spliceSense,
  })
  if (compared < FEWEST_COMPARED)
    return finding(
      null,
      `Too few sampled reads share a locus to tell their strand: ${formatCount(compared)}.`,
    )
  const agreeing = `Within a locus, read 1 runs the same way in ${formatPercent(1 - minorityShare)} of the fragments`
  if (minorityShare <= MOST_MINORITY_IF_STRANDED) return finding(true, `${agreeing}.`)
  if (spliceSense || hasOneSidedMismatches(samples))
    return finding(
      true,
      `${agreeing}, but the two ways are different RNAs, by their ${spliceSense ? 'introns' : 'mismatches'}.`,
    )
  if (minorityShare >= LEAST_MINORITY_IF_UNSTRANDED)
    return finding(false, `${agreeing}, so it may have either sense.`)
  return finding(
    null,
    `${agreeing}, which is too few for a stranded library and too many for an unstranded one.`,
  )
}

/** Where nothing in the reads tells, a FASTA of transcripts is taken to hold the RNAs themselves. */
export function assumedSense({ reverseShare, chromosomeShare }: Orientation): Sense | null {
  if (chromosomeShare > 0.5 || Math.max(reverseShare, 1 - reverseShare) < CLEAR_MAJORITY) return null
  const isOpposite = reverseShare > 0.5
  const share = formatPercent(isOpposite ? reverseShare : 1 - reverseShare)
  return {
    isOpposite,
    basis:
      `It lies on the FASTA's ${isOpposite ? 'reverse' : 'forward'} strand in ${share}. ` +
      'The sense rests on taking the FASTA for the RNA itself, since nothing in the reads tells.',
  }
}

/** `sense` is relative to read 1 if the library is stranded, and otherwise to the FASTA. */
export function findLibrary(
  { isStranded, evidence }: Strandedness,
  sense: Sense | null,
): Chemistry['library'] {
  if (isStranded === null) return { value: null, evidence }
  if (!isStranded) {
    const side = sense?.isOpposite ? ` The RNA is the reverse complement of the FASTA. ${sense.basis}` : ''
    return { value: 'unstranded', evidence: evidence + side }
  }
  if (sense)
    return { value: sense.isOpposite ? 'reverse' : 'forward', evidence: `${evidence} ${sense.basis}` }
  const open =
    'So the library is stranded, but the RNA may be on either strand of the FASTA, and no introns, stops or marks of DMS tell which.'
  return { value: null, evidence: `${evidence} ${open}` }
}
