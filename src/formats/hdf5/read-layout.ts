import { BASE_CODES, OTHER_BASE } from '../../core/bases.js'
import { InputError } from '../../core/errors.js'
import {
  indexByName,
  type ReferenceList,
  type Sequences,
  type Strand,
  suggestReference,
} from '../../core/references.js'
import {
  type Column,
  layOut,
  type RowRange,
  slotCount,
  slotOf,
  type StrandedInterval,
  type Tracks,
} from '../../core/tracks.js'
import { formatCount, quote } from '../../core/wording.js'
import { LIMITS, pastLimit } from '../limits.js'
import { cellCount, type NumberArray } from './datasets.js'
import { type FileLayout, forEachRun, nextCellIn, placeRows, UNKNOWN_LETTER } from './layout.js'
import type { GroupReader } from './read.js'
import { MOST_POSITIONS } from '../../core/batches.js'

/** Read at a time: few enough that the gaps of a genome are skipped. */
const BLOCK_POSITIONS = 2048

export interface StoredLayout extends FileLayout {
  tracks: Tracks
  /** What each row of the file is. The reference is -1 for an empty row that the FASTA lacks. */
  rows: { reference: number; strand: Strand }[]
}

type PlacedInterval = StrandedInterval & { place: number }

/** What a file says of its rows, before any position is read. */
export interface StoredOutline {
  references: ReferenceList
  stretches: PlacedInterval[]
  /** The layout of all the stretches, or of those of one part. */
  layOut(stretches: PlacedInterval[], part?: RowRange): StoredLayout
}

function place(
  group: GroupReader,
  stretches: PlacedInterval[],
  references: ReferenceList,
  part?: RowRange,
): Pick<StoredLayout, 'tracks' | 'runs'> {
  const segments = layOut(stretches)
  if (slotCount(segments) > MOST_POSITIONS) {
    throw pastLimit(
      group.file,
      'holds too many positions',
      MOST_POSITIONS,
      'positions',
      'Split it by reference.',
    )
  }
  const runs = stretches
    .filter(({ start, end }) => end > start)
    .map(({ reference, strand, start, end, place }) => ({
      place,
      slot: slotOf(segments, reference, strand, start),
      length: end - start,
    }))
    .sort((a, b) => a.place - b.place)
  const letters = new Uint8Array(slotCount(segments)).fill(UNKNOWN_LETTER)
  return {
    runs,
    tracks: {
      references: { names: references.names, lengths: references.lengths },
      segments,
      letters,
      ...(part && { part }),
    },
  }
}

export function sequenceMismatch(group: GroupReader, tracks: Tracks, slot: number): InputError {
  const segment = tracks.segments.findLast(({ offset }) => offset <= slot)!
  const reference = tracks.references.names[segment.reference]!
  const position = segment.start + slot - segment.offset + 1
  return new InputError('REFERENCE_SEQUENCE_MISMATCH', {
    message:
      `${quote(group.file.name)} and the FASTA have different bases at position ${position} of ${quote(reference)}. ` +
      'Send the FASTA that the file was made with, with its records in the same order.',
    details: { file: group.file.name, reference, position },
  })
}

/** Replaces the letters with the FASTA's, which must be the same bases wherever both are known. */
function adoptLetters(group: GroupReader, tracks: Tracks, sequences: Sequences): void {
  for (const { reference, start, end, offset } of tracks.segments) {
    const letters = sequences.read(reference, start, end)
    for (let i = 0; i < letters.length; i++) {
      const stored = BASE_CODES[tracks.letters[offset + i]!]
      if (stored !== OTHER_BASE && stored !== BASE_CODES[letters[i]!])
        throw sequenceMismatch(group, tracks, offset + i)
    }
    tracks.letters.set(letters, offset)
  }
}

function referenceMismatch(
  group: GroupReader,
  name: string,
  length: number,
  fasta: ReferenceList,
): InputError {
  const fastaLength = fasta.lengths[fasta.names.indexOf(name)]
  const isMissing = fastaLength === undefined
  const problem = isMissing
    ? `which the FASTA lacks.${suggestReference(name, fasta.names)}`
    : `but in the FASTA it has ${formatCount(fastaLength)}.`
  return new InputError(isMissing ? 'REFERENCE_NOT_FOUND' : 'REFERENCE_LENGTH_MISMATCH', {
    message: `${quote(group.file.name)} has ${quote(name)} with ${formatCount(length)} bases, ${problem} Send the FASTA that the file was made with, and an annotation only if it was made with one.`,
    details: { file: group.file.name, reference: name, length, fastaLength: fastaLength ?? null },
  })
}

function readLetters(group: GroupReader, layout: StoredLayout, paddedRows: readonly string[]): void {
  if (layout.kind === 'ragged') return void readColumn(group, 'sequences', layout, layout.tracks.letters)
  const width = layout.shape[1]!
  paddedRows.forEach((sequence, row) => {
    if (!forEachRun(layout.runs, row * width, width)) return
    const letters = Buffer.from(sequence, 'latin1')
    forEachRun(layout.runs, row * width, Math.min(width, letters.length), (at, slot, length) =>
      layout.tracks.letters.set(letters.subarray(at, at + length), slot),
    )
  })
}

