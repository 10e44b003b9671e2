import { describe, expect, it } from 'vitest'
import { kFromDistribution } from '../../../src/analysis/reactivity/k-distribution.js'
import { agreementScore, kFromStructure } from '../../../src/analysis/reactivity/k-structure.js'
import {
  observeEvents,
  observePileupMutations,
  observeStops,
  sampleOf,
} from '../../../src/analysis/reactivity/observations.js'
import { Random } from '../../../src/stats/random.js'
import { eventsOf, pileupOf, sequencesOf, tracksOf } from '../../support/made-up-counts.js'
import { profileOf, rounded, sample, tracksOfLengths } from './support.js'

const treated = sample([30], 1000)
const untreated = sample([10], 2000)

describe('rates', () => {
  const counts = eventsOf(tracksOfLengths(1), () => ({
    depth: 100,
    mismatches: 4,
    deletions: 25,
    insertions: 1,
  }))
  it.each([
    [{ insertions: true, deletions: true, depthIncludesDeletions: false }, 30 / 100],
    [{ insertions: true, deletions: true, depthIncludesDeletions: true }, 30 / 125],
    [{ insertions: false, deletions: true, depthIncludesDeletions: false }, 29 / 100],
    [{ insertions: true, deletions: false, depthIncludesDeletions: true }, 5 / 125],
  ])('follow %o', (options, rate) => {
    expect(sampleOf(observeEvents(counts, options)).rate[0]).toBe(rate)
  })

  it('take the special denominators of a pileup when it has them', () => {
    const columns = { depth: [88, 0], stops: [12, 0], mutations: [4, 0] }
    const rates = (extra) =>
      [observeStops, observePileupMutations].map((observe) => [
        ...sampleOf(observe(pileupOf(tracksOfLengths(2), { ...columns, ...extra }))).rate,
      ])
    expect(rates({})).toEqual([
      [0.12, NaN],
      [4 / 88, NaN],
    ])
    expect(rates({ stopDepth: [200, 0], effectiveDepth: [80, 0] })).toEqual([
      [0.06, NaN],
      [0.05, NaN],
    ])
  })
})

describe('methods on rates', () => {
  it.each([
    ['subtract', {}, 0.025, Math.sqrt((0.03 * 0.97) / 1000 + (0.005 * 0.995) / 2000)],
    ['siegfried', {}, 0.025, 0.005701],
    ['zubradt', {}, 0.03, Math.sqrt(0.03 / 1000)],
    ['kfactor', {}, 0.025, 0.005701],
    ['kfactor', { k: 8 }, -0.01, Math.sqrt(0.03 / 1000 + (64 * 0.005) / 2000)],
  ])('%s %o', async (method, options, value, error) => {
    const profile = await profileOf({ treated, untreated }, { method, ...options })
    expect(rounded([profile.reactivity[0], profile.error[0]])).toEqual(rounded([value, error]))
  })

  it.each(['subtract', 'siegfried', 'zubradt', 'kfactor'])(
    '%s without a control is the treated rate',
    async (method) => {
      expect((await profileOf({ treated }, { method })).reactivity[0]).toBe(0.03)
    },
  )

  it('divides by the denatured rate, and gives nothing where that is 0', async () => {
    const samples = {
      treated: sample([30, 30], 1000),
      untreated: sample([10, 10], 2000),
      denatured: sample([10, 0], 500),
    }
    const { reactivity, error, depth, warnings } = await profileOf(samples, { method: 'siegfried' })
    expect(warnings).toEqual(['DENATURED_RATE_ZERO'])
    const variance = (0.03 / 1000 + 0.005 / 2000) / 0.02 ** 2 + 0.025 ** 2 / (0.02 ** 3 * 500)
    expect(rounded([...reactivity, ...error, depth[0]])).toEqual(
      rounded([1.25, NaN, Math.sqrt(variance), NaN, 500]),
    )
  })
})

describe('methods on stop counts', () => {
  const samples = {
    treated: sample([0, 30, 5, 100, 7], 500),
    untreated: sample([2, 5, 5, 10, 0], [500, 500, 500, 500, 0]),
  }
  const values = async (given, options) =>
    rounded((await profileOf(given, options, { signal: 'stop' })).reactivity)

  it('ding leaves a position without a partner out of its means', async () => {
    expect(await values(samples, { method: 'ding' })).toEqual([0, 0.383517, 0, 0.521162, NaN])
    expect(await values(samples, { method: 'ding', maxScore: 0.4 })).toEqual([0, 0.383517, 0, 0.4, NaN])
  })

  it('ding drops its second term without a control, and has no value without stops', async () => {
    const logs = [2, 8].map((stops) => Math.log(stops + 2))
    const mean = (logs[0] + logs[1]) / 2
    expect(await values({ treated: sample([2, 8], 50) }, { method: 'ding', pseudocount: 2 })).toEqual(
      rounded(logs.map((log) => log / mean)),
    )
    expect(await values({ treated: sample([0, 0], 50) }, { method: 'ding' })).toEqual([NaN, NaN])
    const { warnings } = await profileOf(
      { treated: sample([2, 8], 50), untreated: sample([0, 0], 50) },
      { method: 'ding' },
    )
    expect(warnings).toEqual(['REFERENCE_NOT_FITTED'])
  })

  it('rouskin is the count', async () => {
    expect(await values(samples, { method: 'rouskin' })).toEqual([0, 30, 5, 100, NaN])
  })

  it('probnorm scores only positions with stops in both samples, and names what it cannot fit', async () => {
    const random = new Random(1)
    const control = Array.from({ length: 130 }, (_, i) => (i === 3 || i >= 100 ? 0 : random.poisson(200)))
    const stops = control.map((_, i) => random.poisson(i % 10 === 0 ? 1200 : 400))
    const { reactivity, warnings, fit } = await profileOf(
      { treated: sample(stops, 1e5), untreated: sample(control, 1e5) },
      { method: 'probnorm', maxPValue: 1e-6 },
      { tracks: tracksOfLengths(100, 30) },
    )
    expect([...reactivity.keys()].filter((slot) => !Number.isNaN(reactivity[slot]))).toEqual([
      0, 10, 20, 30, 40, 50, 60, 70, 80, 90,
    ])
    expect([warnings, fit]).toEqual([['REFERENCE_NOT_FITTED'], { fitted: 1, omitted: 1 }])
  })
})

