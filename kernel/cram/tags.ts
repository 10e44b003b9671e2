import { ByteList, spend } from './arena'
import { Encoding } from './encodings'
import { Fault, refuse } from './host'
import { Series, Slice } from './slice'

/** "CGBI", as a word. */
const LONG_CIGAR_TAG = 0x49424743
const TEXT_TYPE = 0x5a
const HEX_TYPE = 0x48

/**
 * Gathers a record's tags in BAM's encoding. Both of the slice's tables start with the offset of each entry and of their end.
 * An entry of `readGroups` is a whole RG tag. One of `tagLists` has two words for each tag that must be read: its name
 * and type, or 0 if nobody wants it, and its `Encoding`.
 */
export class TagReader {
  bytes: ByteList = new ByteList()

  constructor(private slice: Slice) {}

  read(readGroup: u32): void {
    const slice = this.slice
    this.bytes.size = 0
    const list = <u32>slice.of(Series.TagList).integer()
    if (list >= slice.tagListCount) refuse(Fault.ImpossibleValue)
    const offsets = slice.tagLists + 4 * list
    const end = slice.tagLists + load<u32>(offsets, 4)
    for (let tag = slice.tagLists + load<u32>(offsets); tag < end; tag += 8) {
      this.readTag(load<u32>(tag), load<Encoding>(tag, 4))
    }
    if (readGroup >= slice.readGroupCount) return
    const start = load<u32>(slice.readGroups + 4 * readGroup)
    this.bytes.append(slice.readGroups + start, load<u32>(slice.readGroups + 4 * readGroup, 4) - start)
  }

  /** For a CIGAR with more operations than its field can count (SAM specification, section 4.2.2). */
  addLongCigar(cigar: ByteList): void {
    const tag = this.bytes.extend(8)
    store<u32>(tag, LONG_CIGAR_TAG)
    store<u32>(tag, cigar.size >> 2, 4)
    this.bytes.append(cigar.start, cigar.size)
  }

  private readTag(nameAndType: u32, encoding: Encoding): void {
    const value = encoding.array()
    const size = encoding.arraySize
    if (nameAndType === 0) {
      spend(size + 3)
      return
    }
    store<u32>(this.bytes.extend(3), nameAndType)
    this.bytes.append(value, size)
    const type = nameAndType >> 16
    const isOpen =
      (type === TEXT_TYPE || type === HEX_TYPE) && (size === 0 || load<u8>(value + size - 1) !== 0)
    if (isOpen) store<u8>(this.bytes.extend(1), 0)
  }
}
