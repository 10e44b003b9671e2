import { readSync } from 'node:fs'
import { open } from 'node:fs/promises'
import type { NamedFile } from '../../core/files.js'
import { isGzip, readAt } from '../bytes.js'
import { LIMITS } from '../limits.js'
import type { RecordWindow, ThinnedBatch, WindowedSource } from '../record-windows.js'
import { lineBlocks } from '../text.js'
import { listSamReferences } from './header.js'
import { SamParser } from './open-sam.js'

const LF = 0x0a
const CR = 0x0d
/** Room for the line that a window's end cuts, if it is a short read. */
const OVERHANG_BYTES = 2048

/** The whole lines that follow a line end among the `length` bytes from `offset` on. */
function linesAfter(descriptor: number, offset: number, length: number): Buffer {
  for (let overhang = OVERHANG_BYTES; overhang <= LIMITS.lineBytes; overhang *= 4) {
    const buffer = Buffer.allocUnsafe(length + overhang)
    const bytes = buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, offset))
    const before = bytes.subarray(0, length).indexOf(LF)
    if (before < 0) break
    const last = bytes.length < buffer.length ? bytes.lastIndexOf(LF) : bytes.indexOf(LF, length)
    if (last >= 0) return bytes.subarray(before + 1, last + 1)
  }
  return Buffer.alloc(0)
}

export async function openSamWindows(file: NamedFile): Promise<WindowedSource> {
  const references = await listSamReferences(file)
  const parser = new SamParser(file, references)
  const handle = await open(file.path)
  const [{ size }, head] = await Promise.all([handle.stat(), readAt(handle, 0, 1 << 16)])
  function* windows(count: number, share: number): Generator<RecordWindow> {
    const span = Math.ceil((share * size) / count)
    for (let index = 0; index < count; index++) {
      const lines = linesAfter(handle.fd, Math.floor((index * size) / count), span)
      const text = lines.includes(CR) ? Buffer.from(lines.filter((byte) => byte !== CR)) : lines
      yield { bytes: parser.encode(text), storedBytes: Math.max(span, lines.length) }
    }
  }
  async function* batches(wantedShare: () => number): AsyncGenerator<ThinnedBatch> {
    for await (const block of lineBlocks(file)) {
      const share = wantedShare()
      yield { bytes: parser.encode(block, share), share }
    }
  }
  // Text in UTF-16 has zero bytes. It is streamed, as is text whose lines end in CR alone.
  const isPlain = !isGzip(head) && !head.includes(0) && head.includes(LF)
  const seekable = { storedBytes: size, windows }
  return { references, batches, close: () => handle.close(), ...(isPlain && { seekable }) }
}
