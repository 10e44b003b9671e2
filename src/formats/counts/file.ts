import type { NamedFile } from '../../core/files.js'
import type { Sequences } from '../../core/references.js'
import { VERSION } from '../../core/version.js'
import { quote } from '../../core/wording.js'
import type { Counts, FragmentCounts, PileupCounts, ReadLedger } from '../../core/counts.js'
import type { GroupWriter } from '../hdf5/datasets.js'
import { columnDataset, type FileLayout, layoutOf, type TracksLayout, writeLayout } from '../hdf5/layout.js'
import type { GroupReader } from '../hdf5/read.js'
import {
  outlineByOrder,
  readColumn,
  readOutline,
  type StoredLayout,
  type StoredOutline,
} from '../hdf5/read-layout.js'
import { writeHdf5 } from '../hdf5/write.js'
import { project, type Tracks, unionTracks } from '../../core/tracks.js'
import { EVENTS_DATASET, eventsDataset, readEvents } from './events.js'
import { hasPairs, readPairs, writePairs } from './pairs.js'
import {
  type InParts,
  loadPart,
  type Parts,
  partsOf,
  rememberLast,
  type Shelf,
  shelve,
  pick,
} from '../../core/parts.js'
import { dealIntoParts, needsBatches, type Tracked } from '../../core/batches.js'

export interface CountsGroup {
  /** Must pass `safeName`, and differ from the other groups' names. */
  name: string
  counts: InParts<Counts>
  reads?: ReadLedger
}

export interface StoredCounts<Held = Counts> {
  /** The group that was read. */
  group: string
  counts: Held
  /** Null for cmuts's files, which keep neither. */
  reads: ReadLedger | null
  options: Record<string, unknown> | null
}

const ALL_TALLIES = ['events', 'pileup', 'pairs'] as const
const FRAGMENTS_DATASET = 'fragments'

type PileupColumn = Exclude<keyof PileupCounts, 'tracks'>

const PILEUP_DATASETS: Record<PileupColumn, { name: string; width: number; optional?: true }> = {
  depth: { name: 'pileup-depth', width: 1 },
  effectiveDepth: { name: 'pileup-effective-depth', width: 1, optional: true },
  stopDepth: { name: 'pileup-stop-depth', width: 1, optional: true },
  stops: { name: 'pileup-stops', width: 1 },
  mutations: { name: 'pileup-mutations', width: 1 },
  insertions: { name: 'pileup-insertions', width: 1 },
  deletions: { name: 'pileup-deletions', width: 1 },
  bases: { name: 'pileup-bases', width: 4 },
  ends5: { name: 'pileup-ends5', width: 1, optional: true },
  ends3: { name: 'pileup-ends3', width: 1, optional: true },
}

function tracksOf({ events, pileup }: Parts<Counts>[number]): Tracks {
  const own = [events, pileup].map(
    (load) => load && pick<Tracked | undefined, Tracks | undefined>(load, (tally) => tally?.tracks),
  )
  return unionTracks(own.filter((tracks) => tracks !== undefined))
}

function writePileup(group: GroupWriter, parts: Parts<Counts>, layout: TracksLayout): void {
  const first = parts[0]!.pileup!()!
  for (const [key, { name, width }] of Object.entries(PILEUP_DATASETS)) {
    if (!first[key as PileupColumn]) continue
    const columnOf = (part: number): Uint32Array => {
      const { column, tracks } = pick(parts[part]!.pileup!, (pileup) => ({
        column: pileup![key as PileupColumn]!,
        tracks: pileup!.tracks,
      }))
      return project(column, tracks.segments, layout.parts[part]!().segments, { width })
    }
    group.add(
      name,
      columnDataset(layout, columnOf, { type: 'uint32', background: 0, cell: width > 1 ? [width] : [] }),
    )
  }
}

function readPileup(group: GroupReader, layout: StoredLayout): PileupCounts {
  const { tracks } = layout
  const columns = Object.entries(PILEUP_DATASETS).map(([key, { name, width, optional }]) => [
    key,
    optional && !group.has(name)
      ? null
      : readColumn(group, name, layout, new Uint32Array(tracks.letters.length * width), width),
  ])
  return { tracks, ...Object.fromEntries(columns) } as PileupCounts
}

function readFragments(group: GroupReader, { rows, tracks }: StoredLayout): FragmentCounts {
  const stored = group.numbers(FRAGMENTS_DATASET)
  if (stored.length !== rows.length || !stored.every((count) => Number.isInteger(count) && count >= 0))
    throw group.invalid(`does not have a count for each row in ${quote(FRAGMENTS_DATASET)}`)
  const { length } = tracks.references.names
  const fragments = { '+': new Float64Array(length), '-': new Float64Array(length) }
  rows.forEach(({ reference, strand }, row) => {
    if (reference >= 0) fragments[strand][reference] = stored[row]!
  })
  return fragments
}

/**
 * Writes `counts.h5`, taking one group at a time, so that an async generator keeps only one in memory. Each
 * needs `events` or `pileup`. `options` are the job's, resolved. Returns the layout, for `RAGGED_WARNING`.
 */
