import { FIELD, FLAG, CIGAR, recordSize } from '../../formats/bam/record.js'
import { findTag, tagEnd } from '../../formats/bam/tags.js'
import type { BlockPacker } from '../../formats/bam-writer/block-packer.js'
import { binOf, MOST_CIGAR_OPERATIONS } from '../../formats/bam-writer/encode.js'
import { GenomeRead } from './genome-read.js'
import type { Placement } from './placement.js'

const PROPER_PAIR = 0x2
const BIN_FIELD = 14
/** The tag's name, its two types and its count, and the two operations that stand in for it. */
const LONG_CIGAR_BYTES = 16

/** A nibble has a bit for each base that it may be, in the order A, C, G, T, so its complement is its reverse. */
const COMPLEMENTS = Uint8Array.from(
  { length: 16 },
  (_, nibble) => ((nibble & 1) << 3) | ((nibble & 2) << 1) | ((nibble & 4) >> 1) | (nibble >> 3),
)

/** The read had no mate on this transcript, or had one in no record of the file. */
export type MissingMate = 'elsewhere' | 'lost'

/** Writes one read as a record on each of its transcripts. */
export class RecordEncoder {
  private read = new GenomeRead()
  /** The bases, the qualities and the kept tag, as on `+` and as on `-`. Each is made when it is first needed. */
  private readonly tails = [new Uint8Array(1024), new Uint8Array(1024)]
  private readonly filledTails: (Uint8Array | undefined)[] = [undefined, undefined]

  /** `keptTag` is the code of the one tag that records keep. Others, such as MD, would be wrong on the transcript. */
  constructor(
    private readonly out: BlockPacker,
    private readonly keptTag: number | null,
  ) {}

  use(read: GenomeRead): void {
    this.read = read
    this.filledTails[0] = undefined
    this.filledTails[1] = undefined
  }

  write(transcript: number, placement: Placement, mate: Placement | MissingMate): void {
    const { out, read } = this
    const tail = (this.filledTails[Number(placement.isMirrored)] ??= this.fillTail(placement.isMirrored))
    const headBytes = FIELD.name + read.view.getUint8(read.at + FIELD.nameLength)
    const mostOperations = 3 * placement.size + 2
    const start = out.reserve(headBytes + 4 * mostOperations + tail.length + LONG_CIGAR_BYTES)
    const { bytes, view } = out
    for (let i = 0; i < headBytes; i++) bytes[start + i] = read.view.getUint8(read.at + i)
    const { position } = placement.first
    view.setInt32(start + FIELD.reference, transcript, true)
    view.setInt32(start + FIELD.position, position, true)
    view.setUint16(start + BIN_FIELD, binOf(position, placement.last.end), true)
    this.writeMateFields(start, transcript, placement, mate)

    let at = this.writeCigar(start + headBytes, placement)
    const operations = (at - start - headBytes) / 4
    const isLong = operations > MOST_CIGAR_OPERATIONS
    if (isLong) {
      at = this.writeOperation(start + headBytes, CIGAR.softClip, read.length)
      at = this.writeOperation(at, CIGAR.skip, placement.last.end - position)
    }
    view.setUint16(start + FIELD.cigarLength, isLong ? 2 : operations, true)
    bytes.set(tail, at)
    at += tail.length
    if (isLong) at = this.writeCigar(bytes.writeUInt32LE(operations, at + bytes.write('CGBI', at)), placement)
    view.setInt32(start, at - start - 4, true)
    out.commit(at)
  }

