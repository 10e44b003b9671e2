import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Random } from '../../src/stats/random.js'
import { madeUpBam, madeUpFasta, madeUpPair } from '../support/made-up-bam.js'
import { along, countFiles, countRecords } from './support/count.js'
import { plainEvents } from './support/plain-events.js'
import { plainPileup } from './support/plain-pileup.js'
import { plainFragments } from './support/plain-reads.js'
import { randomExperiment } from './support/random-experiment.js'

function differences(actual, expected) {
  return [...new Set([...actual.keys(), ...expected.keys()])]
    .filter((key) => !(Math.abs((actual.get(key) ?? 0) - (expected.get(key) ?? 0)) < 1e-9))
    .slice(0, 8)
    .map((key) => `${key}: ${actual.get(key)}, not ${expected.get(key)}`)
}

const forSeeds = (numRuns, check) =>
  fc.assert(
    fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), (seed) => check(new Random(seed))),
    { seed: 1, numRuns },
  )

test('every tally equals a plain per-base one, on random CIGARs, qualities, pairs and options', async () => {
  const columns = new Set()
  await forSeeds(Number(process.env.PROBEMILL_PROPERTY_RUNS ?? 120), async (random) => {
    const { references, records, options, pairOptions } = randomExperiment(random)
    random.shuffle(records)
    const bam = madeUpBam(references, records, { blockBytes: 30 + random.below(2000) })
    const fast = await countFiles(madeUpFasta(references), bam, options, { pairs: pairOptions })
    const { fragments, ledger } = plainFragments(bam.path, references, options)
    const has = (name, position) =>
      pairOptions.regions.length === 0 ||
      pairOptions.regions.some(
        ({ reference, start, end }) => reference === name && position >= start - 1 && position < end,
      )
    const plain = plainEvents(fragments, references, options, { ...pairOptions, has })
    expect(fast.reads).toEqual(ledger)
    expect(differences(fast.events, plain.counts)).toEqual([])
    expect(differences(fast.pairs, plain.pairs)).toEqual([])
    expect(differences(fast.pileup, plainPileup(fragments, references, options))).toEqual([])
    for (const key of fast.events.keys()) columns.add(key.replace(/^\w+ (.) \d+/, '$1'))
  })
  expect(columns.size).toBe(2 * 10)
})

test('neither record order nor spilling changes a count, even when downsampling', async () => {
  await forSeeds(8, async (random) => {
    const { references, records, options, pairOptions } = randomExperiment(random, 1500)
    const settings = { ...options, mates: 'merge', downsample: random.chance(0.5) ? 100 : null }
    const fasta = madeUpFasta(references)
    const byName = await countFiles(fasta, madeUpBam(references, records), settings, { pairs: pairOptions })
    random.shuffle(records)
    const spilled = await countFiles(fasta, madeUpBam(references, records), settings, {
      pairs: pairOptions,
      mateBytes: 1024,
    })
    expect(spilled.reads).toEqual(byName.reads)
    for (const tally of ['events', 'pileup', 'pairs'])
      expect([...spilled[tally]].join()).toBe([...byName[tally]].join())
  })
})

test('long mates lose nothing by waiting, with exact qualities or only the threshold', async () => {
  await forSeeds(16, async (random) => {
    const { references, records, options: some } = randomExperiment(random, 40, 4)
    const options = { ...some, mates: 'merge', maxLength: null, maxEdits: random.chance(0.3) ? 30 : null }
    random.shuffle(records)
    const [fasta, bam] = [madeUpFasta(references), madeUpBam(references, records)]
    const { fragments } = plainFragments(bam.path, references, options)
    const plain = plainEvents(fragments, references, options, { has: () => false })
    const exact = await countFiles(fasta, bam, options)
    const threshold = await countFiles(fasta, bam, options, { pileup: false })
    expect(differences(exact.pileup, plainPileup(fragments, references, options))).toEqual([])
    expect(differences(exact.events, plain.counts)).toEqual([])
    expect(differences(threshold.events, plain.counts)).toEqual([])
  })
})

// A short lag leaves gaps to close, and a long one outgrows the first memory.
test.each([3000, 130_000])('mates that wait for %i others all meet', async (lag) => {
  const count = Math.max(lag, 40_000)
  const pairs = Array.from({ length: count }, (_, i) =>
    madeUpPair(`pair:${i}`, { position: 1, cigar: '10M' }, { position: 6, cigar: '10M' }),
  )
  const records = [
    ...pairs.flatMap(([first], i) => (i < lag ? [first] : [first, pairs[i - lag][1]])),
    ...pairs.slice(-lag).map(([, second]) => second),
  ]
  const { pileup } = await countRecords({ r: 'ACGTTGCAACGTTGCA' }, records, { mates: 'merge' })
  expect(along(pileup, 'depth', 16)).toEqual([...Array(15).fill(count), 0])
})

test('a FASTA too large for the kernel to sum the events, or for the cache, gives the same counts', async () => {
  const library = 'ACGT'.repeat(70_000)
  await forSeeds(2, async (random) => {
    const { references, records, options } = randomExperiment(random, 200)
    const bam = madeUpBam(references, records)
    const small = await countFiles(madeUpFasta(references), bam, options)
    const large = await countFiles(madeUpFasta({ ...references, library }), bam, options)
    expect(differences(large.events, small.events)).toEqual([])
  })
})

test('counting only where reads fall, as on a genome, gives the same counts', async () => {
  const genome = 'ACGT'.repeat(2_100_000)
  await forSeeds(4, async (random) => {
    const { references, records, options } = randomExperiment(random, 200)
    const bam = madeUpBam(references, records)
    const small = await countFiles(madeUpFasta(references), bam, options)
    const large = await countFiles(madeUpFasta({ ...references, genome }), bam, options)
    expect(large.tracks.letters.length).toBeLessThan(1000)
    expect([...differences(large.events, small.events), ...differences(large.pileup, small.pileup)]).toEqual(
      [],
    )
  })
})