describe('choosing k', () => {
  it('by background, without the positions past the SNP cutoff', async () => {
    const samples = { treated: sample([9, 2, 4, 90], 100), untreated: sample([2, 1, 3, 25], 100) }
    const options = { method: 'kfactor', kBackgroundReference: 'r1', maxBackground: 0.25 }
    const { fit, reactivity } = await profileOf(samples, options, { tracks: tracksOfLengths(1, 3) })
    expect(fit).toEqual({ k: expect.closeTo(1.5, 12), kMethod: 'background' })
    expect(rounded(reactivity)).toEqual([0.06, 0.005, -0.005, NaN])
    await expect(profileOf(samples, options)).rejects.toMatchObject({ code: 'REFERENCE_NOT_FOUND' })
  })

  it('by distribution, or by background when the rates are too few', async () => {
    const u = Float64Array.from({ length: 100 }, (_, i) => (2 + ((7 * (i + 1)) % 5)) / 1000)
    const m = u.map((rate, i) => rate + 0.05 * ((i + 1) / 100) ** 4)
    expect(kFromDistribution([() => ({ treated: m, untreated: u })])).toBe(1.14)
    const few = await profileOf(
      { treated, untreated },
      { method: 'kfactor', kPredictionMethod: 'distribution' },
    )
    expect([few.fit, few.warnings]).toEqual([{ k: 1, kMethod: 'default' }, ['K_NOT_ESTIMATED']])
  })

  it('by a structure', () => {
    expect(
      agreementScore(Float64Array.of(0.9, 0.7, 0.4, 0.2), Float64Array.of(0.1, 0.4, 0.3, 0)),
    ).toBeCloseTo(0.7625, 12)
    // The classes part only once 0.5 − 0.2 k < 0.205, and the nearest such k to 1 wins.
    const rates = (m, u) => ({ treated: Float64Array.of(m), untreated: Float64Array.of(u) })
    expect(kFromStructure(rates(0.205, 0), rates(0.5, 0.2))).toBe(1.48)
    expect(kFromStructure(rates(0.5, 0), rates(0.1, 0))).toBe(1)
  })
})

describe('which positions have a value', () => {
  const sequences = sequencesOf({ long: 'aaCGTACG', short: 'acgt' })
  const whole = (reference, strand) => ({ reference, strand, start: 0, end: sequences.lengths[reference] })
  const tracks = tracksOf(sequences, [whole(0, '+'), whole(1, '+'), whole(0, '-')])
  const pattern = async (options, depth = 100) => {
    const { reactivity } = await profileOf({ treated: sample(Array(20).fill(1), depth) }, options, { tracks })
    return Array.from(reactivity, (value) => (Number.isNaN(value) ? '.' : '#'))
      .join('')
      .replace(/(.{8})(.{4})/, '$1 $2 ')
  }

  it.each([
    [{ blank5p: 1, blank3p: 2 }, '.#####.. .#.. ..#####.'],
    [{ blank3p: 6 }, '##...... .... ......##'],
    [{ mask: [{ reference: 'long', start: 3, end: 4 }, { reference: 'short' }] }, '##..#### .... ##..####'],
    [{ maskLowercase: true }, '..###### #### ..######'],
    [{ bases: 'au' }, '##..##.. #..# ##..##..'],
    [{ bases: 'AC' }, '###..##. ##.. ...##..#'],
  ])('%o', async (options, expected) => {
    expect(await pattern(options)).toBe(expected)
  })

  it('depth and coverage', async () => {
    const depth = [50, 49, 9, 9, 9, 9, 0, 0, 50, 50, 0, 0, ...Array(8).fill(0)]
    expect(await pattern({ minDepth: 50, coverageThreshold: 0.16 }, depth)).toBe('#....... ##.. ........')
    expect(await pattern({ minDepth: 50, coverageThreshold: 0.2 }, depth)).toBe('........ ##.. ........')
  })
})
