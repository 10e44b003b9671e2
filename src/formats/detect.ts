import { type FileHandle, open } from 'node:fs/promises'
import type { FileFormat } from '../core/files.js'
import { failedWith } from '../core/service-errors.js'
import { isGzip, readAt } from './bytes.js'
import { detectTextFormat } from './detect-text.js'
import { TextCleaner } from './encoding.js'

const HEAD_BYTES = 1 << 16
const FIRST_STEP = 16
/** A step that would inflate to more is taken again at half its length. */
const MOST_INFLATED_BYTES = 4 * HEAD_BYTES
const HDF5_SIGNATURE = '\x89HDF\r\n\x1a\n'

/** Signatures that hold only in a file that is not compressed, since their readers seek in it. */
const PLAIN_SIGNATURES: [string, FileFormat][] = [
  ['BAI\x01', 'bai'],
  [HDF5_SIGNATURE, 'hdf5'],
  ['\x89PNG\r\n\x1a\n', 'png'],
]

/** The start of a gzip file's content. Of a damaged file, what comes before the damage: its reader will explain. */
export async function inflateHead(stored: Buffer): Promise<Buffer> {
  const { constants, gunzipSync } = await import('node:zlib')
  let head: Buffer = Buffer.alloc(0)
  let used = 0
  // In growing steps, since a kilobyte can hold a megabyte and a BAM file is told by four bytes.
  let step = FIRST_STEP
  while (used < stored.length && head.length < HEAD_BYTES) {
    try {
      head = gunzipSync(stored.subarray(0, used + step), {
        finishFlush: constants.Z_SYNC_FLUSH,
        maxOutputLength: MOST_INFLATED_BYTES,
      })
      used += step
      step = used
    } catch (error) {
      if (!failedWith(error, 'ERR_BUFFER_TOO_LARGE') || step === 1) break
      step = Math.ceil(step / 2)
    }
    if (head.toString('latin1', 0, 4) === 'BAM\x01') break
  }
  return head.subarray(0, HEAD_BYTES)
}

/** A zip file lists its members at its end. */
async function isWorkbook(handle: FileHandle): Promise<boolean> {
  const { size } = await handle.stat()
  return (await readAt(handle, Math.max(0, size - HEAD_BYTES), HEAD_BYTES)).includes('xl/workbook.xml')
}

/** ONNX has no signature. A model starts with its IR version (field 1) and goes on with another field of its own. */
function isOnnx(head: Buffer): boolean {
  return (
    head[0] === 0x08 &&
    head[1]! >= 1 &&
    head[1]! < 32 &&
    [0x12, 0x1a, 0x22, 0x28, 0x32, 0x3a, 0x42].includes(head[2]!)
  )
}

/** HDF5 allows a block of the user's own before its signature, of 512 bytes times a power of two. */
function hasLateHdf5Signature(head: Buffer): boolean {
  for (let at = 512; at < head.length; at *= 2) {
    if (head.toString('latin1', at, at + 8) === HDF5_SIGNATURE) return true
  }
  return false
}

function detectContent(head: Buffer): FileFormat {
  const signature = head.toString('latin1', 0, 4)
  if (signature === 'BAM\x01') return 'bam'
  if (signature === 'CSI\x01') return 'csi'
  const cleaner = new TextCleaner(head)
  const isWhole = head.length < HEAD_BYTES
  return detectTextFormat(cleaner.push(head).toString() + cleaner.end().toString(), isWhole)
}

/** Tells a file's format from its first bytes, never from its name. */
export async function detectFormat(path: string): Promise<FileFormat> {
  const handle = await open(path)
  try {
    const head = await readAt(handle, 0, HEAD_BYTES)
    if (isGzip(head)) return detectContent(await inflateHead(head))
    const start = head.toString('latin1', 0, 8)
    const signed = PLAIN_SIGNATURES.find(([signature]) => start.startsWith(signature))
    if (signed) return signed[1]
    if (start.startsWith('CRAM') && head[4]! < 9) return 'cram'
    if (start.startsWith('PK\x03\x04')) return (await isWorkbook(handle)) ? 'xlsx' : 'unknown'
    if (hasLateHdf5Signature(head)) return 'hdf5'
    return isOnnx(head) ? 'onnx' : detectContent(head)
  } finally {
    await handle.close()
  }
}