  /** A lost mate is still expected, so that the scan reports its loss. */
  private writeMateFields(
    start: number,
    transcript: number,
    own: Placement,
    mate: Placement | MissingMate,
  ): void {
    const { view } = this.out
    let { flag } = this.read
    if (own.isMirrored) flag ^= flag & FLAG.paired ? FLAG.reverse | FLAG.mateReverse : FLAG.reverse
    if (mate === 'elsewhere' && flag & FLAG.paired && this.read.isPrimary)
      flag = (flag | FLAG.mateUnmapped) & ~PROPER_PAIR
    let matePosition = mate === 'lost' ? own.first.position : -1
    let templateLength = 0
    if (typeof mate !== 'string') {
      matePosition = mate.first.position
      const span = Math.max(own.last.end, mate.last.end) - Math.min(own.first.position, matePosition)
      const lead = matePosition - own.first.position || (flag & FLAG.reverse ? -1 : 1)
      templateLength = lead > 0 ? span : -span
    }
    view.setUint16(start + FIELD.flag, flag, true)
    view.setInt32(start + FIELD.mateReference, mate === 'elsewhere' ? -1 : transcript, true)
    view.setInt32(start + FIELD.matePosition, matePosition, true)
    view.setInt32(start + FIELD.templateLength, templateLength, true)
  }

  private writeCigar(start: number, { blocks, size, first, last, isMirrored }: Placement): number {
    const { leftHardClip, rightHardClip, length } = this.read
    let at = this.writeOperation(start, CIGAR.hardClip, isMirrored ? rightHardClip : leftHardClip)
    at = this.writeOperation(at, CIGAR.softClip, first.readIndex)
    at = this.writeOperation(at, CIGAR.match, first.length)
    for (let i = 1; i < size; i++) {
      const before = blocks[i - 1]!
      const block = blocks[i]!
      at = this.writeOperation(at, CIGAR.insertion, block.readIndex - before.readEnd)
      at = this.writeOperation(at, CIGAR.deletion, block.position - before.end)
      at = this.writeOperation(at, CIGAR.match, block.length)
    }
    at = this.writeOperation(at, CIGAR.softClip, length - last.readEnd)
    return this.writeOperation(at, CIGAR.hardClip, isMirrored ? leftHardClip : rightHardClip)
  }

  private writeOperation(at: number, operation: number, length: number): number {
    if (length === 0) return at
    this.out.view.setUint32(at, length * 16 + operation, true)
    return at + 4
  }

  private fillTail(isMirrored: boolean): Uint8Array {
    const { view, at, basesStart, hasBases } = this.read
    const length = hasBases ? this.read.length : 0
    const qualitiesAt = (length + 1) >>> 1
    const tagAt = qualitiesAt + length
    const type = this.keptTag === null ? -1 : findTag(view, at, this.keptTag)
    const tagBytes = type < 0 ? 0 : tagEnd(view, type, at + recordSize(view, at)) - (type - 2)
    const source = new Uint8Array(view.buffer, view.byteOffset + basesStart, tagAt)
    if (!isMirrored && tagBytes === 0) return source

    const side = Number(isMirrored)
    if (this.tails[side]!.length < tagAt + tagBytes) this.tails[side] = new Uint8Array(2 * (tagAt + tagBytes))
    const tail = this.tails[side]!
    if (isMirrored) mirrorBases(source, length, tail)
    else tail.set(source)
    for (let i = 0; i < tagBytes; i++) tail[tagAt + i] = view.getUint8(type - 2 + i)
    return tail.subarray(0, tagAt + tagBytes)
  }
}

/** Writes the reverse complement of `length` packed bases, and then their qualities in reverse. */
function mirrorBases(source: Uint8Array, length: number, target: Uint8Array): void {
  const packedBytes = (length + 1) >>> 1
  const isOdd = (length & 1) === 1
  for (let to = 0, from = packedBytes - 1; from >= 0; to++, from--) {
    const pair = source[from]!
    const high = isOdd ? pair >>> 4 : pair & 15
    const low = !isOdd ? pair >>> 4 : from > 0 ? source[from - 1]! & 15 : 0
    target[to] = (COMPLEMENTS[high]! << 4) | COMPLEMENTS[low]!
  }
  for (let to = packedBytes, from = packedBytes + length - 1; from >= packedBytes; to++, from--)
    target[to] = source[from]!
}
