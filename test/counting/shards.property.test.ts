import { statSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { Random } from '../../src/stats/random.js'
import { bamBytes, madeUpBam, madeUpFasta, madeUpPair } from '../support/made-up-bam.js'
import { scanOutputs } from '../support/scan-outputs.js'
import { scratchFile } from '../support/scratch.js'
import { randomExperiment } from './support/random-experiment.js'

const ROUNDS = Number(process.env.PROBEMILL_PROPERTY_RUNS ?? 2)

const ORDERS = {
  sorted: (records) =>
    records.toSorted((a, b) => a.reference.localeCompare(b.reference) || a.position - b.position),
  'name-sorted': (records) => records,
  shuffled: (records, random) => (random.shuffle(records), records),
}

const GENES = [
  ['one', 1, 40, '+', 'a'],
  ['one', 30, 58, '+', 'b'],
  ['one', 20, 45, '+', 'c'],
  ['two', 5, 55, '-', 'd'],
]
  .map(([reference, start, end, strand, id]) =>
    [reference, '.', 'exon', start, end, '.', strand, '.', `gene_id "${id}"; transcript_id "t${id}";\n`].join(
      '\t',
    ),
  )
  .join('')

const some = (options, names) => Object.fromEntries(names.split(' ').map((name) => [name, options[name]]))
const COMMON = 'minMapq mates library minBaseQuality randomPrimerLength'

/** A request for each kind of scan. Between them they use every tally, and each reason for a second pass. */
const REQUESTS = {
  'events and pairs': (reference, bam, { options, pairOptions }) => [
    'count',
    { reference, alignments: [bam], counting: { ...options, mismatches: true }, pairwise: pairOptions },
  ],
  'informed spreading, downsampled': (reference, bam) => [
    'count',
    { reference, alignments: [bam], counting: { deletionSpread: 'informed', downsample: 40 } },
  ],
  pileup: (reference, bam, { options }) => [
    'count',
    { reference, alignments: [bam], tally: 'pileup', counting: some(options, `${COMMON} maxEdits`) },
  ],
  'read vectors': (reference, bam) => ['ensemble', { reference, treated: [bam], method: 'mixture' }],
  'read signals': (reference, bam) => ['ensemble', { reference, treated: [bam], method: 'duet' }],
  conversions: (reference, bam, _, annotation) => [
    'fractions',
    {
      reference,
      alignments: [bam],
      annotation,
      labelTime: 2,
      maskVariants: true,
      counting: { library: 'forward' },
    },
  ],
  transcripts: (reference, bam, _, annotation) => [
    'detect',
    {
      reference,
      annotation,
      detector: 'ribomethseq',
      samples: [{ name: 's', treated: [bam] }],
      counting: { mates: 'merge', maxLength: 500, ignoreReadLengthEnds: true },
    },
  ],
  'read starts': (_, bam) => ['probnorm', { treated: [bam], untreated: [bam], counting: { downsample: 90 } }],
}

/** Read vectors and rows of conversions are sets, whose order no result depends on. */
function inSomeOrder({ data, reads }) {
  if (data.vectors) {
    const vectors = data.vectors.map(({ words, ...place }) => {
      const fragments = []
      for (let at = 0; at < words.length;)
        fragments.push(words.slice(at, (at += 2 + 2 * words[at] + words[at + 1])).join())
      return { ...place, fragments: fragments.sort((a, b) => a.localeCompare(b)) }
    })
    return { data: { ...data, vectors }, reads }
  }
  if (!data.rows) return { data, reads }
  const { featureNames, featureColumns, rows, ...rest } = data
  const lines = Array.from(rows.weights, (weight, row) => {
    const values = [...rows.values.subarray(row * rows.width, (row + 1) * rows.width)]
    return `${values.map((value, i) => (i < featureColumns ? featureNames[value] : value)).join()} ${Number(weight)}`
  })
  return { data: { ...rest, rows: lines.sort((a, b) => a.localeCompare(b)) }, reads }
}

/** Returns the kinds of task that the shards took. */
async function expectSameInShards(type, request, shardBytes) {
  const whole = await scanOutputs(type, request)
  const split = await scanOutputs(type, request, shardBytes)
  expect(whole.kinds.some((kind) => kind.endsWith('-shard'))).toBe(false)
  expect(split.kinds.filter((kind) => kind.endsWith('-shard')).length).toBeGreaterThan(1)
  expect(split.summary).toEqual(whole.summary)
  expect(split.outputs.map(inSomeOrder)).toEqual(whole.outputs.map(inSomeOrder))
  return split.kinds
}

test.each(Object.keys(REQUESTS))(
  'any number of shards gives the %s of one pass, in any order',
  async (name) => {
    const kinds = new Set()
    for (let round = 0; round < ROUNDS; round++) {
      for (const [place, inOrder] of Object.values(ORDERS).entries()) {
        const random = new Random(round, 10 * Object.keys(REQUESTS).indexOf(name) + place)
        const experiment = randomExperiment(random, 250)
        const { references, records } = experiment
        const bam = madeUpBam(references, inOrder(records, random), {
          blockBytes: 100 + random.below(1500),
        }).path
        const annotation = scratchFile('genes.gtf', GENES).path
        const [type, request] = REQUESTS[name](madeUpFasta(references).path, bam, experiment, annotation)
        const shardBytes = statSync(bam).size / (3.5 + random.below(round === 0 ? 4 : 14))
        for (const kind of await expectSameInShards(type, request, shardBytes))
          kinds.add(kind.split('-').at(-1))
      }
    }
    if (name !== 'read starts') expect(kinds).toContain('mates')
  },
)

const REFERENCES = { r: 'ACGTTGCAACGTTGCAGGATCCTAGCTAGGCTTAACGGATC' }

function countOf(records, counting = {}, references = REFERENCES, blockBytes = 400) {
  const bam = madeUpBam(REFERENCES, records, { blockBytes }).path
  const request = { reference: madeUpFasta(references).path, alignments: [bam], counting }
  return ['count', request, statSync(bam).size / 6.5] as const
}

test('a FASTA so large that only pages with reads have counters merges alike', async () => {
  const random = new Random(5)
  const { references, records } = randomExperiment(random, 200, 3)
  random.shuffle(records)
  const bam = madeUpBam(references, records, { blockBytes: 900 }).path
  const reference = madeUpFasta({ ...references, genome: 'ACGT'.repeat(2_100_000) }).path
  await expectSameInShards('count', { reference, alignments: [bam] }, statSync(bam).size / 5)
})

test('a second pass has what the first learned from all shards', async () => {
  const genome = { one: REFERENCES.r.repeat(4) }
  const reference = madeUpFasta(genome).path
  // Every read converts the fifth base, a T, and most have the full length.
  const records = Array.from({ length: 300 }, (_, i) => {
    const length = i % 10 === 0 ? 20 + (i % 70) : 100
    return { sequence: `ACGTC${genome.one.slice(5, length)}` }
  })
  const bam = madeUpBam(genome, records, { blockBytes: 2000 }).path
  const annotation = scratchFile('genes.gtf', GENES.split('\n')[0]).path
  for (const name of ['conversions', 'transcripts']) {
    const [type, request] = REQUESTS[name](reference, bam, null, annotation)
    const kinds = await expectSameInShards(type, request, statSync(bam).size / 4.5)
    expect(kinds.filter((kind) => kind.endsWith('-shard'))).toHaveLength(2 * 4)
  }
})

test('copies of one record, which share a rank, are downsampled to the very number', async () => {
  const records = Array.from({ length: 300 }, (_, i) => ({ name: `n${i % 3}`, cigar: '30M' }))
  const [type, request, shardBytes] = countOf(records, { downsample: 130 })
  await expectSameInShards(type, request, shardBytes)
  expect((await scanOutputs(type, request, shardBytes)).outputs[0].reads.used).toBe(130)
})

test('mates named by number meet across shards, unless a record of another shard shows that they are not mates', async () => {
  const pairs = Array.from({ length: 100 }, (_, i) =>
    madeUpPair(`a${i}`, { cigar: '30M' }, { position: 6, cigar: '30M' }),
  )
  const records = [
    ...pairs.map(([first]) => ({ ...first, name: `${first.name}.1` })),
    ...pairs.slice(0, 40).map(([, second]) => ({ ...second, name: `${second.name}.1`, mapq: 0 })),
    ...pairs.map(([, second]) => ({ ...second, name: `${second.name}.2` })),
  ]
  const [type, request, shardBytes] = countOf(records)
  await expectSameInShards(type, request, shardBytes)
  expect((await scanOutputs(type, request, shardBytes)).outputs[0].data.fragments['+'][0]).toBe(60 + 2 * 40)
})

test('a cut at bytes that only look like records is found out, and costs no record', async () => {
  // Each record's qualities are the bytes of further records, so most blocks begin with a false one.

  const decoys = Array.from({ length: 40 }, () => ({ name: 'decoy', cigar: '2M' }))
  const headerBytes = gunzipSync(bamBytes(REFERENCES, [])).length
  const qualities = gunzipSync(bamBytes(REFERENCES, decoys)).subarray(headerBytes)
  const records = Array.from({ length: 30 }, () => ({ cigar: `30M${qualities.length - 30}S`, qualities }))
  const [type, request, shardBytes] = countOf(records, { minBaseQuality: 0 })
  const kinds = await expectSameInShards(type, request, shardBytes)
  expect(kinds.filter((kind) => kind === 'count-merge').length).toBeGreaterThan(2)
})

test('damage in a later shard gives the error of one pass', async () => {
  const records = Array.from({ length: 300 }, () => ({ cigar: '30M' }))
  const bytes = bamBytes(REFERENCES, records, { blockBytes: 2000 })
  for (const share of [0.5, 0.9]) {
    const damaged = Buffer.from(bytes)
    damaged[bytes.indexOf(Buffer.from('1f8b0804', 'hex'), share * bytes.length - 200) + 40] ^= 0x55
    const request = {
      reference: madeUpFasta(REFERENCES).path,
      alignments: [scratchFile('a.bam', damaged).path],
    }
    const { code, message } = await scanOutputs('count', request).catch((error) => error)
    expect(code).toBe('ALIGNMENTS_CORRUPT')
    await expect(scanOutputs('count', request, bytes.length / 4.5)).rejects.toMatchObject({ code, message })
  }
})
