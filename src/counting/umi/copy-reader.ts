import { BASE_CODES, OTHER_BASE } from '../../core/bases.js'
import { indexByName, type ReferenceList, type Sequences } from '../../core/references.js'
import { basesOffset, CIGAR, cigarOffset, FIELD, FLAG, flagOf, tagsOffset } from '../../formats/bam/record.js'
import { findTag, tagCode } from '../../formats/bam/tags.js'
import type { ReadFilters } from '../options.js'
import { expectsMate, numberInName } from '../records/mate-names.js'
import { COPY, COPY_WORDS, MARK, NO_RECORD, SHAPE } from './copy.js'
import { copyWords, mixed } from './rows.js'
import { UMI_WORDS, UmiReader, type UmiState } from './umi-reader.js'

/** The read filters that may keep one copy of a molecule and drop another, and those of further alignments. */
export type CopyFilters = Pick<
  ReadFilters,
  | 'minMapq'
  | 'minLength'
  | 'maxLength'
  | 'maxEdits'
  | 'secondary'
  | 'supplementary'
  | 'duplicates'
  | 'qcFailed'
>

const LONG_CIGAR_TAG = tagCode('CG')
const FURTHER_ALIGNMENT = FLAG.secondary | FLAG.supplementary

// Sets of CIGAR operations, a bit for each.
const ALIGNED = (1 << CIGAR.match) | (1 << CIGAR.equal) | (1 << CIGAR.different)
const CLIPS = (1 << CIGAR.softClip) | (1 << CIGAR.hardClip)
const INDELS = (1 << CIGAR.insertion) | (1 << CIGAR.deletion)
const ON_REFERENCE = ALIGNED | (1 << CIGAR.deletion) | (1 << CIGAR.skip)
const IN_READ = ALIGNED | (1 << CIGAR.insertion) | (1 << CIGAR.softClip)

/** False for a record that the scan drops whatever its UMI: one that is unmapped, or a further alignment that does not count. */
export function takesPart(view: DataView, at: number, { secondary, supplementary }: CopyFilters): boolean {
  const refused = FLAG.unmapped | (secondary ? 0 : FLAG.secondary) | (supplementary ? 0 : FLAG.supplementary)
  if (flagOf(view, at) & refused) return false
  return view.getInt32(at + FIELD.reference, true) >= 0 && view.getInt32(at + FIELD.position, true) >= 0
}

/** Makes a copy of one record that takes part. */
export class CopyReader {
  readonly copy = new Int32Array(COPY_WORDS)
  umiState: UmiState = 'missing'
  private readonly umis: UmiReader
  private readonly refusedFlags: number
  private readonly fastaIndices: (number | undefined)[]
  // The CIGAR of the record that is being read.
  private cigarStart = 0
  private cigarEnd = 0
  private leftClip = 0
  private rightClip = 0
  private span = 0
  private alignedBases = 0
  private indelBases = 0

  constructor(
    source: string,
    private readonly filters: CopyFilters,
    private readonly header: ReferenceList,
    private readonly sequences: Sequences | undefined,
  ) {
    this.umis = new UmiReader(source)
    this.refusedFlags = (filters.qcFailed ? 0 : FLAG.qcFailed) | (filters.duplicates ? 0 : FLAG.duplicate)
    const indices = indexByName(sequences ?? { names: [] })
    this.fastaIndices = header.names.map((name, i) => {
      const index = indices.get(name)
      return index !== undefined && sequences!.lengths[index] === header.lengths[i] ? index : undefined
    })
  }

  read(view: DataView, at: number, serial: number): void {
    const { copy } = this
    const flag = flagOf(view, at)
    const reference = view.getInt32(at + FIELD.reference, true)
    const start = view.getInt32(at + FIELD.position, true)
    this.measureCigar(view, at)
    const isLast = (flag & (FLAG.paired | FLAG.first | FLAG.last)) === (FLAG.paired | FLAG.last)
    const isReverse = (flag & FLAG.reverse) !== 0
    const end = isReverse ? start + this.span + this.rightClip : start - this.leftClip
    copy[COPY.reference] = reference
    copy[COPY.firstEnd] = isLast ? 0 : end
    copy[COPY.lastEnd] = isLast ? end : 0
    if (isLast) copy[COPY.shape] = SHAPE.last | (isReverse ? SHAPE.lastReverse : 0)
    else copy[COPY.shape] = SHAPE.first | (isReverse ? SHAPE.firstReverse : 0)
    copy[COPY.firstRecord] = isLast ? NO_RECORD : serial
    copy[COPY.lastRecord] = isLast ? serial : NO_RECORD
    this.umiState = this.umis.read(view, at)
    copyWords(this.umis.words, 0, copy, COPY.umi, UMI_WORDS)
    copy[COPY.marks] =
      numberInName(view, at) |
      (expectsMate(view, at) ? MARK.seeksMate : 0) |
      (flag & FURTHER_ALIGNMENT ? MARK.followsPrimary : 0) |
      (this.umiState === 'found' ? 0 : MARK.lacksUmi)
    copy[COPY.passing] = Number((flag & this.refusedFlags) === 0 && this.passes(view, at, reference, start))
    this.hash(view, at)
  }