/** What `writeLayout` stored. With `sequences`, its references are matched to them by name. */
export function readOutline(group: GroupReader, sequences?: Sequences): StoredOutline {
  const names = group.strings('names')
  const strands = group.strings('strands') as Strand[]
  const lengths = Array.from(group.numbers('lengths'))
  const areRowsSound =
    strands.length === names.length &&
    lengths.length === names.length &&
    strands.every((strand) => strand === '+' || strand === '-') &&
    lengths.every((length) => Number.isInteger(length) && length >= 0 && length < 2 ** 31) &&
    new Set(names.map((name, row) => strands[row] + name)).size === names.length
  if (!areRowsSound) throw group.invalid('has "names", "strands" and "lengths" that do not describe its rows')

  const ownLengths = new Map(names.map((name, row) => [name, lengths[row]!]))
  const references = sequences ?? { names: [...ownLengths.keys()], lengths: [...ownLengths.values()] }
  const indices = indexByName(references)
  const rows = names.map((name, row) => ({ reference: indices.get(name) ?? -1, strand: strands[row]! }))
  const { kind, shape, offsets } = placeRows(lengths, group.has('offsets') ? 'ragged' : 'padded')

  const stored = group.numbers('segments')
  const stretches: PlacedInterval[] = []
  for (let i = 0; i < stored.length; i += 3) {
    const [row, start, end] = [stored[i]!, stored[i + 1]!, stored[i + 2]!]
    if (
      !rows[row] ||
      ![start, end].every(Number.isInteger) ||
      start < 0 ||
      start > end ||
      end > lengths[row]!
    ) {
      throw group.invalid('has "segments" that lie outside its rows')
    }
    if (references.lengths[rows[row].reference] !== lengths[row]) {
      throw referenceMismatch(group, names[row]!, lengths[row]!, references)
    }
    stretches.push({ ...rows[row], start, end, place: offsets[row]! + start })
  }
  let paddedRows: string[] | undefined
  return {
    references,
    stretches,
    layOut(some, part) {
      const layout: StoredLayout = { kind, shape, rows, ...place(group, some, references, part) }
      readLetters(group, layout, (paddedRows ??= kind === 'padded' ? group.strings('sequences') : []))
      if (sequences) adoptLetters(group, layout.tracks, sequences)
      return layout
    },
  }
}

export function readLayout(group: GroupReader, sequences?: Sequences): StoredLayout {
  const outline = readOutline(group, sequences)
  return outline.layOut(outline.stretches)
}

/** cmuts stores no names: its rows are the FASTA's records in order. Without a FASTA they are numbered. */
export function outlineByOrder(group: GroupReader, dataset: string, sequences?: Sequences): StoredOutline {
  const [count, width] = group.shape(dataset)
  if (count === undefined || width === undefined || count > LIMITS.references) {
    throw group.invalid(`does not have a row per reference in ${quote(dataset)}`)
  }
  const references = sequences ?? {
    names: Array.from({ length: count }, (_, row) => `${row + 1}`),
    lengths: Array.from({ length: count }, () => width),
  }
  const longest = references.lengths.reduce((most, length) => Math.max(most, length), 0)
  if (references.names.length !== count || longest !== width) {
    throw new InputError('REFERENCE_LENGTH_MISMATCH', {
      message:
        `${quote(group.file.name)} has ${formatCount(count)} references of up to ${formatCount(width)} bases, but the FASTA has ` +
        `${formatCount(references.names.length)} of up to ${formatCount(longest)}. Send the FASTA that the file was made with.`,
      details: { file: group.file.name, references: count, longest: width },
    })
  }
  const stretches = references.lengths.map((end, reference): PlacedInterval => ({
    reference,
    strand: '+',
    start: 0,
    end,
    place: reference * width,
  }))
  return {
    references,
    stretches,
    layOut(some, part) {
      const placed = place(group, some, references, part)
      if (sequences) adoptLetters(group, placed.tracks, sequences)
      return { kind: 'padded', shape: [count, width], rows: stretches, ...placed }
    },
  }
}

export function layoutByOrder(group: GroupReader, dataset: string, sequences?: Sequences): StoredLayout {
  const outline = outlineByOrder(group, dataset, sequences)
  return outline.layOut(outline.stretches)
}

/** The reverse of `positionDataset`: `copy` takes the cells of `length` slots from `slot` on, found at position `at`. */
export function readPositions(
  group: GroupReader,
  name: string,
  { shape, runs }: FileLayout,
  cell: readonly number[],
  copy: (cells: NumberArray, at: number, slot: number, length: number) => void,
): void {
  const [found, expected] = [group.shape(name), [...shape, ...cell]].map((sizes) => sizes.join(' × '))
  if (found !== expected)
    throw group.invalid(`has ${quote(name)} of shape ${found}, where ${expected} is expected`)
  const width = cellCount(cell)
  group.scan(
    name,
    (start, length) => forEachRun(runs, start / width, length / width),
    (cells, start) =>
      forEachRun(runs, start / width, cells.length / width, (at, slot, length) =>
        copy(cells, at, slot, length),
      ),
    { blockCells: BLOCK_POSITIONS * width, nextCell: nextCellIn(runs, width) },
  )
}

/** Fills `column`, which has `width` values per slot, and returns it. */
export function readColumn<C extends Column>(
  group: GroupReader,
  name: string,
  layout: FileLayout,
  column: C,
  width = 1,
): C {
  readPositions(group, name, layout, width === 1 ? [] : [width], (cells, at, slot, length) =>
    column.set(cells.subarray(at * width, (at + length) * width), slot * width),
  )
  return column
}
