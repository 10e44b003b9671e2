import { beforeAll, describe, expect, it } from 'vitest'
import { readHdf5 } from '../../../src/formats/hdf5/read.js'
import { Random } from '../../../src/stats/random.js'
import { madeUpBam, madeUpFasta, madeUpPair } from '../../support/made-up-bam.js'
import { run } from '../../support/run.js'

async function simulated(request) {
  const sample = await run('simulate', {
    seed: 3,
    fragments: 'amplicon',
    untreated: false,
    truth: false,
    ...request,
  })
  return { reference: sample.path('reference.fa'), treated: [sample.path('treated.bam')], figures: false }
}

const listed = (job, table = 'pairs.csv') => job.rows(table).map(({ i, j }) => `${i}-${j}`)
const codes = (job) => job.summary.warnings.map(({ code }) => code)

function datasets(job, names, group?) {
  return readHdf5({ name: 'reactivity.h5', path: job.path('reactivity.h5') }, (root) => {
    const reader = root.choose(['pairwise-snr'], group, 'pairwise statistics')
    return names.map((name) => ({ shape: reader.shape(name), values: reader.numbers(name) }))
  })
}

describe('a planted pair', () => {
  let inputs
  beforeAll(async () => {
    const correlatedPairs = [{ first: 12, second: 47, rate: 0.05 }]
    inputs = await simulated({
      length: 60,
      reads: 20_000,
      unpairedRate: 0.06,
      pairedRate: 0.03,
      correlatedPairs,
    })
  })

  it.each(['shape-map', 'cmuts'])('is the only one found under %s', async (preset) => {
    const job = await run('profile', { ...inputs, preset, pairwise: { ring: true }, group: 'a b' })
    expect(listed(job)).toEqual(['12-47'])
    expect(job.summary.pairwise).toMatchObject({ status: 'pairs-found', significantPairs: 1 })
    expect(listed(job, 'ring-pairs.csv')).toEqual(['12-47'])
    const [{ shape, values }] = await datasets(job, ['covariance'], 'a b')
    expect(shape).toEqual([1, 60, 60])
    expect(values[11 * 60 + 46]).toBeCloseTo(Number(job.rows('pairs.csv')[0].correlation), 6)
    expect(values[46 * 60 + 11]).toBe(values[11 * 60 + 46])
  })

  it('has its matrix filtered by the test that was asked for', async () => {
    const matrixBy = async (test) => {
      const job = await run('profile', { ...inputs, pairwise: { test, significance: 0.5 } })
      return (await datasets(job, ['covariance']))[0].values
    }
    expect(await matrixBy('student')).not.toEqual(await matrixBy('exact'))
  })

  it('is tested as it was counted, whatever the preset of the job that reads the counts', async () => {
    const direct = await run('profile', { ...inputs, preset: 'cmuts', pairwise: {}, formats: ['counts'] })
    const stored = await run('profile', { ...inputs, treated: [direct.path('counts.h5')], pairwise: {} })
    expect(stored.text('pairs.csv')).toBe(direct.text('pairs.csv'))
  })

  it('keeps its place and its counts within regions, and is lost past maxDistance', async () => {
    const regions = [
      { reference: 'rna', start: 10, end: 20 },
      { reference: 'rna', start: 40, end: 50 },
    ]
    const whole = await run('profile', { ...inputs, pairwise: {} })
    const part = await run('profile', { ...inputs, pairwise: { regions, maxDistance: 35 } })
    const withoutAdjustment = (job) => job.rows('pairs.csv').map(({ adjusted_p, ...row }) => row)
    expect(withoutAdjustment(part)).toEqual(withoutAdjustment(whole))
    const [{ values }] = await datasets(part, ['mutual-information'])
    expect([values[11 * 60 + 46] > 0, values[11 * 60 + 47], values[11 * 60 + 30]]).toEqual([true, NaN, NaN])
    expect(listed(await run('profile', { ...inputs, pairwise: { maxDistance: 34 } }))).toEqual([])
  })

  it('gives the same from stored counts, and adds up files', async () => {
    const direct = await run('profile', { ...inputs, pairwise: {} })
    const counts = await run('count', {
      reference: inputs.reference,
      alignments: inputs.treated,
      pairwise: {},
    })
    const stored = await run('profile', { ...inputs, treated: [counts.path('counts.h5')], pairwise: {} })
    expect(stored.text('pairs.csv')).toBe(direct.text('pairs.csv'))
    const pairwise = {
      regions: [
        { reference: 'rna', start: 10, end: 20 },
        { reference: 'rna', start: 40, end: 50 },
      ],
    }
    const [part, storedPart] = [
      await run('profile', { ...inputs, pairwise }),
      await run('profile', { ...inputs, treated: [counts.path('counts.h5')], pairwise }),
    ]
    expect(storedPart.text('pairs.csv')).toBe(part.text('pairs.csv'))
    expect(storedPart.summary.pairwise).toEqual(part.summary.pairwise)
    const both = await run('profile', {
      ...inputs,
      treated: [counts.path('counts.h5'), ...inputs.treated],
      pairwise: {},
    })
    const pairOf = (job) => job.rows('pairs.csv').find(({ i, j }) => i === '12' && j === '47')
    expect(Number(pairOf(both).events_both)).toBe(2 * pairOf(direct).events_both)
  })
})

