import { beforeAll, expect, test } from 'vitest'
import { Random } from '../../src/stats/random.js'
import { madeUpRates, madeUpReads } from '../analysis/ensembles/made-up-vectors.js'
import { madeUpBam, madeUpFasta, madeUpPair } from '../support/made-up-bam.js'
import { fileIdOf, startService } from '../support/service.js'

// The reads here owe nothing to the `simulate` job.
const LENGTH = 60
const random = new Random(3)
const rna = Array.from({ length: LENGTH }, () => 'ACGT'[random.below(4)]).join('')
const rates = madeUpRates(LENGTH, 2)

function molecules(shares, count) {
  return madeUpReads(rates, shares, count).map(({ events }) =>
    rna.replace(/./g, (letter, at) => (events.includes(at) ? 'CGTA'['ACGT'.indexOf(letter)] : letter)),
  )
}

let service, reference, single
const upload = (records) => service.upload(madeUpBam({ rna }, records))

beforeAll(async () => {
  service = await startService()
  reference = await service.upload(madeUpFasta({ rna }))
  single = await upload(molecules([1], 6000).map((sequence) => ({ sequence })))
})

test('pairs of a 75:25 mixture give two profiles, which the next job takes', async () => {
  const pairs = molecules([0.75, 0.25], 10_000).flatMap((letters, n) =>
    madeUpPair(`p${n}`, { sequence: letters.slice(0, 40) }, { position: 21, sequence: letters.slice(20) }),
  )
  const job = await service.run('ensemble', { reference, treated: [await upload(pairs)] })
  const { ensembles } = await service.summary(job)
  expect(ensembles).toMatchObject([
    {
      reference: 'rna',
      start: 1,
      end: LENGTH,
      proportions: [expect.closeTo(0.75, 1), expect.closeTo(0.25, 1)],
    },
  ])
  expect(String(await service.artifact(job, 'report.html'))).toContain('The reads support 2 structures')
  const [group1, group2] = ensembles[0].profiles.map((name) => [fileIdOf(job, name)])
  const compared = await service.run('compare', { group1, group2, test: 'deltashape', figures: false })
  expect(String(await service.artifact(compared, 'comparison.csv'))).toContain('true')
})

test('single reads of one structure give one', async () => {
  const job = await service.run('ensemble', { reference, treated: [single], figures: false })
  expect((await service.summary(job)).ensembles).toMatchObject([
    { status: 'one-structure', proportions: [1] },
  ])
})

test("Duet takes an earlier job's profile", async () => {
  const inputs = { reference, treated: [single], figures: false }
  const profile = fileIdOf(await service.run('profile', inputs), 'reactivity.h5')
  const job = await service.run('ensemble', { ...inputs, method: 'duet', profile })
  const mutated = molecules([1], 6000).filter((letters) => letters !== rna).length
  expect((await service.summary(job)).duet).toMatchObject({ windows: 1, readsWithSignal: mutated })
})

test('fractions are counted from alignments', async () => {
  const records = Array.from({ length: 2000 }, (_, n) => ({
    sequence: rna.replace(/T/g, () => (random.chance(n % 4 === 0 ? 0.3 : 0.002) ? 'C' : 'T')),
  }))
  const request = { reference, alignments: [await upload(records)], pnewPriorMean: -1, figures: false }
  const { rates: fitted } = await service.summary(await service.run('fractions', request))
  expect(fitted).toMatchObject([
    { reads: 2000, pnew: expect.closeTo(0.3, 1), fraction: expect.closeTo(0.25, 1) },
  ])
})