  private measureCigar(view: DataView, at: number): void {
    this.cigarStart = cigarOffset(view, at)
    this.cigarEnd = basesOffset(view, at)
    // A CIGAR that is too long for its field is in a tag, and the field then has a clip and a skip.
    if (this.cigarEnd - this.cigarStart === 8 && (view.getUint8(this.cigarStart + 4) & 15) === CIGAR.skip) {
      const typeAt = findTag(view, at, LONG_CIGAR_TAG)
      if (typeAt >= 0 && view.getUint16(typeAt, true) === tagCode('BI')) {
        this.cigarStart = typeAt + 6
        this.cigarEnd = this.cigarStart + 4 * view.getUint32(typeAt + 2, true)
      }
    }
    this.leftClip = this.rightClip = this.span = this.alignedBases = this.indelBases = 0
    for (let i = this.cigarStart; i < this.cigarEnd; i += 4) {
      const word = view.getUint32(i, true)
      const operation = 1 << (word & 15)
      const length = word >>> 4
      if (operation & CLIPS && this.span === 0) this.leftClip += length
      else if (operation & CLIPS) this.rightClip += length
      if (operation & ON_REFERENCE) this.span += length
      if (operation & ALIGNED) this.alignedBases += length
      if (operation & INDELS) this.indelBases += length
    }
  }

  /** Foretells the filters of kernel/record-filter.ts, which the scan applies afterwards. */
  private passes(view: DataView, at: number, reference: number, start: number): boolean {
    const { minMapq, minLength, maxLength, maxEdits } = this.filters
    const length = view.getInt32(at + FIELD.sequenceLength, true)
    if (this.alignedBases === 0 || start + this.span > this.header.lengths[reference]!) return false
    if (view.getUint8(at + FIELD.mapq) < minMapq) return false
    if (length === 0 || length < minLength || (maxLength !== null && length > maxLength)) return false
    if (maxEdits === null || this.alignedBases + this.indelBases <= maxEdits) return true
    return this.indelBases + this.mismatches(view, at, reference, start, length) <= maxEdits
  }

  /** A FASTA or a CIGAR that does not fit gives none. The scan reports those. */
  private mismatches(view: DataView, at: number, reference: number, start: number, length: number): number {
    const fastaIndex = this.fastaIndices[reference]
    if (fastaIndex === undefined) return 0
    const bases = basesOffset(view, at)
    let count = 0
    let position = start
    let index = 0
    for (let i = this.cigarStart; i < this.cigarEnd; i += 4) {
      const word = view.getUint32(i, true)
      const operation = 1 << (word & 15)
      const size = word >>> 4
      if (operation & ALIGNED && index + size <= length) {
        const letters = this.sequences!.read(fastaIndex, position, position + size)
        for (let j = 0; j < size; j++) {
          const nibble = (view.getUint8(bases + ((index + j) >> 1)) >> ((index + j) & 1 ? 0 : 4)) & 15
          const expected = BASE_CODES[letters[j]!]!
          // The nibble 0 stands for the reference's own base.
          if (expected !== OTHER_BASE && nibble !== 0 && nibble !== 1 << expected) count++
        }
      }
      if (operation & ON_REFERENCE) position += size
      if (operation & IN_READ) index += size
    }
    return count
  }

  private hash(view: DataView, at: number): void {
    const { copy } = this
    const cigar = cigarOffset(view, at)
    const stemEnd = cigar - 1 - (copy[COPY.marks]! & MARK.number ? 1 : 0)
    let one = 0
    let other = 1
    for (let i = at + FIELD.name; i < stemEnd; i += 4) {
      const word = wordBefore(view, i, stemEnd)
      one = mixed(one, word)
      other = mixed(Math.imul(other, 0x85ebca6b) + one, word)
    }
    copy[COPY.name] = mixed(one, other)
    copy[COPY.name + 1] = other
    let content = mixed(mixed(one, view.getInt32(at + FIELD.position, true)), flagOf(view, at))
    for (let i = cigar, end = tagsOffset(view, at); i < end; i += 4)
      content = mixed(content, wordBefore(view, i, end))
    copy[COPY.content] = content
  }
}

/** The word at `at`, without its bytes from `end` on. */
function wordBefore(view: DataView, at: number, end: number): number {
  const word = view.getInt32(at, true)
  return at + 4 <= end ? word : word & ((1 << (8 * (end - at))) - 1)
}
