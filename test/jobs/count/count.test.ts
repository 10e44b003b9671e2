import { readdirSync } from 'node:fs'
import { gunzipSync, gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { runJob } from '../../../src/engine/local/run-job.js'
import { cellLabel } from '../../../src/jobs/inputs/sample-names.js'
import { bamBytes, madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { run } from '../../support/run.js'
import { scratchDir, scratchFile } from '../../support/scratch.js'

const references = { r: 'ACGTACGTACGT' }
const reference = madeUpFasta(references).path
const records = [
  { position: 3, sequence: 'GTGCGT' },
  { position: 3, cigar: '2M1D3M' },
  {
    flag: 16,
    position: 4,
    cigar: '3M2I3M',
    sequence: 'TTCAAGTA',
    qualities: [40, 10, 40, 40, 40, 40, 40, 40],
  },
]
const bam = madeUpBam(references, records).path
const count = (request) => run('count', { reference, alignments: [bam], ...request })
const failure = (request) =>
  count(request).then(
    () => expect.unreachable(),
    (error) => error,
  )

describe('the pileup table', () => {
  test("has ModTector's worked example", async () => {
    const lines = (await count({ tally: 'pileup' })).text('reads.csv').trim().split('\n')
    expect(lines[0]).toBe(
      'ChrID,Strand,Position,RefBase,StopCount,MutationCount,Depth,InsertionCount,DeletionCount,BaseA,BaseC,BaseG,BaseT',
    )
    expect(lines.filter((line) => /^r,.,\d+,.,(?!0,0,\d,0,0)/.test(line))).toEqual([
      'r,+,2,C,2,0,0,0,0,0,0,0,0',
      'r,+,5,A,0,1,2,0,1,0,0,1,0',
      'r,-,5,A,0,1,1,0,0,0,0,0,1',
      'r,-,6,C,0,0,1,1,0,0,1,0,0',
      'r,-,10,C,1,0,0,0,0,0,0,0,0',
    ])
  })

  test('takes poor bases out of the mutations and the effective depth only', async () => {
    const rows = (await count({ tally: 'pileup', counting: { minBaseQuality: 20, strand: '-' } })).rows(
      'reads.csv',
    )
    expect(rows[1]).toMatchObject({
      Strand: '-',
      Position: '5',
      MutationCount: '0',
      EffectiveDepth: '0',
      Depth: '1',
      BaseT: '1',
    })
  })

  test('says why a PCR-bias correction changed nothing', async () => {
    const { summary, rows } = await count({ tally: 'pileup', counting: { pcrBiasCorrection: true } })
    expect(summary.warnings.map(({ code }) => code)).toEqual(['PCR_BIAS_NOT_CORRECTED'])
    expect(rows('reads.csv').every((row) => row.EffectiveDepth === row.Depth)).toBe(true)
  })
})

describe('a batch', () => {
  const cut = scratchFile('plate1_B02.sort.bam', bamBytes(references, records).subarray(0, -28)).path

  test.each([
    ['x_DMSO_RHX672.sort.bam', 'RHX672'],
    ['plate1_A07.sort.bam', 'A07'],
    ['cell9.bam', 'cell9'],
  ])('labels %s as %s', (file, label) => expect(cellLabel(file)).toBe(label))

  test('goes on past a bad file, and names it', async () => {
    const good = madeUpBam(references, records, { name: 'plate1_A07.sort.bam' }).path
    const foreign = madeUpBam({ other: 5 }, [], { name: 'plate1_C03.bam' }).path
    const { summary, artifacts, text } = await count({
      tally: 'pileup',
      singleCell: true,
      alignments: [foreign, cut, good],
    })
    expect(artifacts.sort()).toEqual(['A07.csv', 'counts.h5', 'summary.json'])
    expect(text('A07.csv')).toBe((await count({ tally: 'pileup' })).text('reads.csv'))
    expect(summary.failedSamples!.map(({ file, error }) => [file, error.code])).toEqual([
      ['plate1_C03.bam', 'REFERENCE_NAMES_MISMATCH'],
      ['plate1_B02.sort.bam', 'ALIGNMENTS_TRUNCATED'],
    ])
  })

  test('fails if every file does', async () => {
    expect(await failure({ alignments: [cut, { file: cut, name: 'again' }] })).toMatchObject({
      code: 'ALIGNMENTS_TRUNCATED',
    })
  })

  test('refuses two files of one name', async () => {
    expect(await failure({ alignments: [bam, madeUpBam(references, records).path] })).toMatchObject({
      code: 'DUPLICATE_NAME',
    })
  })
})

describe('bad input', () => {
  const many = bamBytes(references, Array(40).fill(records).flat(), { blockBytes: 500 })
  const blocks: number[] = []
  for (let at = 0; at < many.length; at += many.readUInt16LE(at + 16) + 1) blocks.push(at)
  const changed = (at) => Buffer.from(many).fill(many[at] ^ 1, at, at + 1)

  test.each([
    ['cut between blocks', many.subarray(0, blocks[5]), 'ALIGNMENTS_TRUNCATED', blocks[5]],
    ['cut inside a block', many.subarray(0, blocks[5] + 30), 'ALIGNMENTS_TRUNCATED', blocks[5] + 30],
    ['with a wrong CRC', changed(blocks[6] - 8), 'ALIGNMENTS_CORRUPT', blocks[5]],
    ['with a wrong size', changed(blocks[6] - 4), 'ALIGNMENTS_CORRUPT', blocks[5]],
    ['with a flipped bit', changed(blocks[5] + 40), 'ALIGNMENTS_CORRUPT', blocks[5]],
    ['with a broken block header', changed(blocks[5]), 'ALIGNMENTS_CORRUPT', blocks[5]],
  ])('a BAM %s fails with its name and offset, and leaves nothing', async (_, bytes, code, offset) => {
    const outDir = scratchDir()
    const job = runJob('count', { reference, alignments: [scratchFile('bad.bam', bytes).path] }, { outDir })
    await expect(job).rejects.toMatchObject({
      code,
      message: expect.stringMatching(`"bad.bam".* offset ${offset}:`),
    })
    expect(readdirSync(outDir)).toEqual([])
  })

  test('a CIGAR that does not fit its read is named', async () => {
    const file = madeUpBam(references, [{ name: 'odd', cigar: '5M', sequence: 'ACG' }]).path
    expect((await failure({ alignments: [file] })).message).toMatch(
      /"odd".* has 3 bases, but its CIGAR describes 5/,
    )
  })

  test.each([
    [{ chrr: references.r }, 'REFERENCE_NAMES_MISMATCH', /nearly match: "r" with "chrr"/],
    [{ r: 'ACGT' }, 'REFERENCE_LENGTH_MISMATCH', /"r" has 4 bases in the FASTA but 12 in the header/],
  ])('the FASTA %o is refused', async (fasta, code, message) => {
    expect(await failure({ reference: madeUpFasta(fasta).path })).toMatchObject({
      code,
      message: expect.stringMatching(message),
    })
  })

  test('a reference that the FASTA lacks matters only if it has reads that are wanted', async () => {
    const header = { extra: 'ACGTAC', ...references }
    const own = records.map((record) => ({ ...record, reference: 'r' }))
    await count({ alignments: [madeUpBam(header, own).path] })
    const alignments = [madeUpBam(header, [...own, { cigar: '4M' }]).path]
    expect(await failure({ alignments })).toMatchObject({
      code: 'REFERENCE_NOT_FOUND',
      details: { reference: 'extra' },
    })
    const { summary } = await count({ alignments, counting: { regions: [{ reference: 'r' }] } })
    expect(summary.samples![0].reads).toEqual({ seen: 4, used: 3, dropped: { regions: 1 } })
  })

  test.each([
    [{ counting: { minMapq: 61 } }, 'NO_USABLE_READS', /3 by the filter minMapq \(61\)/],
    [{ counting: { minBaseQuality: 41 } }, 'NO_USABLE_READS', /3 by the filter minBaseQuality \(41\)/],
    [{ counting: { minMapQ: 1 } }, 'UNKNOWN_FIELD', /Did you mean "minMapq"/],
    [{ counting: { regions: [{ reference: 'r', end: 13 }] } }, 'RANGE_INVALID', /has 12 bases/],
    [{ tally: 'pileup', counting: { collapse: 3 } }, 'OPTION_CONFLICT', /no effect on a pileup/],
    [{ tally: 'pileup', pairwise: {} }, 'OPTION_CONFLICT', /no effect on a pileup/],
    [{ counting: { strand: '-' } }, 'OPTION_CONFLICT', /unstranded/],
    [{ alignments: [reference] }, 'WRONG_FILE_FORMAT', /is FASTA, not alignments/],
  ])('%j is refused', async (request, code, message) => {
    expect(await failure(request)).toMatchObject({ code, message: expect.stringMatching(message) })
  })

  test('too many pairs are refused, with a maxDistance that fits', async () => {
    const long = { r: 'ACGT'.repeat(2500) }
    const request = { reference: madeUpFasta(long).path, alignments: [madeUpBam(long, records).path] }
    expect(await failure({ ...request, pairwise: {} })).toMatchObject({
      code: 'LIMIT_EXCEEDED',
      details: { maxDistance: 4999 },
    })
    expect((await count({ ...request, pairwise: { maxDistance: 20 } })).artifacts).toContain('counts.h5')
  })
})

test('a BAM gives the same counts inflated, or gzipped as one stream', async () => {
  const inflated = gunzipSync(bamBytes(references, records))
  const expected = (await count({ tally: 'pileup' })).text('reads.csv')
  for (const bytes of [inflated, gzipSync(inflated)]) {
    const alignments = [scratchFile('reads.bam', bytes).path]
    expect((await count({ tally: 'pileup', alignments })).text('reads.csv')).toBe(expected)
  }
})
