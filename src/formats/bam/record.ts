// The layout of a BAM record (SAM specification, section 4.2). Offsets count from its leading `block_size`.
export const FIELD = {
  reference: 4,
  position: 8,
  nameLength: 12,
  mapq: 13,
  bin: 14,
  cigarLength: 16,
  flag: 18,
  sequenceLength: 20,
  mateReference: 24,
  matePosition: 28,
  templateLength: 32,
  name: 36,
} as const

export const FLAG = {
  paired: 0x1,
  unmapped: 0x4,
  mateUnmapped: 0x8,
  reverse: 0x10,
  mateReverse: 0x20,
  first: 0x40,
  last: 0x80,
  secondary: 0x100,
  qcFailed: 0x200,
  duplicate: 0x400,
  supplementary: 0x800,
} as const

export const CIGAR = {
  match: 0,
  insertion: 1,
  deletion: 2,
  skip: 3,
  softClip: 4,
  hardClip: 5,
  padding: 6,
  equal: 7,
  different: 8,
} as const

/** A record breaks the specification. Whoever reads the batch adds the file and the place. */
export class MalformedRecord extends Error {}

export const SHORT_RECORD = 'is shorter than its fields'
export const UNKNOWN_REFERENCE = 'names a reference that the header lacks'

export function recordSize(view: DataView, at: number): number {
  return 4 + view.getInt32(at, true)
}

/** The whole record, not copied. */
export function recordBytes(view: DataView, at: number): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset + at, recordSize(view, at))
}

export function flagOf(view: DataView, at: number): number {
  return view.getUint16(at + FIELD.flag, true)
}

export function cigarOffset(view: DataView, at: number): number {
  return at + FIELD.name + view.getUint8(at + FIELD.nameLength)
}

export function basesOffset(view: DataView, at: number): number {
  return cigarOffset(view, at) + 4 * view.getUint16(at + FIELD.cigarLength, true)
}

export function tagsOffset(view: DataView, at: number): number {
  const length = view.getUint32(at + FIELD.sequenceLength, true)
  return basesOffset(view, at) + ((length + 1) >>> 1) + length
}

export function recordName(view: DataView, at: number): string {
  const length = Math.min(view.getUint8(at + FIELD.nameLength) - 1, recordSize(view, at) - FIELD.name)
  return Buffer.from(view.buffer, view.byteOffset + at + FIELD.name, Math.max(length, 0)).toString()
}
