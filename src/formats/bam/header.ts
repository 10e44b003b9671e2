import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import type { ReferenceList } from '../../core/references.js'
import { quote } from '../../core/wording.js'
import { checkHeaderSize } from '../limits.js'
import type { Chunk } from './bgzf.js'
import { corrupt, truncated } from './faults.js'

const LONGEST_NAME = 1 << 16

export interface BamHeader {
  references: ReferenceList
  /** Inflated bytes before the first record. */
  size: number
  /** Where in the file the chunk ends in which the header does. */
  storedEnd: number
}

/** Reads across chunk borders, and keeps only what has not been passed. */
class Cursor {
  bytes: Buffer = Buffer.alloc(0)
  at = 0
  passed = 0
  offset = 0

  constructor(
    private readonly file: NamedFile,
    private readonly chunks: AsyncIterator<Chunk>,
  ) {}

  has(count: number): boolean {
    return this.at + count <= this.bytes.length
  }

  async need(count: number): Promise<void> {
    checkHeaderSize(this.file, this.passed + this.at + count, 0)
    while (!this.has(count)) {
      const next = await this.chunks.next()
      if (next.done) throw truncated(this.file, this.offset, 'it ends inside the header')
      const dropped = Math.min(this.at, this.bytes.length)
      this.bytes = Buffer.concat([this.bytes.subarray(dropped), next.value.bytes])
      this.passed += dropped
      this.at -= dropped
      this.offset = next.value.end
    }
  }

  uint32(): number {
    return this.bytes.readUInt32LE((this.at += 4) - 4)
  }
}

export async function readHeader(file: NamedFile, chunks: AsyncIterator<Chunk>): Promise<BamHeader> {
  const cursor = new Cursor(file, chunks)
  await cursor.need(8)
  if (cursor.uint32() !== 0x014d4142) throw corrupt(file, 0, 'it does not begin as BAM does')
  const textBytes = cursor.uint32()
  cursor.at += textBytes
  await cursor.need(4)
  const count = cursor.uint32()
  checkHeaderSize(file, 0, count)
  const references: ReferenceList = { names: [], lengths: [] }
  for (let i = 0; i < count; i++) {
    if (!cursor.has(4)) await cursor.need(4)
    const nameBytes = cursor.uint32()
    if (nameBytes === 0 || nameBytes > LONGEST_NAME) {
      throw corrupt(file, cursor.offset, `the name of reference ${i + 1} in the header is malformed`)
    }
    if (!cursor.has(nameBytes + 4)) await cursor.need(nameBytes + 4)
    references.names.push(cursor.bytes.toString('utf8', cursor.at, (cursor.at += nameBytes) - 1))
    references.lengths.push(cursor.uint32())
  }
  refuseDuplicates(file, references.names)
  return { references, size: cursor.passed + cursor.at, storedEnd: cursor.offset }
}

function refuseDuplicates(file: NamedFile, names: readonly string[]): void {
  const seen = new Set<string>()
  const twice = names.find((name) => seen.size === seen.add(name).size)
  if (twice === undefined) return
  throw new InputError('DUPLICATE_NAME', {
    message:
      `The header of ${quote(file.name)} lists the reference ${quote(twice)} twice. ` +
      'Give each FASTA record its own name and align again.',
    details: { file: file.name, reference: twice },
  })
}
