import { describe, expect, test } from 'vitest'
import { readHdf5 } from '../../../src/formats/hdf5/read.js'
import { computeReactivity, normalizeReactivity } from '../../../src/index.js'
import { Random } from '../../../src/stats/random.js'
import { columnOf, randomLetters, tableOf } from '../../support/made-up-transcripts.js'
import { plainBaseFactors } from '../../support/plain-per-base.js'
import { run } from '../../support/run.js'

const PER_BASE = { normalization: { method: 'per-base' } } as const
const codes = (warnings) => warnings.map(({ code }) => code)
const nearly = (factors) =>
  Object.fromEntries(
    Object.entries<number>(factors).map(([base, one]) => [base, one && expect.closeTo(one, 12)]),
  )

describe('the per-base rule', () => {
  const factorOf = (reactivity) =>
    normalizeReactivity({ reactivity, sequence: 'A'.repeat(reactivity.length) }, PER_BASE).baseFactors.A

  test('takes the mean from the 90th percentile up to, but without, the 95th', () => {
    // Of 0.00 to 1.00 these are 0.90 to 0.94, and the upper quartile is lower.
    expect(factorOf(Array.from({ length: 101 }, (_, i) => i / 100))).toBeCloseTo(0.92, 12)
  })

  test('takes the upper quartile of the values above 0.001 where most positions are paired', () => {
    expect(factorOf([...Array(96).fill(0.001), 0.01, 0.02, 0.03, 0.04])).toBeCloseTo(0.0325, 12)
  })

  test('needs a factor of 0.002', () => {
    expect([factorOf([0.002, 0.002]), factorOf([0.0019, 0.0019]), factorOf([-1, 0])]).toEqual([
      0.002,
      null,
      null,
    ])
  })

  test('agrees with a plain implementation, with ties, gaps and negative values', () => {
    const random = new Random(5)
    for (let round = 0; round < 200; round++) {
      const sequence = randomLetters(1 + random.below(300), random)
      const top = random.between(1, 100)
      const reactivity = Array.from(sequence, () =>
        random.chance(0.1) ? NaN : Math.round(random.between(-0.5, 1) ** 3 * top) / 2000,
      )
      const expected = plainBaseFactors(sequence, reactivity)
      const found = normalizeReactivity({ reactivity, sequence }, PER_BASE)
      expect(found.baseFactors).toEqual(nearly(expected))
      const scaled = reactivity.map(
        (value, i) => value / (found.baseFactors[sequence[i].replace('T', 'U')] ?? NaN),
      )
      expect([...found.reactivity]).toEqual(scaled)
    }
  })
})

describe('a base with too little signal', () => {
  const profile = {
    sequence: 'AACCN',
    reactivity: [0.04, 0.04, 0.001, 0.0015, 0.5],
    error: [0.01, 0.01, 1, 1, 1],
  }

  test.each([PER_BASE, { normalization: { factor: { A: 0.04 } } }])('has no values under %j', (options) => {
    const { reactivity, error, baseFactors, warnings } = normalizeReactivity(profile, options)
    expect([[...reactivity], [...error]]).toEqual([
      [1, 1, NaN, NaN, 0.5],
      [0.25, 0.25, NaN, NaN, 1],
    ])
    expect(baseFactors).toEqual({ A: 0.04, C: null, G: null, U: null })
    expect(warnings).toEqual([
      { code: 'FACTOR_NOT_FOUND', message: expect.stringContaining('N in the profile') },
      { code: 'BASE_WITHOUT_FACTOR', message: expect.stringContaining('C in the profile') },
    ])
  })

  test('has none in windows either, even if no window has a factor', () => {
    const weak = { sequence: 'CCCC', reactivity: [0.001, 0.001, 0.001, 0.001] }
    const { reactivity, warnings } = normalizeReactivity(weak, {
      normalization: { method: 'per-base', window: 2 },
    })
    expect([[...reactivity], codes(warnings)]).toEqual([Array(4).fill(NaN), ['WINDOW_WITHOUT_FACTOR']])
  })

  test('stays unscaled under sm-dms, whose factors also give its values back', () => {
    const first = normalizeReactivity(profile, { normalization: { method: 'sm-dms' } })
    expect(first.baseFactors).toEqual({ A: 0.04, C: 1, G: null, U: null })
    const second = normalizeReactivity(profile, { normalization: { factor: first.baseFactors } })
    expect(second.reactivity).toEqual(first.reactivity)
  })
})

