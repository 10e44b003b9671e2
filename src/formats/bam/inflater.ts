// Node's zlib took 1.1 to 1.5 times as long, and we found no kept package with libdeflate built for Node.
import { instantiate } from '../../core/wasm.js'
import { blockSize, FOOTER_BYTES } from './block.js'

/** kernel/inflate.ts describes these. */
interface Inflater {
  memory: { buffer: ArrayBuffer }
  INPUT: { value: number }
  OUTPUT: { value: number }
  inflate(length: number, size: number): number
  checksum(size: number): number
}

let inflater: Inflater | undefined

/** `set` and `copy` move shared memory a byte at a time, where `fill` uses `memcpy`. Returns the copy. */
export function copyBytes(source: Buffer, target: Buffer): Buffer {
  const copy = target.subarray(0, source.length)
  return source.length > 0 ? copy.fill(source) : copy
}

/** Inflates whole BGZF blocks into `target`. Returns false if one is damaged, or fails its CRC. */
export function inflateGroup(blocks: Buffer, target: Buffer): boolean {
  inflater ??= instantiate('inflate') as Inflater
  const input = Buffer.from(inflater.memory.buffer, inflater.INPUT.value)
  const output = Buffer.from(inflater.memory.buffer, inflater.OUTPUT.value)
  for (let at = 0, filled = 0; at < blocks.length;) {
    const footer = at + blockSize(blocks, at) - FOOTER_BYTES
    const size = blocks.readUInt32LE(footer + 4)
    const { length } = copyBytes(blocks.subarray(at + 12 + blocks.readUInt16LE(at + 10), footer), input)
    if (!inflater.inflate(length, size)) return false
    filled += copyBytes(output.subarray(0, size), target.subarray(filled)).length
    if (inflater.checksum(size) !== blocks.readInt32LE(footer)) return false
    at = footer + FOOTER_BYTES
  }
  return true
}