export async function writeCountsFile(
  path: string,
  groups: Iterable<CountsGroup> | AsyncIterable<CountsGroup>,
  options: Record<string, unknown>,
): Promise<FileLayout['kind']> {
  let kind: FileLayout['kind'] = 'padded'
  await writeHdf5(path, async (root) => {
    for await (const { name, counts, reads } of groups) {
      const parts = partsOf(counts)
      const { events, pileup, pairs, fragments } = loadPart(parts[0]!)
      const tracksOfPart = rememberLast(tracksOf)
      const layout = layoutOf(parts.map((part) => () => tracksOfPart(part)))
      const group = root.group(name)
      writeLayout(group, layout)
      if (reads) group.setAttributes({ reads: JSON.stringify(reads) })
      if (events)
        group.add(
          EVENTS_DATASET,
          eventsDataset(
            parts.map((part) => () => part.events!()!),
            layout,
          ),
        )
      if (pileup) writePileup(group, parts, layout)
      if (pairs) writePairs(group, pairs, layout)
      if (fragments) {
        const values = layout.rows.map(({ reference, strand }) => fragments[strand][reference]!)
        group.add(FRAGMENTS_DATASET, { type: 'int64', values })
      }
      if (layout.kind === 'ragged') kind = 'ragged'
    }
    root.setAttributes({ layout: kind, version: VERSION, options: JSON.stringify(options) })
  })
  return kind
}

function jsonAttribute<Value>(group: GroupReader, name: string): Value | null {
  const text = group.attribute(name)
  return typeof text === 'string' ? (JSON.parse(text) as Value) : null
}

export interface CountsSelection {
  /** May be left out when the file has only one. */
  group?: string
  /** The job's FASTA, whose numbering of references the result then has. cmuts's files need it for names. */
  sequences?: Sequences
  /** Which tallies to read, of those that are there. Default: all. The fragments are always read. */
  tallies?: readonly (keyof Counts)[]
}

function readTallies(
  group: GroupReader,
  layout: StoredLayout,
  { sequences, tallies = ALL_TALLIES }: CountsSelection,
): Counts {
  const counts: Counts = {}
  if (tallies.includes('events') && group.has(EVENTS_DATASET))
    counts.events = readEvents(group, layout, { learnLetters: !group.has('names') && !sequences })
  if (tallies.includes('pileup') && group.has(PILEUP_DATASETS.depth.name))
    counts.pileup = readPileup(group, layout)
  return counts
}

/** What is not by position. Any part's layout will do. */
function readRest(
  group: GroupReader,
  layout: StoredLayout,
  { tallies = ALL_TALLIES }: CountsSelection,
): Counts {
  const counts: Counts = {}
  if (tallies.includes('pairs') && hasPairs(group)) counts.pairs = readPairs(group, layout)
  if (group.has('names') && group.has(FRAGMENTS_DATASET)) counts.fragments = readFragments(group, layout)
  return counts
}

function readWhole(group: GroupReader, outline: StoredOutline, selection: CountsSelection): Counts {
  const layout = outline.layOut(outline.stretches)
  return { ...readTallies(group, layout, selection), ...readRest(group, layout, selection) }
}

async function readGroup<Held>(
  file: NamedFile,
  { group: wanted, sequences }: CountsSelection,
  read: (group: GroupReader, outline: StoredOutline) => Held,
): Promise<StoredCounts<Held>> {
  const { readHdf5 } = await import('../hdf5/read.js')
  return readHdf5(file, (root) => {
    const group = root.choose([EVENTS_DATASET, PILEUP_DATASETS.depth.name], wanted, 'counts')
    const outline = group.has('names')
      ? readOutline(group, sequences)
      : outlineByOrder(group, EVENTS_DATASET, sequences)
    return {
      group: group.path,
      counts: read(group, outline),
      reads: jsonAttribute<ReadLedger>(group, 'reads'),
      options: jsonAttribute<Record<string, unknown>>(root, 'options'),
    }
  })
}

/** Reads one group of our `counts.h5` or of cmuts's. */
export function readCountsFile(file: NamedFile, selection: CountsSelection = {}): Promise<StoredCounts> {
  return readGroup(file, selection, (group, outline) => readWhole(group, outline, selection))
}

/** The same, but a large group goes onto `shelf` in parts. That takes the selection's `sequences`. */
export function readCountsInParts(
  file: NamedFile,
  selection: CountsSelection,
  shelf: Shelf,
): Promise<StoredCounts<InParts<Counts>>> {
  return readGroup(file, selection, (group, outline) => {
    const { references, stretches } = outline
    const positions = stretches.reduce((sum, { start, end }) => sum + end - start, 0)
    if (!selection.sequences || !needsBatches(references, positions))
      return readWhole(group, outline, selection)
    const shared = shelve(readRest(group, outline.layOut([]), selection))
    return dealIntoParts(references, stretches).map(({ rows, stretches: own }) => ({
      ...shared,
      ...shelve(readTallies(group, outline.layOut(own, rows), selection), shelf),
    }))
  })
}