test.each([
  [{ factor: {} }, 'REQUEST_INVALID'],
  [{ factor: { A: 0 } }, 'REQUEST_INVALID'],
  [{ factor: { X: 1 } }, 'UNKNOWN_FIELD'],
  [{ factor: { T: 1, U: 1 } }, 'OPTION_CONFLICT'],
  [{ factor: { A: 1 }, method: 'per-base' }, 'OPTION_CONFLICT'],
  [{ factor: { A: 1 }, window: 10 }, 'OPTION_CONFLICT'],
])('%j is refused', (normalization: any, code) => {
  const normalize = () => normalizeReactivity({ sequence: 'A', reactivity: [1] }, { normalization })
  expect(normalize).toThrow(expect.objectContaining({ code }))
})

test('factors per base need the bases', () => {
  expect(() => normalizeReactivity({ reactivity: [1] }, { normalization: { factor: { A: 1 } } })).toThrow(
    /sequence/,
  )
})

test("each reference and strand can have its own factors, by the RNA's base", async () => {
  const row = (reference, strand, position, base, reactivity) => ({
    reference,
    strand,
    position,
    base,
    reactivity,
  })
  const profile = tableOf('profile.csv', [
    row('x', '+', 1, 'A', 0.1),
    row('y', '+', 1, 'A', 0.2),
    row('y', '-', 1, 'A', 0.3),
  ])
  const normalization = { method: 'per-base', scope: 'reference' }
  const { rows } = await run('normalize', { profile, normalization, figures: false })
  expect(rows('references.csv').map((one) => [one.factor, one.factor_a, one.factor_u])).toEqual([
    ['', '0.1', ''],
    ['', '0.2', ''],
    ['', '', '0.3'],
  ])
})

describe('the dms-map preset', async () => {
  const simulation = await run('simulate', {
    length: 120,
    reads: 6000,
    fragments: 'amplicon',
    unpairedRate: 0.12,
  })
  const request = {
    reference: simulation.path('reference.fa'),
    treated: [simulation.path('treated.bam')],
    untreated: [simulation.path('untreated.bam')],
    preset: 'dms-map',
    figures: false,
  }
  const job = await run('profile', { ...request, figures: true })
  const [{ baseFactors }] = job.summary.references as any
  const rows = job.rows('reactivity.csv')
  const sequence = rows.map(({ base }) => base).join('')

  test('scales by per-base, and gives the factors in every output', async () => {
    const raw = await run('profile', { ...request, normalization: { method: 'raw' } })
    const { A, C } = plainBaseFactors(sequence, columnOf(raw.rows('reactivity.csv'), 'reactivity'))
    expect(baseFactors).toEqual({ A: expect.closeTo(A, 7), C: expect.closeTo(C, 7), G: null, U: null })
    expect(job.rows('references.csv')).toMatchObject([{ factor_c: `${baseFactors.C}`, factor_g: '' }])
    await readHdf5({ name: 'out', path: job.path('reactivity.h5') }, (root) => {
      expect([...root.numbers('base-factors')]).toEqual([baseFactors.A, baseFactors.C, NaN, NaN])
      expect([...root.numbers('norm')]).toEqual(Array.from(sequence, (base) => baseFactors[base] ?? NaN))
    })
    expect(job.text('report.html')).toContain(
      `factors were ${A.toPrecision(3)} at A and ${C.toPrecision(3)} at C.`,
    )
  })

  test('gives the same numbers from its factors', async () => {
    const again = await run('profile', { ...request, normalization: { factor: baseFactors }, figures: true })
    for (const name of ['reactivity.csv', 'references.csv']) expect(again.text(name)).toBe(job.text(name))
    expect(again.text('report.html')).toContain(`divided by ${baseFactors.A} at A and ${baseFactors.C} at C.`)
  })

  test('is the same rule in the library', async () => {
    const events = Array.from(sequence, (_, i) => i)
    const treated = { events, depth: events.map(() => 1000) }
    const result = await computeReactivity({ sequence, treated }, { preset: 'dms-map' })
    const rates = events.map((count, i) => ('AC'.includes(sequence[i]) ? count / 1000 : NaN))
    expect(result.baseFactors).toEqual(nearly(plainBaseFactors(sequence, rates)))
  })

  test("and in an ensemble, whose summary gives each structure's factors", async () => {
    const first = await run('ensemble', request)
    const [{ scaling, profiles }] = first.summary.ensembles as any
    const raw = await run('ensemble', { ...request, normalization: { method: 'raw' } })
    const { A, C } = plainBaseFactors(sequence, columnOf(raw.rows(profiles[0]), 'reactivity'))
    expect(scaling).toMatchObject([{ baseFactors: { A: expect.closeTo(A, 7), C: expect.closeTo(C, 7) } }])
    const again = await run('ensemble', { ...request, normalization: { factor: scaling[0].baseFactors } })
    expect(again.text(profiles[0])).toBe(first.text(profiles[0]))
  })
})
