// Reads what an aligner prints, and writes the records that we choose from it (SAM specification, section 1.4).
import { CLIP, type Hit, INSERTION, MATCH, OPERATIONS, oriented, type Read } from './hits.js'
import { lineBatches } from './lines.js'

const FLAGS = {
  paired: 0x1,
  properPair: 0x2,
  unmapped: 0x4,
  mateUnmapped: 0x8,
  reverse: 0x10,
  mateReverse: 0x20,
  first: 0x40,
  second: 0x80,
  secondary: 0x100,
  supplementary: 0x800,
}
const MANDATORY_FIELDS = 11
const ZERO = 0x30
const NINE = 0x39

/** What becomes of a read. */
export interface Outcome {
  read: Read
  /** Null if it is not aligned. */
  hit: Hit | null
  mapq: number
}

function integerTag(tags: string, prefix: string): number {
  const at = tags.indexOf(prefix)
  return at < 0 ? 0 : parseInt(tags.slice(at + prefix.length, at + prefix.length + 10), 10)
}

function parseHit(fields: string[], flag: number, tags: string): Hit {
  const text = fields[5]!
  const start = Number(fields[3]) - 1
  const cigar: number[] = []
  let end = start
  let length = 0
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i)
    if (code <= NINE) {
      length = 10 * length + code - ZERO
      continue
    }
    const operation = text[i] === 'M' ? MATCH : text[i] === 'H' ? CLIP : OPERATIONS.indexOf(text[i]!)
    cigar.push(16 * length + operation)
    if (operation !== INSERTION && operation !== CLIP) end += length
    length = 0
  }
  const strandAt = tags.indexOf('\tts:A:')
  return {
    reference: Number(fields[2]),
    start,
    end,
    isReverse: (flag & FLAGS.reverse) !== 0,
    cigar,
    score: integerTag(tags, '\tAS:i:'),
    strandTag: strandAt < 0 ? '' : tags.slice(strandAt, strandAt + '\tts:A:+'.length),
  }
}

/** Two chains of seeds can grow into nearly the same alignment. */
function isSamePlace(a: Hit, b: Hit): boolean {
  return (
    a.reference === b.reference && a.isReverse === b.isReverse && (a.start === b.start || a.end === b.end)
  )
}

function addRecord(line: string, reads: Read[]): void {
  const fields: string[] = []
  let at = 0
  while (fields.length < MANDATORY_FIELDS) {
    const tab = line.indexOf('\t', at)
    const end = tab < 0 ? line.length : tab
    fields.push(line.slice(at, end))
    at = end + 1
  }
  const tags = line.slice(at - 1)
  const flag = Number(fields[1])
  if (flag & FLAGS.supplementary) return
  if (!(flag & FLAGS.secondary)) {
    reads.push({
      name: fields[0]!,
      letters: fields[9]!,
      qualities: fields[10]!,
      isReverse: (flag & FLAGS.reverse) !== 0,
      mapq: Number(fields[4]),
      repetitiveBases: integerTag(tags, '\trl:i:'),
      hits: [],
    })
  }
  if (flag & FLAGS.unmapped) return
  const hit = parseHit(fields, flag, tags)
  const { hits } = reads.at(-1)!
  if (!hits.some((other) => isSamePlace(hit, other))) hits.push(hit)
}

/** Reads with all their hits, in batches of whole fragments. An aligner prints a read's primary record first. */
export async function* readBatches(
  output: AsyncIterable<Buffer>,
  readsPerFragment: number,
): AsyncGenerator<Read[]> {
  const reads: Read[] = []
  for await (const lines of lineBatches(output)) {
    for (const line of lines) if (line[0] !== '@') addRecord(line, reads)
    // More hits of the last read may follow.
    const finished = Math.max(0, reads.length - 1)
    yield reads.splice(0, finished - (finished % readsPerFragment))
  }
  yield reads
}

function formatRecord({ read, hit, mapq }: Outcome, flag: number, mateFields: string): string {
  const { letters, qualities } = oriented(read, hit?.isReverse ?? false)
  const bases = `${mateFields}\t${letters}\t${qualities}`
  if (!hit) return `${read.name}\t${flag | FLAGS.unmapped}\t*\t0\t0\t*\t${bases}\n`
  let cigar = ''
  for (const entry of hit.cigar) cigar += (entry >> 4) + OPERATIONS[entry & 15]!
  const place = `${hit.reference}\t${hit.start + 1}\t${mapq}\t${cigar}`
  const strandFlag = hit.isReverse ? FLAGS.reverse : 0
  return `${read.name}\t${flag | strandFlag}\t${place}\t${bases}\tAS:i:${hit.score}${hit.strandTag}\n`
}

export function formatSingle(outcome: Outcome): string {
  return formatRecord(outcome, 0, '*\t0\t0')
}

function formatMate(outcome: Outcome, mate: Hit | null, flag: number, templateLength: number): string {
  if (!mate) return formatRecord(outcome, flag | FLAGS.mateUnmapped, '*\t0\t0')
  const reference = mate.reference === outcome.hit?.reference ? '=' : mate.reference
  const mateFlag = mate.isReverse ? FLAGS.mateReverse : 0
  return formatRecord(outcome, flag | mateFlag, `${reference}\t${mate.start + 1}\t${templateLength}`)
}

export function formatPair(first: Outcome, second: Outcome, isProper: boolean): string {
  const a = first.hit
  const b = second.hit
  let templateLength = 0
  if (a && b && a.reference === b.reference) {
    const firstIsLeft = a.start === b.start ? !a.isReverse : a.start < b.start
    templateLength = (Math.max(a.end, b.end) - Math.min(a.start, b.start)) * (firstIsLeft ? 1 : -1)
  }
  const flag = FLAGS.paired | (isProper ? FLAGS.properPair : 0)
  return (
    formatMate(first, b, flag | FLAGS.first, templateLength) +
    formatMate(second, a, flag | FLAGS.second, -templateLength)
  )
}
