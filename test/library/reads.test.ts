import { describe, expect, test } from 'vitest'
import {
  detectModifications,
  estimateLabeledFraction,
  estimateLabelingRates,
  findCorrelatedPairs,
  fitMixture,
  InputError,
} from '../../src/index.js'
import { Random } from '../../src/stats/random.js'
import { madeUpBam, madeUpFasta } from '../support/made-up-bam.js'
import { run } from '../support/run.js'
import { columnOf, csvFile, expectClose } from './support.js'

const random = new Random(2)
const sequence = 'ACCAGCATCA'.repeat(6)
const reference = madeUpFasta({ rna: sequence }).path

describe('on single reads', () => {
  // Mutations lie 6 apart or more, so that the job's scanner neither collapses nor hides any.
  const readOf = (rateAt) =>
    Array.from(sequence, (_, at) =>
      Number(at % 6 === 5 && at < 59 && random.uniform() < rateAt((at - 5) / 6)),
    )
  const mixed = (count) =>
    Array.from({ length: count }, (_, i) => readOf((site) => (site % 2 === Number(i % 10 < 3) ? 0.25 : 0.01)))
  const bamOf = (reads) =>
    madeUpBam(
      { rna: sequence },
      reads.map((read) => ({
        sequence: Array.from(sequence, (base, at) => (!read[at] ? base : base === 'G' ? 'T' : 'G')).join(''),
      })),
    ).path
  const treated = mixed(12_000)
  const counting = { collapse: 2 }

  test('findCorrelatedPairs lists the pairs that the profile job lists', async () => {
    const job = await run('profile', {
      reference,
      treated: [bamOf(treated)],
      counting,
      pairwise: {},
      figures: false,
    })
    const rows = job.rows('pairs.csv')
    const { status, pairs } = findCorrelatedPairs(treated)
    expect(status).toBe('pairs-found')
    for (const name of Object.keys(pairs[0]))
      expectClose(
        pairs.map((pair) => pair[name]),
        columnOf(
          rows,
          name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`),
        ),
      )
  })

  test('a pair is counted only in the reads that observe both positions', () => {
    const kinds = [
      [[1, 0, 1], 30],
      [[1, 0, 0], 10],
      [[0, 0, 0], 60],
      [[1, 0, null], 500],
      [[NaN, NaN, NaN], 5],
    ]
    const reads = kinds.flatMap(([read, count]) => Array(count).fill(read))
    expect(findCorrelatedPairs(reads.values(), { minDistance: 1 }).pairs).toMatchObject([
      { i: 1, j: 3, depth: 100, eventsI: 40, eventsJ: 30, eventsBoth: 30, expectedBoth: 12 },
    ])
  })

  test('fitMixture finds the structures that the ensemble job finds', async () => {
    const untreated = Array.from({ length: 1500 }, () => readOf(() => 0.004))
    const options = {
      preset: 'dms-map',
      mixture: { maxStructures: 2, bases: 'ACGT' },
      normalization: { method: 'raw' },
    }
    const job = await run('ensemble', {
      reference,
      treated: [bamOf(treated)],
      untreated: [bamOf(untreated)],
      ...options,
      figures: false,
    })
    const [expected] = job.summary.ensembles
    const result = fitMixture({ sequence, treated, untreated }, options)
    expect(result).toMatchObject({
      status: 'several-structures',
      message: expected.message,
      reads: expected.reads,
    })
    expect(result.structures[0].proportion).toBeCloseTo(0.7, 1)
    expectClose(result.bic, expected.bic)
    expectClose(result.structures[1].reactivity, columnOf(job.rows(expected.profiles[1]), 'reactivity'))
  })
})

describe('detectModifications', () => {
  const drawn = (most) => Array.from(sequence, () => Math.floor(most * random.uniform() ** 3))
  const own = (base) => Array.from(sequence, (letter) => (letter === base ? 30 : 0))
  const replicate = () => ({
    A: own('A'),
    C: own('C'),
    G: drawn(90),
    U: own('T'),
    del: drawn(2),
    end5: drawn(400),
    end3: drawn(20),
    coverage: Array(60).fill(400),
  })
  const treated = [replicate(), replicate()]
  const counts = treated.map((columns, i) =>
    csvFile('counts.csv', {
      replicate: Array(60).fill(i + 1),
      transcript: Array(60).fill('rna'),
      pos: Array.from(sequence, (_, at) => at + 1),
      ...columns,
    }),
  )

  test.each([
    ['inosine', {}],
    ['ribomethseq', { scoreOperator: '|' }],
    ['alkanilineseq', { minScoreSR: 0.2, minScoreNC: 20 }],
  ])('%s gives what the detect job gives', async (detector, settings) => {
    const job = await run('detect', { reference, counts, detector, settings, figures: false })
    const { scores, calls } = await detectModifications(detector, { sequence, treated }, settings)
    for (const [name, values] of Object.entries(scores))
      expectClose(values, columnOf(job.rows('scores.csv'), name))
    expect(calls.length).toBeGreaterThan(0)
    expect(job.rows('calls.csv')).toMatchObject(
      calls.map(({ position, mod }) => ({ position: `${position}`, mod })),
    )
  })

  test("runs the caller's own detector", async () => {
    const detector = {
      name: 'deep',
      description: 'Twice the coverage of the control.',
      modifications: ['Y'],
      dataTypes: ['coverage'],
      needsControl: true,
      settings: { least: { type: 'number', default: 2, description: 'The least ratio.' } },
      scores: ['ratio'],
      mainScore: 'ratio',
      score: ({ treated, control }) => ({
        ratio: treated.mean('coverage').map((depth, i) => depth / control.mean('coverage')[i]),
      }),
      call: ({ index, scores }, { least }) => (scores.ratio[index] >= least ? 'Y' : null),
    }
    const data = { sequence: 'at', treated: { coverage: [10, 30] }, control: { coverage: [10, 10] } }
    expect((await detectModifications(detector, data)).calls).toEqual([
      { position: 2, base: 'U', mod: 'Y', score: 3 },
    ])
    await expect(detectModifications(detector, { ...data, control: undefined })).rejects.toThrow(
      /"control" is required/,
    )
  })
})

test.each([{}, { model: 'binomial', pold: 0.002 }])(
  'the labelling fits are those of the fractions job: %j',
  async ({ model, pold }) => {
    const bases = Array.from({ length: 4000 }, (_, i) => 20 + (i % 17))
    const mutations = bases.map((count, i) => random.binomial(count, i % 10 < 4 ? 0.06 : 0.002))
    const reads = bases.map((_, i) => 1 + (i % 3))
    const counts = csvFile('cB.csv', {
      sample: bases.map(() => 's'),
      gene: bases.map(() => 'g'),
      TC: mutations,
      nT: bases,
      n: reads,
    })
    const job = await run('fractions', {
      counts,
      labelTime: 2,
      ...(model && { model, pold }),
      figures: false,
    })
    const rates = estimateLabelingRates({ mutations, bases, reads }, { pold })
    const fit = estimateLabeledFraction({ mutations, bases, reads }, rates, { model, labelTime: 2 })
    const cells = (file, names) => names.flatMap((name) => columnOf(job.rows(file), name))
    expect(estimateLabelingRates({ mutations, bases, reads }, { unlabeledRate: pold })).toEqual(rates)
    expect(
      estimateLabeledFraction({ mutations, bases, reads }, rates, { countModel: model, labelTime: 2 }),
    ).toEqual(fit)
    expectClose([rates.pnew, rates.pold], cells('rates.csv', ['pnew', 'pold']))
    expectClose(
      Object.values(fit),
      cells('fractions.csv', [
        'fraction_highTC',
        'lower_fraction_highTC',
        'upper_fraction_highTC',
        'kdeg',
        'se_kdeg',
        'half_life',
      ]),
    )
    expect(fit.fraction).toBeCloseTo(0.4, 1)
  },
)

const oneRead = { mutations: [1], bases: [20] }

test.each([
  [() => findCorrelatedPairs([]), 'REQUEST_INVALID', /empty/],
  [() => findCorrelatedPairs(['0101']), 'REQUEST_INVALID', /reads\[0\]/],
  [() => findCorrelatedPairs([[0, 1], [0]]), 'REQUEST_INVALID', /reads\[1\]/],
  [() => findCorrelatedPairs([[0, -1]]), 'REQUEST_INVALID', /1, 0, NaN or null/],
  [() => findCorrelatedPairs([new Uint8Array(10_000)]), 'LIMIT_EXCEEDED', /maxDistance/],
  [() => fitMixture({ sequence, treated: [[0, 1]] }), 'REQUEST_INVALID', /treated\[0\]/],
  [
    () => fitMixture({ sequence, treated: [] }, { mixture: { maxBackground: 0.1 } }),
    'OPTION_CONFLICT',
    /untreated/,
  ],
  [() => detectModifications('m6a', { sequence, treated: {} }), 'REQUEST_INVALID', /inosine/],
  [
    () => detectModifications('ribomethseq', { sequence: 'A', treated: { end5: [1] } }),
    'REQUEST_INVALID',
    /end3/,
  ],
  [() => detectModifications('inosine', { sequence: 'A', treated: { T: [1] } }), 'UNKNOWN_FIELD', /"T"/],
  [
    () => detectModifications('inosine', { sequence, treated: {} }, { minScore: 2 }),
    'REQUEST_INVALID',
    /minScore/,
  ],
  [() => estimateLabelingRates({ mutations: [20], bases: [1] }), 'REQUEST_INVALID', /more than/],
  [() => estimateLabelingRates({ ...oneRead, n: [5] }), 'UNKNOWN_FIELD', /"n"/],
  [() => estimateLabeledFraction(oneRead, { pnew: 0.001, pold: 0.05 }), 'REQUEST_INVALID', /pold < pnew/],
])('refuses bad arguments: %#', async (call, code, message) => {
  const error = await Promise.resolve()
    .then(call)
    .catch((thrown) => thrown)
  expect(error).toBeInstanceOf(InputError)
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) })
})
