import { Bytes, PAGE_SLOT_BYTES, pageSlots, REFERENCE_PAGES } from './arena'
import { Fault, loadLetters, refuse } from './host'
import { Slice } from './slice'

const PAGE_BITS = 8
const PAGE_LETTERS = 1 << PAGE_BITS
const UNKNOWN_LETTER: u8 = 0x4e

/** A slot of the cache. Its letters follow. */
@unmanaged
class Page {
  /** One more than the reference's number, so that an unused slot matches none. */
  key: i32 = 0
  index: i32 = 0
  referenceLength: i32 = 0

  @inline
  get letters(): usize {
    return changetype<usize>(this) + PAGE_SLOT_BYTES - PAGE_LETTERS
  }

  /** Pages are small, since the reads of an unsorted file jump about, and a library of short references fits whole. */
  @inline
  static at(reference: i32, position: i32): Page {
    const index = position >> PAGE_BITS
    const slot = (<usize>(reference * 81_007 + index)) & (pageSlots - 1)
    const page = changetype<Page>(REFERENCE_PAGES + slot * PAGE_SLOT_BYTES)
    if (page.key !== reference + 1 || page.index !== index) page.load(reference, index)
    return page
  }

  load(reference: i32, index: i32): void {
    this.referenceLength = loadLetters(reference, index << PAGE_BITS, PAGE_LETTERS, this.letters)
    this.key = reference + 1
    this.index = index
  }
}

/** The host checks a reference's MD5 when it is first asked for it, so this refuses a wrong FASTA too. */
export function checkPlace(slice: Slice, reference: i32, start: i32, span: i32, readLength: i32): void {
  if (slice.embedded !== 0) return
  if (reference < 0 || start < 0) refuse(Fault.OutsideReference)
  if (start + span - readLength > Page.at(reference, start).referenceLength) refuse(Fault.OutsideReference)
}

function copyEmbedded(slice: Slice, to: usize, position: i32, count: i32): void {
  const first = position - (slice.start - 1)
  if (first < 0) refuse(Fault.OutsideReference)
  const held = max(0, min(count, <i32>slice.embeddedSize - first))
  if (held > 0) Bytes.copy(to, slice.embedded + first, held)
  if (held < count) memory.fill(to + held, UNKNOWN_LETTER, count - held)
}

/** Copies letters of a reference from a 0-based position on. It may write up to 16 bytes more. */
export function copyReference(slice: Slice, to: usize, reference: i32, position: i32, count: i32): void {
  if (slice.embedded !== 0) {
    copyEmbedded(slice, to, position, count)
    return
  }
  if (reference < 0 || position < 0 || position > i32.MAX_VALUE - count) refuse(Fault.OutsideReference)
  while (count > 0) {
    const first = position & (PAGE_LETTERS - 1)
    const part = min(count, PAGE_LETTERS - first)
    const letters = Page.at(reference, position).letters
    Bytes.copy(to, letters + first, part)
    to += part
    position += part
    count -= part
  }
}
