// The optional fields of a BAM record (SAM specification, section 4.2.4).
import { MalformedRecord, recordSize, tagsOffset } from './record.js'

const ARRAY = 'B'.charCodeAt(0)
const HEX_TEXT = 'H'.charCodeAt(0)
export const TEXT_TYPE = 'Z'.charCodeAt(0)

const DAMAGED_TAG = 'has a damaged tag'

/** By the letter of a type. 0 is a type without a fixed size. */
const VALUE_BYTES = new Uint8Array(256)
for (const [letters, bytes] of Object.entries({ AcC: 1, sS: 2, iIf: 4, d: 8 })) {
  for (const ascii of Buffer.from(letters)) VALUE_BYTES[ascii] = bytes
}

/** A tag's two letters as `findTag` takes them. */
export function tagCode(name: string): number {
  return name.charCodeAt(0) | (name.charCodeAt(1) << 8)
}

/** Where the value ends whose type is at `typeAt`. */
export function tagEnd(view: DataView, typeAt: number, recordEnd: number): number {
  const type = view.getUint8(typeAt)
  let end = typeAt + 1
  if (type === TEXT_TYPE || type === HEX_TEXT) {
    while (end < recordEnd && view.getUint8(end) !== 0) end++
    end++
  } else if (type === ARRAY) end += 5 + VALUE_BYTES[view.getUint8(end)]! * view.getUint32(end + 1, true)
  else end += VALUE_BYTES[type]! || Infinity
  if (end > recordEnd) throw new MalformedRecord(DAMAGED_TAG)
  return end
}

/** Where the type of a record's tag is, which its value follows. -1 if the record has no such tag. */
export function findTag(view: DataView, at: number, code: number): number {
  const end = at + recordSize(view, at)
  for (let tag = tagsOffset(view, at); tag + 3 < end;) {
    const next = tagEnd(view, tag + 2, end)
    if (view.getUint16(tag, true) === code) return tag + 2
    tag = next
  }
  return -1
}
