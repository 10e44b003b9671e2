import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { letterAt } from '../../src/core/read-sample.js'
import { sampleReads } from '../../src/counting/sample/sample-reads.js'
import { openWindows } from '../../src/formats/alignments.js'
import { recordName, recordSize } from '../../src/formats/bam/record.js'
import { bamBytes, madeUpFasta, madeUpPair, type MadeUpRecord } from '../support/made-up-bam.js'
import { scratchDir, scratchFile } from '../support/scratch.js'

const references = { r: 'ACGTACGTACggttaaccggATATATCGCGCGTTTTAAAACCCCGGGG' }
const inRna = { other: 'AAAA', r: references.r.replaceAll('T', 'U').replaceAll('t', 'u') }

function sampleOf(content: Uint8Array | string, format = 'bam', fasta: Record<string, string> = inRna) {
  const alignments = { ...scratchFile('reads', content), format } as never
  return sampleReads({ alignments, reference: madeUpFasta(fasta), scratchDir: scratchDir() })
}

const sampleOfRecords = (records: MadeUpRecord[]) => sampleOf(bamBytes(references, records))
const plain = (columns: object) =>
  Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, [...values]]))

test('a record has its clips, changes, introns and letters', async () => {
  const sample = await sampleOfRecords([
    {
      position: 3,
      cigar: '1H2S2=1X1M2I2M2D2M20N3M1S',
      sequence: 'TTGTCCAAGTGGTTNA',
      qualities: [40, 40, 40, 40, 11, 40, 13, 12, 40, 15, 14, 40, 40, 40, 40, 40],
    },
    { position: 1, sequence: 'ACGA', qualities: '*' },
  ])
  expect(sample.isWhole).toBe(true)
  expect(plain(sample.records)).toEqual({
    window: [0, 1],
    reference: [1, 1],
    flag: [0, 0],
    start: [2, 0],
    end: [35, 4],
    fragmentStart: [2, 0],
    fragmentEnd: [35, 4],
    clippedLeft: [2, 0],
    clippedRight: [1, 0],
    length: [16, 4],
    firstChange: [0, 3, 4],
    firstIntron: [0, 1, 1],
  })
  expect(plain(sample.changes)).toEqual({
    position: [4, 5, 8, 3],
    kind: [0, 2, 1, 0],
    length: [1, 2, 2, 1],
    base: [...Buffer.from('C\0\0A')],
    quality: [11, 12, 14, 255],
  })
  expect(plain(sample.introns)).toEqual({ start: [12], end: [32] })
  expect(sample.stretches.map(({ start, letters }) => [start, Buffer.from(letters).toString()])).toEqual([
    [0, 'ACGTACGTACggtt'],
    [30, 'CGTTTTA'],
  ])
  expect([3, 13, 14, 30, 37].map((position) => letterAt(sample, 1, position))).toEqual([
    ...Buffer.from('Tt\0C\0'),
  ])
  expect(letterAt(sample, 0, 3)).toBe(0)
})

test('only mapped, primary records with a sequence are taken, and ambiguous ones only if most are', async () => {
  const refused = [4, 256, 512, 2048].map((flag) => ({ flag, cigar: '4M' }))
  const others = [{ cigar: '4M', sequence: '*' }, { position: 47, sequence: 'GGGG' }, ...refused]
  const placed = (mapqs: number[]) => mapqs.map((mapq, i) => ({ mapq, position: i + 1, cigar: '4M' }))
  expect([...(await sampleOfRecords([...others, ...placed([2, 0, 60])])).records.start]).toEqual([0, 2])
  expect([...(await sampleOfRecords(placed([1, 0, 60]))).records.start]).toEqual([0, 1, 2])
})

test.each([
  ['leaves out', 28],
  ['counts', 33],
])("a fragment's ends are found if the aligner's TLEN %s soft clips", async (_, templateLength) => {
  const { records } = await sampleOfRecords([
    ...madeUpPair(
      'pair',
      { position: 5, cigar: '2S10M', templateLength },
      { position: 23, cigar: '10M3S', templateLength: -templateLength },
    ),
    { flag: 73, position: 5, cigar: '10M' },
  ])
  expect([...records.fragmentStart]).toEqual([4, 4, -1])
  expect([...records.fragmentEnd]).toEqual([32, 32, -1])
})

test('a CIGAR that is too long for its field is read from its tag', async () => {
  const long = { r: 'A'.repeat(70_000) }
  const sample = await sampleOf(bamBytes(long, [{ cigar: `3S${'1M1D'.repeat(33_000)}1M` }]), 'bam', long)
  expect([sample.records.clippedLeft[0], sample.records.end[0]]).toEqual([3, 66_001])
  expect(sample.changes.kind).toHaveLength(33_000)
})

test('bad input gives what could be read', async () => {
  const line = 'a\t0\tr\t1\t60\t4M\t*\t0\t0\tACGT\t*\n'
  const header = '@SQ\tSN:r\tLN:48\n'
  const count = async (...given: Parameters<typeof sampleOf>) =>
    (await sampleOf(...given)).records.flag.length
  const bam = bamBytes(references, [{ cigar: '4M' }])
  expect(await count(gzipSync(header + line), 'sam')).toBe(1)
  expect(await count(`${header}a\tb\n`, 'sam')).toBe(0)
  expect(await count(bam.subarray(0, -28))).toBe(1)
  expect(await count(bam.subarray(0, 40))).toBe(0)
  expect(await count('CRAM\x03\0', 'cram')).toBe(0)
  expect(await count(bam, 'bam', { r: 'ACGT' })).toBe(0)
  expect(await count(bam, 'bam', { r: '1234' })).toBe(0)
  const malformed = [{ cigar: '4M' }, { cigar: '4M', sequence: 'AC' }]
  expect(await count(bamBytes(references, malformed))).toBeLessThan(2)
})

describe('windows', () => {
  const RECORDS = 6000
  const serials = Array.from({ length: RECORDS }, (_, i) => i)
  const records = serials.map((i) => ({ name: String(i), cigar: `${20 + (i % 23)}M` }))
  const samLines = serials.map((i) => `${i}\t0\tr\t1\t60\t4M\t*\t0\t0\tACGT\t*\r\n`)

  test.each([
    ['BAM whose records span blocks', 'bam', () => bamBytes(references, records, { blockBytes: 1777 })],
    ['BAM of blocks shorter than a record', 'bam', () => bamBytes(references, records, { blockBytes: 97 })],
    ['SAM', 'sam', () => `@SQ\tSN:r\tLN:48\r\n${samLines.join('')}`],
  ])('of %s hold runs of whole records from all over the file', async (_, format, content) => {
    const source = await openWindows({ ...scratchFile('reads', content()), format } as never, null as never)
    const runs = Array.from(source.seekable!.windows(40, 0.1), ({ bytes }) => {
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
      const run: number[] = []
      for (let at = 0; at < bytes.length; at += recordSize(view, at)) run.push(Number(recordName(view, at)))
      return run
    })
    await source.close()
    expect(runs).toHaveLength(40)
    for (const [index, run] of runs.entries()) {
      expect(run).toEqual(serials.slice(run[0], run[0]! + run.length))
      expect(Math.abs(run[0]! / RECORDS - index / 40)).toBeLessThan(0.03)
    }
    expect(runs.flat().length / RECORDS).toBeCloseTo(0.1, 1.7)
  })
})
