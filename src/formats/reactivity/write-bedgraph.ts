// A track must be sorted and free of overlaps, but transcripts come in any order and share exons. So their values
// first go to a scratch file, an exon at a time, and each run of overlapping exons is then put together by itself.
import { closeSync, openSync, readSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { safeName } from '../../core/files.js'
import type { Profile } from '../../core/profile.js'
import type { Strand } from '../../core/references.js'
import { forEachOverlap, type Row, rowsOf } from '../../core/tracks.js'
import { ExonRanks, indexOfRanks, type Transcript } from '../../core/transcripts.js'
import { type TextOutput, writeText } from '../output.js'

const DIGITS = 6
const VALUE_BYTES = Float32Array.BYTES_PER_ELEMENT
const TAB = 0x09
const NEWLINE = 0x0a

const STRAND_NAMES = { '+': 'plus', '-': 'minus' }

/** A stretch of the genome whose values, from left to right, are at `offset` in the scratch file. */
interface Piece {
  chromosome: string
  start: number
  end: number
  offset: number
  /** Where pieces overlap, the heaviest that has a value gives it. */
  weight: number
}

export interface BedGraphOutput {
  /** The transcript that each reference is. Null if the references are the genome itself. */
  transcripts: readonly Transcript[] | null
  /** A file is named `<stem>.plus.bedgraph` or `<stem>.minus.bedgraph`. */
  stem: string
  pathOf(name: string): string
  scratchDir: string
}

/** The depth of all positions that have a value, or their number if there are no depths. */
function weightOf({ reactivity, depth }: Profile, { from, to }: Row): number {
  let weight = 0
  for (let slot = from; slot < to; slot++) if (Number.isFinite(reactivity[slot])) weight += depth?.[slot] || 1
  return weight
}

class PieceStore {
  readonly pieces: Record<Strand, Piece[]> = { '+': [], '-': [] }
  private offset = 0

  constructor(private readonly scratch: TextOutput) {}

  addRow(profile: Profile, row: Row, transcript: Transcript | undefined): void {
    const weight = weightOf(profile, row)
    if (weight === 0) return
    if (transcript) return this.addExons(profile, row, transcript, weight)
    const chromosome = profile.tracks.references.names[row.reference]!
    for (const { start, end, offset } of row.segments) {
      const values = Float32Array.from(profile.reactivity.subarray(offset, offset + end - start))
      this.add(row.strand, { chromosome, start, weight }, values)
    }
  }

  private addExons({ reactivity }: Profile, row: Row, transcript: Transcript, weight: number): void {
    const { chromosome, exons } = transcript
    const ranks = new ExonRanks(transcript)
    // A row on `-` is antisense to its transcript.
    const strand = row.strand === transcript.strand ? '+' : '-'
    for (let e = 0; e < exons.length; e += 2) {
      const values = new Float32Array(exons[e + 1]! - exons[e]!).fill(NaN)
      const start = indexOfRanks(transcript, ranks.rank(exons[e]!, e), values.length)
      const interval = { reference: row.reference, strand: row.strand, start, end: start + values.length }
      forEachOverlap(row.segments, interval, (slot, length, position) =>
        values.set(reactivity.subarray(slot, slot + length), position - start),
      )
      this.add(
        strand,
        { chromosome, start: exons[e]!, weight },
        transcript.strand === '+' ? values : values.reverse(),
      )
    }
  }

  private add(
    strand: Strand,
    { chromosome, start, weight }: Omit<Piece, 'end' | 'offset'>,
    values: Float32Array,
  ): void {
    if (!values.some(Number.isFinite)) return
    this.pieces[strand].push({ chromosome, start, end: start + values.length, offset: this.offset, weight })
    this.scratch.bytes(new Uint8Array(values.buffer))
    this.offset += values.byteLength
  }
}

/** By chromosome as `LC_ALL=C sort` has them, and by start. */
function* overlappingRuns(pieces: readonly Piece[]): Generator<Piece[]> {
  const sorted = pieces.toSorted((a, b) =>
    a.chromosome === b.chromosome ? a.start - b.start : a.chromosome < b.chromosome ? -1 : 1,
  )
  let run: Piece[] = []
  let end = 0
  for (const piece of sorted) {
    if (run.length > 0 && (piece.chromosome !== run[0]!.chromosome || piece.start >= end)) {
      yield run
      run = []
    }
    end = run.length === 0 ? piece.end : Math.max(end, piece.end)
    run.push(piece)
  }
  if (run.length > 0) yield run
}

function readValues(scratch: number, { start, end, offset }: Piece): Float32Array {
  const bytes = new Uint8Array(VALUE_BYTES * (end - start))
  if (readSync(scratch, bytes, 0, bytes.length, offset) < bytes.length)
    throw new Error('A scratch file has shrunk.')
  return new Float32Array(bytes.buffer)
}

function writeRun(output: TextOutput, scratch: number, run: readonly Piece[]): void {
  const { start } = run[0]!
  const end = run.reduce((last, piece) => Math.max(last, piece.end), start)
  const values = new Float32Array(end - start).fill(NaN)
  // Of equal weights, that of the earlier reference wins.
  for (const piece of run.toSorted((a, b) => a.weight - b.weight || b.offset - a.offset)) {
    const own = readValues(scratch, piece)
    for (let i = 0; i < own.length; i++)
      if (Number.isFinite(own[i])) values[piece.start - start + i] = own[i]!
  }
  const chromosome = Buffer.from(`${run[0]!.chromosome}\t`)
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue
    output.bytes(chromosome)
    output.number(start + i)
    output.byte(TAB)
    output.number(start + i + 1)
    output.byte(TAB)
    output.significant(values[i]!, DIGITS)
    output.byte(NEWLINE)
  }
}

/** Writes a file for each strand of the genome that has values. `parts` are of one profile, and are taken one at a time. */
export function writeBedGraphs(parts: Iterable<Profile>, output: BedGraphOutput): void {
  const scratchPath = join(output.scratchDir, 'bedgraph-values')
  let pieces!: PieceStore['pieces']
  writeText(scratchPath, (scratch) => {
    const store = new PieceStore(scratch)
    for (const part of parts) {
      for (const row of rowsOf(part.tracks)) store.addRow(part, row, output.transcripts?.[row.reference])
    }
    pieces = store.pieces
  })
  const scratch = openSync(scratchPath, 'r')
  try {
    for (const strand of ['+', '-'] as const) {
      if (pieces[strand].length === 0) continue
      const name = `${output.stem}.${STRAND_NAMES[strand]}`
      writeText(output.pathOf(`${name}.bedgraph`), (text) => {
        text.text(`track type=bedGraph name="${safeName(name)}"\n`)
        for (const run of overlappingRuns(pieces[strand])) writeRun(text, scratch, run)
      })
    }
  } finally {
    closeSync(scratch)
    rmSync(scratchPath)
  }
}
