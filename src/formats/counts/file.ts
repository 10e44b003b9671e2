import type { NamedFile } from '../../core/files.js'
import type { Sequences } from '../../core/references.js'
import { VERSION } from '../../core/version.js'
import { quote } from '../../core/wording.js'
import type { Counts, FragmentCounts, PileupCounts, ReadLedger } from '../../core/counts.js'
import type { GroupWriter } from '../hdf5/datasets.js'
import { columnDataset, type FileLayout, layoutOf, writeLayout } from '../hdf5/layout.js'
import type { GroupReader } from '../hdf5/read.js'
import { layoutByOrder, readColumn, readLayout, type StoredLayout } from '../hdf5/read-layout.js'
import { writeHdf5 } from '../hdf5/write.js'
import { project, type Tracks, unionTracks } from '../../core/tracks.js'
import { EVENTS_DATASET, eventsDataset, readEvents } from './events.js'
import { hasPairs, readPairs, writePairs } from './pairs.js'

export interface CountsGroup {
  /** Must pass `safeName`, and differ from the other groups' names. */
  name: string
  counts: Counts
  reads?: ReadLedger
}

export interface StoredCounts {
  /** The group that was read. */
  group: string
  counts: Counts
  /** Null for cmuts's files, which keep neither. */
  reads: ReadLedger | null
  options: Record<string, unknown> | null
}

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

function writePileup(group: GroupWriter, pileup: PileupCounts, layout: FileLayout, tracks: Tracks): void {
  for (const [key, { name, width }] of Object.entries(PILEUP_DATASETS)) {
    const column = pileup[key as PileupColumn]
    if (!column) continue
    const values = project(column, pileup.tracks.segments, tracks.segments, { width })
    group.add(
      name,
      columnDataset(layout, values, { type: 'uint32', background: 0, cell: width > 1 ? [width] : [] }),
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
      const { events, pileup, pairs, fragments } = counts
      const tracks = unionTracks([events, pileup].flatMap((tally) => (tally ? [tally.tracks] : [])))
      const layout = layoutOf(tracks)
      const group = root.group(name)
      writeLayout(group, layout)
      if (reads) group.setAttributes({ reads: JSON.stringify(reads) })
      if (events) group.add(EVENTS_DATASET, eventsDataset(events, layout))
      if (pileup) writePileup(group, pileup, layout, tracks)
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

/** Reads one group of our `counts.h5` or of cmuts's. */
export async function readCountsFile(
  file: NamedFile,
  { group: wanted, sequences, tallies = ['events', 'pileup', 'pairs'] }: CountsSelection = {},
): Promise<StoredCounts> {
  const { readHdf5 } = await import('../hdf5/read.js')
  return readHdf5(file, (root) => {
    const group = root.choose([EVENTS_DATASET, PILEUP_DATASETS.depth.name], wanted, 'counts')
    const isOurs = group.has('names')
    const layout = isOurs ? readLayout(group, sequences) : layoutByOrder(group, EVENTS_DATASET, sequences)
    const counts: Counts = {}
    if (tallies.includes('events') && group.has(EVENTS_DATASET)) {
      counts.events = readEvents(group, layout, { learnLetters: !isOurs && !sequences })
    }
    if (tallies.includes('pileup') && group.has(PILEUP_DATASETS.depth.name))
      counts.pileup = readPileup(group, layout)
    if (tallies.includes('pairs') && hasPairs(group)) counts.pairs = readPairs(group, layout)
    if (isOurs && group.has(FRAGMENTS_DATASET)) counts.fragments = readFragments(group, layout)
    return {
      group: group.path,
      counts,
      reads: jsonAttribute<ReadLedger>(group, 'reads'),
      options: jsonAttribute<Record<string, unknown>>(root, 'options'),
    }
  })
}
