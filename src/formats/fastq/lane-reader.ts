// Reads a lane a fragment at a time, holds its mates to each other, and writes each read as plain FASTQ.
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { formatCount, quote } from '../../core/wording.js'
import type { FastqDialect } from './head.js'
import type { PlainReads } from './plain-reads.js'
import { FastqReader } from './reader.js'

const FROM_THE_SEQUENCER =
  'Give the files as the sequencer wrote them. If a program filtered or sorted one mate alone, `seqkit pair` puts them back in step.'

export interface LaneFiles<File = NamedFile> {
  /** One file, or read 1 and read 2. */
  files: { file: File; dialect: FastqDialect }[]
  isPaired: boolean
}

/** Where a lane's reads go: one for single reads, and two for pairs. */
export interface ReadSink {
  mates: readonly PlainReads[]
  /** Whether `drain` is due. */
  isFull(): boolean
  /** Returning false stops the reading. */
  drain(): Promise<boolean> | boolean
}

export interface LaneTotals {
  /** A pair is two. */
  reads: number
  /** Those that have no bases, with their mates. They are not written. */
  empty: number
}

function outOfStep(first: FastqReader, second: FastqReader, firstName: string): InputError {
  const { record } = second
  const message =
    first === second
      ? `${quote(first.file.name)} is interleaved, but record ${formatCount(record)}, ${quote(second.name())}, is not the mate of ${quote(firstName)} before it.`
      : `${quote(first.file.name)} and ${quote(second.file.name)} are out of step: record ${formatCount(record)} is ${quote(firstName)} in the one and ${quote(second.name())} in the other.`
  return new InputError('MATES_OUT_OF_STEP', {
    message: `${message} ${FROM_THE_SEQUENCER}`,
    details: { files: [...new Set([first.file.name, second.file.name])], record },
  })
}

function unequal(longer: FastqReader, shorter: FastqReader, name: string): InputError {
  const { record } = longer
  const ending =
    longer === shorter
      ? 'the file ends there'
      : `${quote(shorter.file.name)} ends after ${formatCount(shorter.record)} records`
  return new InputError('MATES_UNEQUAL', {
    message: `Record ${formatCount(record)} of ${quote(longer.file.name)}, ${quote(name)}, has no mate: ${ending}. Copy or download the files again.`,
    details: { files: [...new Set([longer.file.name, shorter.file.name])], record },
  })
}

/** `cat` of both mates' files would pass for single reads, and count each overlap twice. */
function checkSameMate(reader: FastqReader, firstMate: number): void {
  const { bytes, nameEnd } = reader
  if (bytes[nameEnd - 2] !== 0x2f || bytes[nameEnd - 1] === firstMate) return
  throw reader.fault(
    `${quote(reader.name())} is another mate than the reads before it, but the file is not interleaved`,
    'Give read 1 and read 2 in two files, or in turn in one.',
  )
}

/** An interleaved file that was made from alignments may give read 2 first. */
function saysSecond({ bytes, nameEnd }: FastqReader, { mateSeparator }: FastqDialect): boolean {
  if (mateSeparator) return bytes[nameEnd - 1] === 0x32
  return bytes[nameEnd] === 0x20 && bytes[nameEnd + 1] === 0x32 && bytes[nameEnd + 2] === 0x3a
}

export async function readLane({ files, isPaired }: LaneFiles, sink: ReadSink): Promise<LaneTotals> {
  const readers = files.map(({ file }) => new FastqReader(file))
  const first = readers[0]!
  const second = readers.at(-1)!
  const firstDialect = files[0]!.dialect
  const secondDialect = files.at(-1)!.dialect
  const totals = { reads: 0, empty: 0 }
  let firstMate = 0
  try {
    while (first.next() || (await first.fill())) {
      const isSwapped = isPaired && first === second && saysSecond(first, firstDialect)
      const earlier = sink.mates[isSwapped ? 1 : 0]!
      earlier.add(first, firstDialect)
      let isEmpty = first.length === 0
      if (isPaired) {
        if (!second.next() && !(await second.fill())) throw unequal(first, second, earlier.lastName())
        const later = sink.mates[isSwapped ? 0 : 1]!
        later.add(second, secondDialect)
        if (!earlier.endsWithNameOf(later)) throw outOfStep(first, second, earlier.lastName())
        isEmpty ||= second.length === 0
      } else if (firstDialect.mateSeparator === '/') {
        checkSameMate(first, (firstMate ||= first.bytes[first.nameEnd - 1]!))
      }
      totals.reads += sink.mates.length
      if (isEmpty) {
        totals.empty += sink.mates.length
        for (const mate of sink.mates) mate.dropLast()
      }
      if (sink.isFull() && !(await sink.drain())) return totals
    }
    if (second !== first && (second.next() || (await second.fill())))
      throw unequal(second, first, second.name())
    return totals
  } finally {
    for (const reader of readers) await reader.close()
  }
}
