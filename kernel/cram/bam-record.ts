// Writing BAM's records (SAM specification, section 4.2).

/** The fields before the name. */
@unmanaged
export class BamRecord {
  size: u32 = 0
  reference: i32 = 0
  position: i32 = 0
  nameLength: u8 = 0
  mappingQuality: u8 = 0
  bin: u16 = 0
  cigarLength: u16 = 0
  flag: u16 = 0
  sequenceLength: i32 = 0
  mateReference: i32 = 0
  matePosition: i32 = 0
  templateLength: i32 = 0
}

export const LONGEST_NAME: usize = 254
export const MOST_OPERATIONS: usize = 0xffff

export const enum Flag {
  Paired = 0x1,
  Unmapped = 0x4,
  MateUnmapped = 0x8,
  Reverse = 0x10,
  MateReverse = 0x20,
  FirstMate = 0x40,
}

/** The smallest index bin that holds [start, end). */
export function binOf(start: i32, end: i32): u16 {
  let first = 4681
  for (let shift = 14; first > 0; shift += 3) {
    if (start >> shift === (end - 1) >> shift) return <u16>(first + (start >> shift))
    first >>= 3
  }
  return 0
}

/** Packs letters of either case, two to a byte. U is T, and what is no base is N. It may write up to 8 bytes more. */
export function packLetters(to: usize, letters: usize, count: usize): void {
  // These hold 15 less each letter's code, from "`" to "o" and from "p" on, since a lookup outside them gives 0.
  const early = i8x16(0, 14, 1, 13, 2, 0, 0, 11, 4, 0, 0, 3, 0, 12, 0, 0)
  const late = i8x16(0, 0, 10, 9, 7, 7, 8, 6, 0, 5, 0, 0, 0, 0, 0, 0)
  const lowerCase = i8x16.splat(0x20)
  const firstEarly = i8x16.splat(0x60)
  const firstLate = i8x16.splat(0x70)
  const equalsSign = i8x16.splat(0x3d)
  const highestCode = i8x16.splat(15)
  for (let done: usize = 0; done < count; done += 16) {
    const given = v128.load(letters + done)
    const lower = v128.or(given, lowerCase)
    const found = v128.or(
      i8x16.swizzle(early, i8x16.sub(lower, firstEarly)),
      i8x16.swizzle(late, i8x16.sub(lower, firstLate)),
    )
    const codes = v128.andnot(highestCode, v128.or(found, i8x16.eq(given, equalsSign)))
    const pairs = i16x8.shr_u(v128.or(i16x8.shl(codes, 12), codes), 8)
    v128.store64_lane(to + (done >> 1), i8x16.narrow_i16x8_u(pairs, pairs), 0)
  }
  if (count & 1) store<u8>(to + (count >> 1), load<u8>(to + (count >> 1)) & 0xf0)
}
