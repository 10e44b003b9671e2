// Finds a record's UMI, and packs it into words.
import { FIELD, recordSize } from '../../formats/bam/record.js'
import { findTag, tagCode, tagEnd, TEXT_TYPE } from '../../formats/bam/tags.js'
import { numberInName } from '../records/mate-names.js'

/** A UMI is packed from its last letter on. 0 stands for no letter, so UMIs of different lengths differ. */
export const UMI_WORDS = 3
export const LETTER_BITS = 3
export const LETTER_MASK = 7
export const LETTERS_PER_WORD = 10
export const LONGEST_UMI = UMI_WORDS * LETTERS_PER_WORD
/** A, C, G and T are 1 to 4. */
export const LETTER_N = 5

/** Fewer letters than these could end any name by chance. */
const SHORTEST_IN_NAME = 4
const SHORTEST_PART = 3

const LETTERS = Uint8Array.from({ length: 256 }, (_, byte) => 'ACGTN'.indexOf(String.fromCharCode(byte)) + 1)
const CASE_BIT = 0x20

const ascii = (character: string): number => character.charCodeAt(0)
const COLON = ascii(':')
const UNDERSCORE = ascii('_')
const PLUS = ascii('+')
const HYPHEN = ascii('-')
/** bcl-convert puts this before a UMI that it read from the other strand. */
const REVERSED_MARK = ascii('r')

/** With two Ns, a UMI is more than one error from that of its molecule. */
export type UmiState = 'found' | 'missing' | 'unreadable' | 'tooLong'

function joinsParts(byte: number): boolean {
  return byte === PLUS || byte === HYPHEN || byte === UNDERSCORE
}

export class UmiReader {
  /** The UMI that was last found. */
  readonly words = new Int32Array(UMI_WORDS)
  private readonly tag: number | null
  private length = 0
  private unknownLetters = 0

  /** `source` is `name`, or a tag. */
  constructor(source: string) {
    this.tag = source === 'name' ? null : tagCode(source)
  }

  read(view: DataView, at: number): UmiState {
    for (let word = 0; word < UMI_WORDS; word++) this.words[word] = 0
    this.length = 0
    this.unknownLetters = 0
    const isFound = this.tag === null ? this.readName(view, at) : this.readTag(view, at, this.tag)
    if (!isFound) return 'missing'
    if (this.length > LONGEST_UMI) return 'tooLong'
    return this.unknownLetters > 1 ? 'unreadable' : 'found'
  }

  /** Takes the parts at the end of a name, as in `a_ACGT`, `a:ACGT_TTGA` and `a:ACGT+rTTGA/1`. */
  private readName(view: DataView, at: number): boolean {
    const start = at + FIELD.name
    let end = start + view.getUint8(at + FIELD.nameLength) - 1 - (numberInName(view, at) > 0 ? 2 : 0)
    for (;;) {
      let from = end
      while (from > start && LETTERS[view.getUint8(from - 1)] !== 0) from--
      const before = view.getUint8(from - 1) === REVERSED_MARK ? from - 2 : from - 1
      if (end - from < SHORTEST_PART || before < start) break
      const separator = view.getUint8(before)
      if (separator !== COLON && !joinsParts(separator)) break
      for (let i = end - 1; i >= from; i--) this.add(LETTERS[view.getUint8(i)]!)
      if (separator === COLON) break
      end = before
    }
    return this.length >= SHORTEST_IN_NAME
  }

  private readTag(view: DataView, at: number, tag: number): boolean {
    const typeAt = findTag(view, at, tag)
    if (typeAt < 0 || view.getUint8(typeAt) !== TEXT_TYPE) return false
    for (let i = tagEnd(view, typeAt, at + recordSize(view, at)) - 2; i > typeAt; i--) {
      const byte = view.getUint8(i)
      const letter = LETTERS[byte & ~CASE_BIT]!
      if (letter !== 0) this.add(letter)
      else if (!joinsParts(byte)) return false
    }
    return this.length > 0
  }

  private add(letter: number): void {
    const index = this.length++
    if (letter === LETTER_N) this.unknownLetters++
    if (index >= LONGEST_UMI) return
    this.words[(index / LETTERS_PER_WORD) | 0]! |= letter << (LETTER_BITS * (index % LETTERS_PER_WORD))
  }
}
