import { describe, expect, it } from 'vitest'
import { madeUpBam, madeUpFasta } from '../support/made-up-bam.js'
import { run } from '../support/run.js'
import { along, countRecords } from './support/count.js'

const REFERENCES = { r: 'ACGTTGCAAGCTTACGGATC' }

/** Mates that cover positions 1 to 10 and 6 to 15, unless told otherwise. */
const first = (name, more = {}) => ({ name, flag: 99, position: 1, matePosition: 6, cigar: '10M', ...more })
const second = (name, more = {}) => ({ name, flag: 147, position: 6, matePosition: 1, cigar: '10M', ...more })

async function depths(records, options = {}, scan = {}) {
  const { pileup } = await countRecords(REFERENCES, records, { mates: 'merge', ...options }, scan)
  return along(pileup, 'depth', 20)
}

const overlapDepth = async (records, options = {}, scan = {}) => (await depths(records, options, scan))[7]

describe('mates with numbered names are one fragment', () => {
  const numbers = Array.from({ length: 600 }, (_, i) => i)
  const orders = {
    'side by side': (name) => numbers.flatMap((i) => [first(name(i, 1)), second(name(i, 2))]),
    'by position': (name) => [
      ...numbers.map((i) => first(name(i, 1))),
      ...numbers.map((i) => second(name(i, 2))),
    ],
  }

  it.each([
    ['SRR1.5.1', (i, mate) => `SRR1.${i}.${mate}`],
    ['a5/1', (i, mate) => `a${i}/${mate}`],
    ['a5.1', (i, mate) => `a${i}.${mate}`],
    ['several styles', (i, mate) => [`a${i}/${mate}`, `b.${i}.${mate}`, `c.${i}`][i % 3]],
  ])('%s', async (_, name) => {
    for (const order of Object.values(orders)) {
      expect(await overlapDepth(order(name))).toBe(600)
      expect(await overlapDepth(order(name), {}, { mateBytes: 4000 })).toBe(600)
    }
  })

  it('without PNEXT', async () => {
    expect(await overlapDepth([first('a/1', { matePosition: 0 }), second('a/2', { matePosition: 0 })])).toBe(
      1,
    )
  })

  it('once, when a name is used again', async () => {
    expect(await overlapDepth([first('a/1'), second('a/2'), second('a/2'), first('a/1'), first('a/1')])).toBe(
      3,
    )
  })

  it('and are downsampled as one', async () => {
    const records = orders['by position']((i, mate) => `a${i}/${mate}`)
    expect((await depths(records, { downsample: 50 })).slice(0, 15)).toEqual(Array(15).fill(50))
  })
})

describe('different fragments stay apart', () => {
  it.each(['SRR1.', 'run.', 'run/'])('pairs named %s1 and so on keep their own mates', async (stem) => {
    // Each pair disagrees with the reference at position 8 in both mates, or in neither.
    const records = [
      first(`${stem}1`, { sequence: 'ACGTTGCTAG' }),
      second(`${stem}2`),
      first(`${stem}2`),
      second(`${stem}1`, { sequence: 'GCTAGCTTAC' }),
    ]
    const { events } = await countRecords(REFERENCES, records, { mates: 'merge' })
    expect(['T', 'A'].map((base) => along(events, base, 20)[7])).toEqual([1, 1])
  })

  it.each([
    ['single reads', [first('a.1', { flag: 0 }), second('a.2', { flag: 16 })]],
    ["halves of a run's first two spots", [first('SRR1.1'), second('SRR1.2')]],
    ['numbers that contradict the flags', [first('a.2'), second('a.1')]],
    ['reads that point elsewhere', [first('a.1', { matePosition: 9 }), second('a.2')]],
    ['longer numbers', [first('a.11'), second('a.12')]],
    [
      'halves whose own mates were dropped',
      [first('a.1'), second('a.2'), second('a.1', { mapq: 0 }), first('a.2', { mapq: 0 })],
    ],
  ])('%s', async (_, records) => {
    expect(await overlapDepth(records, { minMapq: 10 })).toBe(2)
  })
})

it('warns when the names of mates do not match, and not when one mate of each is left', async () => {
  const codesFor = async (records) => {
    const alignments = [madeUpBam(REFERENCES, records).path]
    const { summary } = await run('count', {
      reference: madeUpFasta(REFERENCES).path,
      alignments,
      figures: false,
    })
    return summary.warnings.map(({ code }) => code)
  }
  expect(await codesFor([first('a_R1'), second('a_R2')])).toEqual(['MATES_NOT_FOUND', 'CHECK_FAILED'])
  expect(await codesFor([first('a/1'), second('a/2')])).toEqual([])
  expect(await codesFor([first('a'), first('b')])).toEqual([])
})
