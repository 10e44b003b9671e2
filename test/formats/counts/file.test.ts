import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { readCountsFile, writeCountsFile } from '../../../src/formats/counts/file.js'
import { eventsOf, pileupOf, sequencesOf, tracksOf } from '../../support/made-up-counts.js'
import { scratchFile } from '../../support/scratch.js'

const sequences = sequencesOf({ a: 'ACGTacgu', 'b/é': 'GGC' })
const varied = (slot) => ({
  depth: 50 + slot,
  mismatches: slot % 7,
  deletions: (slot % 5) / 4,
  insertions: slot % 3,
  terminations: slot % 2,
})
const block = (reference, strand, positions, width) => ({
  reference,
  strand,
  positions: Int32Array.from(positions),
  width,
  cells: Float64Array.from({ length: 4 * positions.length * width }, (_, i) => {
    const pair = Math.floor(i / 4)
    return Math.floor(pair / width) + (pair % width) < positions.length ? i + 1 : 0
  }),
})

async function written(groups) {
  const file = scratchFile('counts.h5', '')
  return { ...file, layout: await writeCountsFile(file.path, groups, { preset: 'cmuts' }) }
}

describe('counts.h5', () => {
  it('gives back every tally, on both strands', async () => {
    const tracks = tracksOf(sequences, [
      { reference: 0, strand: '+', start: 0, end: 8 },
      { reference: 1, strand: '+', start: 0, end: 3 },
      { reference: 0, strand: '-', start: 2, end: 6 },
    ])
    const ramp = Array.from(tracks.letters, (_, slot) => slot)
    const counts = {
      events: eventsOf(tracks, varied),
      pileup: pileupOf(tracks, { depth: ramp, stops: ramp.toReversed(), ends5: ramp }),
      pairs: [block(0, '+', [1, 2, 5, 7], 3), block(0, '-', [2, 3], 2)],
    }
    const reads = { seen: 3, used: 2, dropped: { mapq: 1 } }
    const file = await written([{ name: 'één', counts, reads }])
    expect(file.layout).toBe('padded')
    expect(await readCountsFile(file)).toEqual({ group: 'één', counts, reads, options: { preset: 'cmuts' } })
  })

  it('stores a genome raggedly, in little space', async () => {
    const genome = {
      names: ['chr1', 'chr2'],
      lengths: [9e8, 1e8],
      read: (_, start, end) => Buffer.alloc(end - start, 'G'),
    }
    const tracks = tracksOf(genome, [
      { reference: 0, strand: '+', start: 8e8, end: 8e8 + 5000 },
      { reference: 1, strand: '-', start: 10, end: 20 },
    ])
    const counts = { events: eventsOf(tracks, varied), pairs: [block(1, '-', [10, 11, 15], 2)] }
    const file = await written([{ name: 'g', counts }])
    expect(file.layout).toBe('ragged')
    expect(readFileSync(file.path).length).toBeLessThan(200_000)
    expect((await readCountsFile(file, { sequences: genome })).counts).toEqual(counts)
  })

  it('keeps counts past 2²⁴ exact', async () => {
    const events = eventsOf(tracksOf(sequences), () => ({ depth: 17_000_001 }))
    const { counts } = await readCountsFile(await written([{ name: 'deep', counts: { events } }]))
    expect(counts.events.bases[0]).toBe(17_000_001)
  })

  it('matches references to the FASTA by name, and refuses another FASTA', async () => {
    const file = await written([{ name: 's', counts: { events: eventsOf(tracksOf(sequences), varied) } }])
    const read = (records) => readCountsFile(file, { sequences: sequencesOf(records) })
    const { events } = (await read({ 'b/é': 'GGC', extra: 'AA', a: 'ACGTACGT' })).counts
    expect(events.tracks.segments.map((segment) => segment.reference)).toEqual([0, 2])
    expect([...events.deletions.subarray(0, 4)]).toEqual([0.75, 1, 0, 0])
    await expect(read({ a: 'ACGTACGT' })).rejects.toMatchObject({ code: 'REFERENCE_NOT_FOUND' })
    await expect(read({ a: 'ACGTACGT', 'b/é': 'GGCA' })).rejects.toMatchObject({
      code: 'REFERENCE_LENGTH_MISMATCH',
    })
    await expect(read({ a: 'ACGTACGT', 'b/é': 'GAC' })).rejects.toMatchObject({
      code: 'REFERENCE_SEQUENCE_MISMATCH',
      details: { reference: 'b/é', position: 2 },
    })
  })

  it('needs a group to be chosen when there are several', async () => {
    const tracks = tracksOf(sequences)
    const file = await written(
      [1, 2].map((depth) => ({
        name: `sample${depth}`,
        counts: { events: eventsOf(tracks, () => ({ depth })) },
      })),
    )
    expect((await readCountsFile(file, { group: 'sample2' })).counts.events.bases[0]).toBe(2)
    await expect(readCountsFile(file)).rejects.toMatchObject({
      code: 'GROUP_NOT_FOUND',
      details: { groups: ['sample1', 'sample2'] },
    })
    await expect(readCountsFile(file, { group: 'sample3' })).rejects.toThrow(/Did you mean "sample1"/)
  })

  it('refuses a cut file, and still reads the next', async () => {
    const file = await written([{ name: 's', counts: { events: eventsOf(tracksOf(sequences), varied) } }])
    const cut = scratchFile('cut.h5', readFileSync(file.path).subarray(0, 5000))
    await expect(readCountsFile(cut)).rejects.toMatchObject({
      code: 'HDF5_INVALID',
      details: { file: 'cut.h5' },
    })
    expect((await readCountsFile(file)).group).toBe('s')
  })
})
