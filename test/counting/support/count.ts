import { alignmentCounter } from '../../../src/counting/count.js'
import { countWhole } from '../../../src/counting/scan/passes.js'
import { openFasta } from '../../../src/formats/fasta.js'
import { findLocalFile } from '../../../src/engine/local/files.js'
import { COUNTING_PRESETS } from '../../../src/options/presets.js'
import { madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { scratchDir } from '../../support/scratch.js'

/** The non-zero cells of some columns, by `reference strand position column`. Positions are 0-based. */
function cellsOf({ references, segments }, columns) {
  const cells = new Map<string, number>()
  for (const { reference, strand, start, end, offset } of segments) {
    for (const [names, values] of columns) {
      for (let i = 0; values?.length && i < (end - start) * names.length; i++) {
        const key = `${references.names[reference]} ${strand} ${start + Math.floor(i / names.length)} ${names[i % names.length]}`
        if (values[offset * names.length + i]) cells.set(key, values[offset * names.length + i])
      }
    }
  }
  return cells
}

function pairCells(blocks, names) {
  const pairs = new Map<string, number>()
  for (const { reference, strand, positions, width, cells } of blocks ?? []) {
    cells.forEach((count, cell) => {
      const i = Math.floor(cell / 4 / width)
      if (count)
        pairs.set(
          `${names[reference]} ${strand} ${positions[i]} ${positions[i + ((cell >> 2) % width)]} ${cell & 3}`,
          count,
        )
    })
  }
  return pairs
}

/** Feeds every tally from one scan, with `options` over the cmuts preset. */
export async function countFiles(
  reference,
  bam,
  options = {},
  { pairs = null, pileup = true, index, ...scan }: any = {},
) {
  const sequences = await openFasta(reference, scratchDir())
  const counter = alignmentCounter(
    {
      alignments: await findLocalFile(bam.path),
      index: index && (await findLocalFile(index)),
      reference,
      sequences,
      filters: { ...COUNTING_PRESETS.cmuts, ...options },
      scratchDir: scratchDir(),
      ...scan,
    },
    { events: true, pileup, pairs },
  )
  const { data: counts, reads } = await countWhole(counter).finally(() => sequences.close())
  const { tracks, bases, insertions, deletions, terminations } = counts.events!
  const { tracks: pileupTracks, bases: pileupBases, ...columns } = counts.pileup ?? { tracks, bases: null }
  return {
    reads,
    tracks,
    events: cellsOf(tracks, [
      ['ACGT', bases],
      [['+A', '+C', '+G', '+T'], insertions],
      [['deletion'], deletions],
      [['termination'], terminations],
    ]),
    pileup: cellsOf(pileupTracks, [
      ['ACGT', pileupBases],
      ...Object.entries(columns).map(([name, values]) => [[name], values]),
    ]),
    pairs: pairCells(counts.pairs, sequences.names),
  }
}

export const countRecords = (references, records, options = {}, scan = {}) =>
  countFiles(madeUpFasta(references), madeUpBam(references, records), options, scan)

/** One column along a reference. */
export const along = (cells, column, length, track = 'r +') =>
  Array.from({ length }, (_, position) => cells.get(`${track} ${position} ${column}`) ?? 0)
