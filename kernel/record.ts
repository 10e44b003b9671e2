// The layout of a BAM record (SAM specification, section 4.2). Offsets count from its leading `block_size`.
export const REFERENCE = 4
export const POSITION = 8
export const NAME_LENGTH = 12
export const MAPQ = 13
export const CIGAR_LENGTH = 16
export const FLAG = 18
export const SEQUENCE_LENGTH = 20
export const MATE_REFERENCE = 24
export const MATE_POSITION = 28
export const NAME = 36

export const PAIRED = 0x1
export const UNMAPPED = 0x4
export const MATE_UNMAPPED = 0x8
export const REVERSE = 0x10
export const FIRST_MATE = 0x40
export const LAST_MATE = 0x80
export const SECONDARY = 0x100
export const QC_FAILED = 0x200
export const DUPLICATE = 0x400
export const SUPPLEMENTARY = 0x800

export function recordEnd(record: usize): usize {
  return record + 4 + load<u32>(record)
}

export function cigarAddress(record: usize): usize {
  return record + NAME + load<u8>(record, NAME_LENGTH)
}

export function basesAddress(record: usize): usize {
  return cigarAddress(record) + 4 * <usize>load<u16>(record, CIGAR_LENGTH)
}

/** The result has 64 bits, so that the fields of a damaged record cannot make it overflow. */
export function sizeWithoutTags(record: usize): u64 {
  const length = <u64>load<u32>(record, SEQUENCE_LENGTH)
  return <u64>(basesAddress(record) - record) + ((length + 1) >> 1) + length
}

/** Whether a record should have a mate on its own reference. Only primary alignments pair. */
export function expectsMate(record: usize): bool {
  const flag = <i32>load<u16>(record, FLAG)
  if ((flag & (PAIRED | MATE_UNMAPPED | SECONDARY | SUPPLEMENTARY)) !== PAIRED) return false
  if (popcnt(flag & (FIRST_MATE | LAST_MATE)) !== 1) return false
  const mateReference = load<i32>(record, MATE_REFERENCE)
  if (mateReference >= 0 && mateReference !== load<i32>(record, REFERENCE)) return false
  const isNameless = load<u8>(record, NAME_LENGTH) === 2 && <i32>load<u8>(record, NAME) === '*'.charCodeAt(0)
  return !isNameless
}
