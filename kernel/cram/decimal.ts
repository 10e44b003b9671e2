/** The most digits that a number can have. */
export const MOST_DIGITS: usize = 20

/** Writes a number with leading zeros up to `width`, and returns where it ends. */
export function writeDecimal<Unsigned extends number>(to: usize, value: Unsigned, width: usize): usize {
  let digits: usize = 1
  for (let rest = value; rest >= 10; rest = <Unsigned>(rest / 10)) digits++
  const end = to + max(digits, width)
  for (let at = end; at > to; value = <Unsigned>(value / 10)) store<u8>(--at, 0x30 + <u32>(value % 10))
  return end
}
