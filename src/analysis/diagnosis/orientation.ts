// What the records' flags and introns say about strands.
import { BASE_CODES, OTHER_BASE } from '../../core/bases.js'
import { CHANGE, letterAt, type ReadSample } from '../../core/read-sample.js'
import { positionKey } from './position-index.js'

export const FLAG = { paired: 0x1, reverse: 0x10, second: 0x80 } as const

/** A longer reference may hold several genes, and is judged in bins. */
const LONGEST_LOCUS = 5000
const LOCUS_BIN = 1000
/** No transcript or RNA virus is much longer, so a longer reference is taken for a chromosome. */
export const LONGEST_RNA = 120_000
/** Shares are known to about 1% from this many records. */
const RECORDS_LOOKED_AT = 4000
const INTRONS_LOOKED_AT = 500
const CHANGES_LOOKED_AT = 2000

/** Whether read 1 of the record's fragment lies on the reference's reverse strand. */
export function isFirstReverse(flag: number): boolean {
  const isSecond = (flag & FLAG.paired) !== 0 && (flag & FLAG.second) !== 0
  return ((flag & FLAG.reverse) !== 0) !== isSecond
}

export function isAOrC(baseCode: number): boolean {
  return baseCode < 2
}

export interface Orientation {
  /** The records that were looked at. */
  records: number
  /** The share of them whose read 1 is on the reverse strand. */
  reverseShare: number
  /** The share of them on references too long to be one RNA. */
  chromosomeShare: number
  /** The share of a locus's reads that run against the rest: 0 if stranded, a half if not. NaN if no locus has two. */
  minorityShare: number
  /** How many independent records that share rests on. */
  compared: number
}

/** A group is a run of records that were sampled together and start together, and so may be sorted by strand. */
interface Locus {
  forward: number
  reverse: number
  groups: number
  groupForward: number
  groupReverse: number
  groupWindow: number
  groupStart: number
  /** Pairs of records from different groups, and those of them that disagree. */
  pairs: number
  opposedPairs: number
}

function addToLocus(locus: Locus, window: number, start: number, isReverse: boolean): void {
  if (window !== locus.groupWindow || start !== locus.groupStart) {
    locus.groups++
    locus.groupForward = 0
    locus.groupReverse = 0
    locus.groupWindow = window
    locus.groupStart = start
  }
  const otherForward = locus.forward - locus.groupForward
  const otherReverse = locus.reverse - locus.groupReverse
  locus.pairs += otherForward + otherReverse
  locus.opposedPairs += isReverse ? otherForward : otherReverse
  if (isReverse) {
    locus.reverse++
    locus.groupReverse++
  } else {
    locus.forward++
    locus.groupForward++
  }
}

function emptyLocus(): Locus {
  const counts = { forward: 0, reverse: 0, groups: 0, groupForward: 0, groupReverse: 0 }
  return { ...counts, groupWindow: -1, groupStart: -1, pairs: 0, opposedPairs: 0 }
}

export function measureOrientation(samples: readonly ReadSample[]): Orientation {
  // Mates always agree, so reads 1 and reads 2 are compared only among themselves.
  const lociByMate = [new Map<number, Locus>(), new Map<number, Locus>()]
  let looked = 0
  let reverse = 0
  let onChromosomes = 0
  for (const { records, references } of samples) {
    // An odd step meets both mates where they alternate.
    const step = Math.floor((records.flag.length * samples.length) / RECORDS_LOOKED_AT) | 1
    for (let record = 0; record < records.flag.length; record += step) {
      const flag = records.flag[record]!
      const reference = records.reference[record]!
      const start = records.start[record]!
      const length = references.lengths[reference]!
      const bin = length > LONGEST_LOCUS ? Math.floor(start / LOCUS_BIN) : 0
      const key = bin === 0 ? -reference - 1 : positionKey(reference, bin)
      const loci = lociByMate[flag & FLAG.second ? 1 : 0]!
      let locus = loci.get(key)
      if (!locus) loci.set(key, (locus = emptyLocus()))
      addToLocus(locus, records.window[record]!, start, isFirstReverse(flag))
      looked++
      if (isFirstReverse(flag)) reverse++
      if (length > LONGEST_RNA) onChromosomes++
    }
  }

  let opposed = 0
  let weight = 0
  let compared = 0
  for (const loci of lociByMate) {
    let comparedOfMate = 0
    for (const locus of loci.values()) {
      if (locus.pairs === 0) continue
      const others = locus.forward + locus.reverse - 1
      opposed += (others * locus.opposedPairs) / locus.pairs
      weight += others
      comparedOfMate += locus.groups - 1
    }
    compared = Math.max(compared, comparedOfMate)
  }
  // Two reads disagree with chance 2m(1 − m), where m is the minority's share.
  const minorityShare = (1 - Math.sqrt(Math.max(0, 1 - (2 * opposed) / weight))) / 2
  return {
    records: looked,
    reverseShare: reverse / looked,
    chromosomeShare: onChromosomes / looked,
    minorityShare,
    compared,
  }
}

/** Introns that read GU…AG along read 1, and against it. */
export interface SpliceMotifs {
  along: number
  against: number
  /** Introns for each record. */
  frequency: number
}

function twoLetters(sample: ReadSample, reference: number, position: number): string {
  const letters = [letterAt(sample, reference, position), letterAt(sample, reference, position + 1)]
  return String.fromCharCode(...letters).toUpperCase()
}

export function countSpliceMotifs(samples: readonly ReadSample[]): SpliceMotifs {
  const motifs = { along: 0, against: 0, frequency: 0 }
  for (const sample of samples) {
    const { records, introns } = sample
    const step = Math.ceil((introns.start.length * samples.length) / INTRONS_LOOKED_AT)
    motifs.frequency += introns.start.length / Math.max(1, records.flag.length) / samples.length
    for (let intron = 0, record = 0; intron < introns.start.length; intron += step) {
      while (records.firstIntron[record + 1]! <= intron) record++
      const reference = records.reference[record]!
      const first = twoLetters(sample, reference, introns.start[intron]!)
      const motif = first + twoLetters(sample, reference, introns.end[intron]! - 2)
      if (motif !== 'GTAG' && motif !== 'CTAC') continue
      if ((motif === 'CTAC') === isFirstReverse(records.flag[record]!)) motifs.along++
      else motifs.against++
    }
  }
  return motifs
}

/** Mismatches at the A and C of read 1's strand, and at its G and U. They are equal in an unstranded library. */
export function countMismatchesAlongRead(samples: readonly ReadSample[]): { atAC: number; atGU: number } {
  const counts = { atAC: 0, atGU: 0 }
  for (const sample of samples) {
    const { records, changes } = sample
    const step = Math.ceil((changes.kind.length * samples.length) / CHANGES_LOOKED_AT)
    for (let change = 0, record = 0; change < changes.kind.length; change += step) {
      while (records.firstChange[record + 1]! <= change) record++
      const base = BASE_CODES[letterAt(sample, records.reference[record]!, changes.position[change]!)]!
      if (changes.kind[change] !== CHANGE.mismatch || base === OTHER_BASE) continue
      if (isAOrC(base) !== isFirstReverse(records.flag[record]!)) counts.atAC++
      else counts.atGU++
    }
  }
  return counts
}
