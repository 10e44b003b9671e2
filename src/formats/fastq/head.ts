// What the first records of a FASTQ file tell of it.
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { FastqReader } from './reader.js'

const MOST_RECORDS = 200
const MOST_BASES = 1e6
/** A list may have thousands of files, whose heads are all held at once. */
const BASES_KEPT = 150

/** Names that only count, as `read.1` and `read.2` do, have passed 2 by then. */
const RECORDS_TO_TELL_SUFFIXES = 3

/** In Phred+64, no quality is below @, and good ones are from ` (32) to j (42). In Phred+33 those would be 63 to 73. */
const PHRED_64 = { least: 0x40, leastBest: 0x60, most: 0x6a }

/** How a file's records are written. */
export interface FastqDialect {
  /** The character before the mate's number at the end of each name, as in `a/1` or `SRR1.7.2`. */
  mateSeparator: string | null
  qualityOffset: 33 | 64
}

export interface HeadRead {
  /** Without the mate's number. */
  name: string
  /** The first of them. */
  bases: string
}

export interface FastqHead extends FastqDialect {
  reads: HeadRead[]
  /** Which read of its fragment every record says that it is. */
  mate: number | null
  isInterleaved: boolean
}

interface HeadRecord extends HeadRead {
  comment: string
}

async function firstRecords(file: NamedFile): Promise<{ records: HeadRecord[]; qualities: string }> {
  const reader = new FastqReader(file)
  const records: HeadRecord[] = []
  let qualities = ''
  try {
    const wantsMore = (): boolean =>
      records.length < MOST_RECORDS &&
      (qualities.length < MOST_BASES || records.length < RECORDS_TO_TELL_SUFFIXES)
    while (wantsMore() && (reader.next() || (await reader.fill()))) {
      const { bytes, basesStart, qualitiesStart, length } = reader
      records.push({
        name: reader.name(),
        comment: bytes.toString('latin1', reader.nameEnd, reader.titleEnd).trim(),
        bases: bytes.toString('latin1', basesStart, basesStart + Math.min(length, BASES_KEPT)).toUpperCase(),
      })
      qualities += bytes.toString('latin1', qualitiesStart, qualitiesStart + length)
    }
  } catch (error) {
    // The whole file is read later, by a task that a batch of samples can do without.
    if (!(error instanceof InputError) || records.length === 0) throw error
  } finally {
    await reader.close()
  }
  return { records, qualities }
}

function mateSeparatorOf(names: readonly string[]): string | null {
  const allEndIn = (pattern: RegExp): boolean => names.every((name) => pattern.test(name))
  if (allEndIn(/.\/[1-4]$/)) return '/'
  if (allEndIn(/\.\d+\.[1-4]$/)) return '.'
  const separator = names[0]!.at(-2)
  const isSuffixed = allEndIn(/.[._:][12]$/) && names.every((name) => name.at(-2) === separator)
  return isSuffixed && names.length >= RECORDS_TO_TELL_SUFFIXES ? separator! : null
}

/** From Casava's `1:N:0:ACGT`, or from an earlier name that an archive kept as a comment. */
function mateInComment(comment: string): number | null {
  const found = /(?:^|\s)([1-4]):[YN]:\d|^\S+\/([1-4])(?:\s|$)/.exec(comment)
  return found && Number(found[1] ?? found[2])
}

function qualityOffsetOf(qualities: string): 33 | 64 {
  let least = Infinity
  let most = 0
  for (let i = 0; i < qualities.length; i++) {
    least = Math.min(least, qualities.charCodeAt(i))
    most = Math.max(most, qualities.charCodeAt(i))
  }
  return least >= PHRED_64.least && most >= PHRED_64.leastBest && most <= PHRED_64.most ? 64 : 33
}

/** A few mates that are missing must not make the rest pass for single reads. */
function hasMatesInTurn(reads: readonly HeadRead[]): boolean {
  const repeats = reads.filter(({ name }, i) => name === reads[i - 1]?.name).length
  return repeats > 0 && repeats >= reads.length / 4
}

export async function readFastqHead(file: NamedFile): Promise<FastqHead> {
  const { records, qualities } = await firstRecords(file)
  const mateSeparator = records.length > 0 ? mateSeparatorOf(records.map(({ name }) => name)) : null
  const reads = records.map(({ name, bases }) => ({ name: mateSeparator ? name.slice(0, -2) : name, bases }))
  const mates = new Set(
    records.map(({ name, comment }) => (mateSeparator ? Number(name.at(-1)) : mateInComment(comment))),
  )
  return {
    reads,
    mate: mates.size === 1 ? [...mates][0]! : null,
    isInterleaved: hasMatesInTurn(reads),
    mateSeparator,
    qualityOffset: qualityOffsetOf(qualities),
  }
}
