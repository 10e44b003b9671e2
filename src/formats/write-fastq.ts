import { createWriteStream } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import { createGzip } from 'node:zlib'

const PHRED_OFFSET = 33
const CHARACTERS_PER_CHUNK = 1 << 18

export interface ReadToWrite {
  name: string
  /** ASCII letters. */
  sequence: Uint8Array
  /** Phred values. */
  qualities: Uint8Array
}

function text(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1')
}

function* chunksOf(reads: Iterable<ReadToWrite>, comment: string): Generator<string> {
  let chunk = ''
  for (const { name, sequence, qualities } of reads) {
    const letters = qualities.map((quality) => quality + PHRED_OFFSET)
    chunk += `@${name} ${comment}\n${text(sequence)}\n+\n${text(letters)}\n`
    if (chunk.length < CHARACTERS_PER_CHUNK) continue
    yield chunk
    chunk = ''
  }
  yield chunk
}

/** Writes gzipped FASTQ, with the comment by which Illumina's software marks mate 1 or 2. */
export async function writeFastq(path: string, reads: Iterable<ReadToWrite>, mate: number): Promise<void> {
  await pipeline(chunksOf(reads, `${mate}:N:0:1`), createGzip({ level: 1 }), createWriteStream(path))
}
