import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { splicedLength, transcriptLetters, transcriptList } from '../../src/core/transcripts.js'
import { ledgerOf } from '../../src/counting/transcripts/findings.js'
import { rewriteFile } from '../../src/counting/transcripts/rewrite-file.js'
import { openAlignments } from '../../src/formats/alignments.js'
import {
  cigarOffset,
  FIELD,
  flagOf,
  recordName,
  recordSize,
  tagsOffset,
} from '../../src/formats/bam/record.js'
import { withBamWriter } from '../../src/formats/bam-writer/write-bam.js'
import { forEachRecord } from '../../src/formats/record-batch.js'
import { Random } from '../../src/stats/random.js'
import { madeUpBam, madeUpPair } from '../support/made-up-bam.js'
import { scratchDir } from '../support/scratch.js'
import { CHROMOSOME, GENES, lettersAt } from '../support/small-genome.js'

const asBam = (path) => ({ name: 'reads.bam', path, format: 'bam', size: statSync(path).size })

async function readBack(path) {
  const source = await openAlignments(asBam(path))
  const records = []
  const visit = (view, at) => {
    const words = Array.from({ length: view.getUint16(at + FIELD.cigarLength, true) }, (_, i) =>
      view.getUint32(cigarOffset(view, at) + 4 * i, true),
    )
    const cigar = words.map((word) => `${word >>> 4}${'MIDNSH'[word & 15]}`).join('')
    const field = (name) => view.getInt32(at + FIELD[name], true)
    const tags = Buffer.from(view.buffer, view.byteOffset).toString(
      'latin1',
      tagsOffset(view, at),
      at + recordSize(view, at),
    )
    const place = `${source.references.names[field('reference')]} ${field('position') + 1} ${cigar}`
    records.push({
      name: recordName(view, at),
      place,
      flag: flagOf(view, at),
      mate: field('matePosition') + 1,
      span: field('templateLength'),
      tags,
    })
  }
  for await (const batch of source.batches()) forEachRecord(asBam(path), source, batch, { visit })
  await source.close()
  return records
}

async function rewrite(
  records,
  { library = 'forward', tag = null, genes = GENES, chromosome = CHROMOSOME, ...input } = {},
) {
  const transcripts = genes.map((gene) => {
    const exons = gene.exons.flatMap(([start, end]) => [start - 1, end])
    return { ...gene, chromosome: 'chr', exons, length: splicedLength(exons) }
  })
  const genome = { read: (_, start, end) => Buffer.from(chromosome.slice(start, end)) }
  const letters = transcripts.map((transcript) => transcriptLetters(transcript, genome, 0))
  const references = transcriptList(transcripts)
  const sequences = { ...references, read: (id, start, end) => letters[id].subarray(start, end) }
  const alignments = asBam(madeUpBam({ chr: chromosome, other: 500 }, records).path)
  const path = join(scratchDir(), 'out.bam')
  const findings = await withBamWriter(path, { header: { references, sortOrder: 'unsorted' } }, (out) =>
    rewriteFile(
      { alignments, scratchDir: scratchDir(), ...input },
      { transcripts, sequences, library, tag },
      out,
    ),
  )
  const written = await readBack(path)
  return { written, places: written.map(({ place }) => place), findings, dropped: ledgerOf(findings).dropped }
}

const intoSecondExon = lettersAt([161, 200], [301, 304])

