// Our chunks are zeros, NaNs and numbers that do not compress, so matching only runs loses little to zlib's level 1,
// in a fraction of its time.
import { instantiate } from '../../core/wasm.js'

/** kernel/deflate-runs.ts describes these. */
interface Deflater {
  memory: { buffer: ArrayBuffer }
  allocate(bytes: number): number
  deflate(words: number, count: number, stream: number): number
}

let deflater: Deflater | undefined
const room = { words: 0, input: 0, output: 0 }

/** The deflater's own room for `length` words, which it need not copy. It is valid until more room is needed. */
export function wordsToDeflate(length: number): Int32Array<ArrayBuffer> {
  deflater ??= instantiate('deflate-runs') as Deflater
  if (length >= room.words) {
    room.words = 2 * length + 1
    room.input = deflater.allocate(4 * room.words)
    // At worst nine bits for a byte.
    room.output = deflater.allocate(5 * room.words)
  }
  return new Int32Array(deflater.memory.buffer, room.input, length)
}

/** A zlib stream of 32-bit cells. It is valid until the next call. */
export function deflateRuns(words: Int32Array): Buffer {
  const own = wordsToDeflate(words.length)
  if (words.buffer !== own.buffer) own.set(words)
  return Buffer.from(own.buffer, room.output, deflater!.deflate(room.input, words.length, room.output))
}
