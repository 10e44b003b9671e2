// The steps and constants of Austin Appleby's 128-bit MurmurHash3.
const FIRST: u64 = (u64(0x87c37b91) << 32) | 0x114253d5
const SECOND: u64 = (u64(0x4cf5ad43) << 32) | 0x2745937f

function avalanche(value: u64): u64 {
  value = (value ^ (value >> 33)) * ((u64(0xff51afd7) << 32) | 0xed558ccd)
  value = (value ^ (value >> 33)) * ((u64(0xc4ceb9fe) << 32) | 0x1a85ec53)
  return value ^ (value >> 33)
}

/** The number in the whole FASTA of the scan's reference 0. */
let firstReference: i32 = 0

/** With this, a batch of references ranks its reads for downsampling as the whole FASTA would. */
export function setFirstReference(reference: i32): void {
  firstReference = reference
}

/** The seed for the hash of a read's name. */
export function nameSeed(reference: i32): i32 {
  return firstReference + reference
}

/** 96 bits that stand for some bytes. Among a billion different ones, the odds of any two alike are below 1e-11. */
export class Hash {
  low: u64 = 0
  high: u32 = 0

  /** Up to 15 bytes past the end are touched. */
  setTo(address: usize, length: i32, seed: i32): void {
    const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15)
    let a = <u64>seed
    let b = a
    for (let left = length; left > 0; left -= 16, address += 16) {
      const block = v128.and(v128.load(address), i8x16.lt_s(lanes, i8x16.splat(<i8>min(left, 16))))
      a = (rotl(a ^ (rotl(<u64>i64x2.extract_lane(block, 0) * FIRST, 31) * SECOND), 27) + b) * 5 + 0x52dce729
      b = (rotl(b ^ (rotl(<u64>i64x2.extract_lane(block, 1) * SECOND, 33) * FIRST), 31) + a) * 5 + 0x38495ab5
    }
    a = (a ^ length) + (b ^ length)
    b = avalanche((b ^ length) + a)
    this.low = avalanche(a) + b
    this.high = <u32>(this.low + b)
  }
}