describe('a single read', () => {
  test.each([
    ['in a shared exon', { position: 111, cigar: '50M' }, ['long 11 50M', 'short 11 50M']],
    ['over a junction of one isoform', { position: 181, cigar: '20M300N30M' }, ['short 81 50M']],
    ['in an intron', { position: 221, cigar: '50M' }, 'noTranscript'],
    ['11 bases into an intron', { position: 161, cigar: '51M' }, 'noIsoform'],
    ['with a junction 11 bases off', { position: 161, cigar: '40M111N30M' }, 'noIsoform'],
    ['with an intron inside an exon', { position: 1011, cigar: '20M30N20M' }, 'noIsoform'],
    [
      'not spliced for its last bases',
      { position: 161, cigar: '44M', sequence: intoSecondExon },
      ['long 61 44M'],
    ],
    ['clipped at a junction', { position: 161, cigar: '40M4S', sequence: intoSecondExon }, ['long 61 44M']],
    [
      'spliced to nowhere for its last bases',
      { position: 161, cigar: '40M600N4M', sequence: intoSecondExon },
      ['long 61 44M'],
    ],
    [
      'with an adapter at a junction',
      { position: 161, cigar: '40M5S', sequence: `${lettersAt([161, 200])}TTGGT` },
      ['long 61 40M5S', 'short 61 40M5S'],
    ],
    [
      'whose junction slid by 2',
      { position: 171, cigar: '32M100N28M', sequence: lettersAt([171, 200], [301, 330]) },
      ['long 71 60M'],
    ],
    [
      'whose intron took in a deletion',
      { position: 171, cigar: '30M305N25M' },
      [expect.stringMatching(/^short 71 \d+M5D\d+M$/)],
    ],
    ['whose intron is written as a deletion', { position: 171, cigar: '30M300D25M' }, ['short 71 55M']],
    ['30 bases past an end', { position: 581, cigar: '50M' }, ['long 281 20M30S', 'short 181 20M30S']],
    ['with too little before an end', { position: 582, cigar: '50M' }, 'noIsoform'],
    ['on the minus strand', { position: 1281, cigar: '2H3S20M100N30M', flag: 16 }, ['minus 71 50M3S2H']],
    [
      'without a sequence',
      { position: 1281, cigar: '20M100N30M', sequence: '*', flag: 272 },
      ['minus 71 50M'],
    ],
    ['that is unmapped', { reference: '*', cigar: '*', sequence: 'ACGT', flag: 4 }, 'unmapped'],
    [
      'on a chromosome without genes',
      { reference: 'other', position: 111, sequence: 'ACGT' },
      'noTranscript',
    ],
  ])('%s', async (_, record, expected) => {
    const { places, dropped } = await rewrite([record])
    if (Array.isArray(expected)) expect({ places, dropped }).toEqual({ places: expected, dropped: {} })
    else expect({ places, dropped }).toEqual({ places: [], dropped: { [expected]: 1 } })
  })

  test('is not clipped to a short isoform if a longer one holds it', async () => {
    const genes = [...GENES, { name: 'longer', strand: '+', exons: [[501, 700]] }]
    expect((await rewrite([{ position: 571, cigar: '50M' }], { genes })).places).toEqual(['longer 71 50M'])
  })

  test('keeps its name and only the wanted tag', async () => {
    const tags = { MD: '50', RX: 'ACGT', NM: 0 }
    const records = [
      { name: 'a_TTGA', position: 1011, cigar: '51M', tags },
      { name: 'b', position: 1411, cigar: '51M', flag: 16, tags },
    ]
    const { written } = await rewrite(records, { tag: 'RX' })
    expect(written).toMatchObject([
      { name: 'a_TTGA', flag: 0, tags: 'RXZACGT\0' },
      { name: 'b', flag: 0, tags: 'RXZACGT\0' },
    ])
  })

  test('may have more operations than the CIGAR field holds', async () => {
    const chromosome = 'AC'.repeat(40_000)
    const genes = [{ name: 'rna', strand: '-', exons: [[1, 80_000]] }]
    const record = { cigar: `${'2M1I'.repeat(33_000)}2M`, sequence: `${'ACG'.repeat(33_000)}AC`, flag: 16 }
    const [{ place, tags }] = (await rewrite([record], { genes, chromosome })).written
    expect(place).toBe('rna 13999 99002S66002N')
    expect([tags.slice(0, 4), tags.length]).toEqual(['CGBI', 8 + 4 * 66_001])
  })

  test('with a CIGAR that does not fit its bases is an error that names it', async () => {
    const record = { name: 'odd', position: 111, cigar: '50M', sequence: 'ACGT' }
    for (const flag of [0, 99]) {
      await expect(rewrite([{ ...record, flag }])).rejects.toMatchObject({
        code: 'ALIGNMENTS_CORRUPT',
        message: expect.stringMatching(/"odd".*4 bases/),
      })
    }
  })
})

