import { deepStrictEqual } from 'node:assert'
import { afterEach, expect, test, vi } from 'vitest'
import { readCountsFile } from '../../../src/formats/counts/file.js'
import { Random } from '../../../src/stats/random.js'
import { madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { madeUpGff } from '../../support/made-up-transcripts.js'
import { run } from '../../support/run.js'
import { randomGenes, splicedReads } from '../../support/spliced-reads.js'

const ORDERS = {
  sorted: (records) =>
    records.toSorted((a, b) => a.reference.localeCompare(b.reference) || a.position - b.position),
  shuffled: (records, random) =>
    Array.from(records, (record) => [random.uniform(), record])
      .sort(([a], [b]) => a - b)
      .map(([, record]) => record),
  'with numbered mates': (records) =>
    records.map((record) => ({ ...record, name: `${record.name}/${record.flag & 64 ? 1 : 2}` })),
}

const CASES = [
  { isPaired: true, library: 'reverse', order: 'sorted', shardMb: '0.012' },
  { isPaired: true, library: 'unstranded', order: 'shuffled', shardMb: '80' },
  { isPaired: true, library: 'forward', order: 'with numbered mates', shardMb: '0.012' },
  { isPaired: false, library: 'forward', order: 'shuffled', shardMb: '80' },
]

async function countsOf(request) {
  const { summary, path } = await run('count', request)
  const { counts } = await readCountsFile({ name: 'counts.h5', path: path('counts.h5') })
  return { counts, reads: summary.samples[0].reads }
}

afterEach(() => vi.unstubAllEnvs())

test.each(CASES.map((one, i) => ({ ...one, seed: i })))(
  'random genes give the counts of reads aligned to their transcripts: $library, $order',
  async ({ seed, isPaired, library, order, shardMb }) => {
    const random = new Random(seed)
    const { genome, genes } = randomGenes(random)
    const transcripts = Object.fromEntries(genes.flat().map(({ name, letters }) => [name, letters]))
    const { toGenome, toTranscripts } = splicedReads(random, genes, { molecules: 400, isPaired, library })
    for (const habit of [/N\d+D/, /D\d+N/, /I\d+N/])
      expect(toGenome.some(({ cigar }) => habit.test(cigar))).toBe(true)
    const onGenome = {
      reference: madeUpFasta(genome).path,
      annotation: madeUpGff(genes.flat()),
      alignments: [madeUpBam(genome, ORDERS[order](toGenome, random), { blockBytes: 3000 }).path],
    }
    const onTranscripts = {
      reference: madeUpFasta(transcripts).path,
      alignments: [madeUpBam(transcripts, toTranscripts).path],
    }

    const tallies = [
      {
        counting: { library, strand: '+', insertions: true, randomPrimerLength: 3 },
        pairwise: { maxDistance: 30 },
      },
      { counting: { library, strand: '+' }, tally: 'pileup' },
    ]
    for (const options of tallies) {
      const expected = await countsOf({ ...onTranscripts, ...options })
      vi.stubEnv('PROBEMILL_SHARD_MB', shardMb)
      const { counts, reads } = await countsOf({ ...onGenome, ...options })
      vi.unstubAllEnvs()
      expect(Object.keys(counts)).toEqual(
        expect.arrayContaining(options.tally ? ['pileup'] : ['events', 'pairs']),
      )
      deepStrictEqual(counts, expected.counts)
      expect(reads).toEqual({ ...expected.reads, copies: toTranscripts.length - toGenome.length })
    }
  },
)
