/** A bit for each of 64 bytes that hold a comparison's result. */
export function bitsOf(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = <u32>(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16))
  const high = <u32>(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16))
  return (<u64>low) | ((<u64>high) << 32)
}

/**
 * Writes `first` plus the place of each set bit, a word each, and returns the address after them. It writes four at a
 * time, of which the last may be of no use: that costs less than a loop whose length cannot be predicted.
 */
export function writeSetBits(bits: u64, first: i32, address: usize): usize {
  const end = address + 4 * <usize>popcnt(bits)
  do {
    store<i32>(address, first + <i32>ctz(bits))
    bits &= bits - 1
    store<i32>(address, first + <i32>ctz(bits), 4)
    bits &= bits - 1
    store<i32>(address, first + <i32>ctz(bits), 8)
    bits &= bits - 1
    store<i32>(address, first + <i32>ctz(bits), 12)
    bits &= bits - 1
    address += 16
  } while (bits !== 0)
  return end
}