describe('where genes of both strands overlap', () => {
  const both = [
    { position: 1121, cigar: '50M' },
    { position: 1131, cigar: '50M', flag: 16 },
  ]

  test('a stranded library gives each read to the gene of its sense', async () => {
    expect((await rewrite(both, { library: 'forward' })).places).toEqual(['plus 121 50M', 'minus 221 50M'])
    expect((await rewrite(both, { library: 'reverse' })).places).toEqual(['minus 231 50M', 'plus 131 50M'])
  })

  test('an unstranded one keeps only the reads that fit one gene better', async () => {
    const { places, dropped } = await rewrite([...both, { position: 1091, cigar: '50M', flag: 16 }], {
      library: 'unstranded',
    })
    expect({ places, dropped }).toEqual({ places: ['plus 91 50M'], dropped: { ambiguousStrand: 2 } })
  })
})

describe('a pair', () => {
  const first = { position: 111, cigar: '50M' }

  test('counts only for the isoform that both mates fit', async () => {
    const { written, findings } = await rewrite(madeUpPair('a', first, { position: 311, cigar: '50M' }))
    expect(written).toMatchObject([
      { place: 'long 11 50M', flag: 99, mate: 111, span: 150 },
      { place: 'long 111 50M', flag: 147, mate: 11, span: -150 },
    ])
    expect([...findings.uniqueFragments]).toEqual([1, 0, 0, 0])
  })

  test('is dropped whole if one mate lies in an intron', async () => {
    expect((await rewrite(madeUpPair('a', first, { position: 221, cigar: '50M' }))).dropped).toEqual({
      noIsoform: 2,
    })
  })

  test('with a mate past the end, or in the next gene, gives lone reads', async () => {
    const own = { position: 321, cigar: '50M' }
    const past = await rewrite(madeUpPair('a', own, { position: 701, cigar: '50M' }))
    expect(past).toMatchObject({
      written: [{ place: 'long 121 50M', flag: 105, mate: 0 }],
      dropped: { noIsoform: 1 },
    })
    const apart = await rewrite(madeUpPair('a', own, { position: 1011, cigar: '40M' }))
    expect(apart.places).toEqual(['long 121 50M', 'plus 11 40M'])
  })

  test('whose mate is not in the file still expects it', async () => {
    const [record] = madeUpPair('a', { position: 321, cigar: '50M' }, { position: 341 })
    expect((await rewrite([record])).written).toMatchObject([{ place: 'long 121 50M', flag: 99 }])
  })

  test('is not made of two fragments that SRA numbered', async () => {
    const [one, two] = madeUpPair('', first, { position: 221, cigar: '50M' })
    const named = (stem) =>
      rewrite([
        { ...one, name: `${stem}.1` },
        { ...two, name: `${stem}.2` },
      ])
    expect((await named('SRR5.9')).places).toEqual([])
    expect((await named('SRR5')).places).toEqual(['long 11 50M', 'short 11 50M'])
  })

  test('is found in any order, also when mates wait on disk', async () => {
    const random = new Random(3)
    const pairs = Array.from({ length: 1500 }, (_, i) =>
      madeUpPair(
        `p${i}`,
        { position: 101 + (i % 50), cigar: '30M' },
        { position: i % 2 ? 311 : 511, cigar: '30M' },
      ),
    ).flat()
    const numbered = pairs.map((record, i) =>
      i % 10 < 2 ? { ...record, name: `${record.name}/${1 + (i % 2)}` } : record,
    )
    const shuffled = numbered
      .map((record) => ({ record, key: random.uniform() }))
      .sort((a, b) => a.key - b.key)
    const scratch = scratchDir()
    const spilled = await rewrite(
      shuffled.map(({ record }) => record),
      { mostWaitingBytes: 4096, scratchDir: scratch },
    )
    const lines = ({ written }) =>
      written.map((record) => JSON.stringify(record).replace(/\/[12]/, '')).sort()
    expect(readdirSync(scratch).length).toBeGreaterThan(0)
    expect(spilled.written).toHaveLength(4500)
    expect(lines(spilled)).toEqual(lines(await rewrite(pairs)))
  })
})
