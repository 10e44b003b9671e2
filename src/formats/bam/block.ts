// The layout of a BGZF block (SAM specification, section 4.1).
export const LARGEST_BLOCK = 1 << 16
export const FOOTER_BYTES = 8
const SHORTEST_HEADER = 18

/** The size of the block at `at`: 0 if it is no BGZF block, Infinity if its header is not all there. */
export function blockSize(bytes: Buffer, at: number): number {
  if (at + SHORTEST_HEADER > bytes.length) return Infinity
  if (bytes.readUInt32BE(at) !== 0x1f8b0804) return 0
  const extraEnd = at + 12 + bytes.readUInt16LE(at + 10)
  if (extraEnd > bytes.length) return Infinity
  for (let field = at + 12; field + 6 <= extraEnd; field += 4 + bytes.readUInt16LE(field + 2)) {
    if (bytes.readUInt32BE(field) !== 0x42430200) continue
    const size = bytes.readUInt16LE(field + 4) + 1
    return at + size >= extraEnd + FOOTER_BYTES ? size : 0
  }
  return 0
}