describe('independent events', () => {
  const letters = 'ACGT'.repeat(15)
  let inputs
  // Every artefact at once: mates that overlap wholly, events dense enough to hide one another, and pairs that turn
  // poor after 10 bases: to quality 5, which every preset masks, or to 11 with its errors, which cmuts believes.
  beforeAll(() => {
    const random = new Random(5)
    const records = Array.from({ length: 20_000 }, (_, pair) => {
      const tail = [40, 40, 11, 5][random.below(4)]
      const qualities = Array.from(letters, (_base, at) => (at < 10 ? 40 : tail))
      const isChanged = (at) => random.chance((at % 3 ? 0.06 : 0.001) + 10 ** (-qualities[at] / 10))
      const read = {
        sequence: Array.from(letters, (base, at) => (isChanged(at) ? 'CATG'[at % 4] : base)).join(''),
        qualities,
      }
      return madeUpPair(`p${pair}`, read, read)
    }).flat()
    inputs = {
      reference: madeUpFasta({ rna: letters }).path,
      treated: [madeUpBam({ rna: letters }, records).path],
      figures: false,
    }
  })

  it.each(['shape-map', 'dms-map', 'cmuts'])('give no pair under %s', async (preset) => {
    const job = await run('profile', { ...inputs, preset, pairwise: { ring: true } })
    expect([listed(job), listed(job, 'ring-pairs.csv')]).toEqual([[], []])
    expect(job.summary.pairwise.status).toBe('none-found')
    expect(codes(job)).not.toContain('PAIRWISE_TOO_SHALLOW')
  })
})

it('does not list sequence variants, which the untreated sample shows', async () => {
  const references = { rna: 'A'.repeat(30) }
  const variant = { sequence: `AAAC${'A'.repeat(20)}CAAAAA` }
  const bam = madeUpBam(
    references,
    Array.from({ length: 400 }, (_, read) => (read % 4 ? { cigar: '30M' } : variant)),
  ).path
  const request = { reference: madeUpFasta(references).path, treated: [bam], pairwise: {}, figures: false }
  expect(listed(await run('profile', request))).toEqual(['4-25'])
  expect(listed(await run('profile', { ...request, untreated: [bam] }))).toEqual([])
})

it('says that shallow data cannot be tested, in the summary and the report', async () => {
  const job = await run('profile', {
    ...(await simulated({ length: 60, reads: 400 })),
    pairwise: { ring: true },
    figures: true,
  })
  expect(job.summary.pairwise).toMatchObject({
    status: 'too-shallow',
    ring: { status: 'too-shallow', validPairs: 0 },
  })
  expect(codes(job)).toEqual(expect.arrayContaining(['PAIRWISE_TOO_SHALLOW', 'RING_TOO_SHALLOW']))
  expect(job.text('report.html')).toContain('too shallow to test')
  expect(job.text('report.html')).not.toMatch(/no correlations/i)
})

it('stores bands where squares would be too large', async () => {
  const inputs = await simulated({ length: 15_000, reads: 3000, readLength: 600, fragments: 'random' })
  const regions = [{ reference: 'rna', start: 7001, end: 7100 }]
  const job = await run('profile', {
    ...inputs,
    reactivity: { minDepth: 10 },
    pairwise: { regions, maxDistance: 19, significance: 1 },
  })
  expect(codes(job)).toContain('PAIRWISE_BANDS')
  const [blocks, positions, band] = await datasets(job, ['pair-blocks', 'pair-positions', 'covariance-bands'])
  expect([...blocks.values, positions.values[0], ...band.shape]).toEqual([0, 100, 20, 7000, 2000])
  const { i, j, correlation } = job.rows('pairs.csv').at(-1)
  expect(band.values[(i - 7001) * 20 + (j - i)]).toBeCloseTo(Number(correlation), 6)
})
