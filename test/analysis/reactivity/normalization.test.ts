import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { NORMALIZERS } from '../../../src/analysis/reactivity/normalizers.js'
import { sequencesOf, tracksOf } from '../../support/made-up-counts.js'
import { normalized, rounded, tracksOfLengths } from './support.js'
import { poolOf } from '../../../src/stats/pool.js'

const example = [...Array.from({ length: 49 }, (_, i) => (i + 1) / 100), 2]
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length

/** Each factor as its definition reads, by sorting. */
function plainFactors(values) {
  const up = values.toSorted((a, b) => a - b)
  const down = up.toReversed()
  const n = up.length
  const at = (p) =>
    up[Math.floor((n - 1) * p)] +
    (up[Math.ceil((n - 1) * p)] - up[Math.floor((n - 1) * p)]) * (((n - 1) * p) % 1)
  const toEven = (x) => (x % 1 === 0.5 && Math.floor(x) % 2 === 0 ? Math.floor(x) : Math.round(x))
  const [tenth, cap] = [Math.floor(n / 10), Math.floor(n / (n < 100 ? 20 : 10))]
  const kept = down.filter((x) => x < Math.max(1.5 * (at(0.75) - at(0.25)), down[cap]))
  const outliers = Math.min(cap, up.filter((x) => x > at(0.75) + 1.5 * (at(0.75) - at(0.25))).length)
  const a = Math.max(1, Math.round(n / 50))
  return {
    ubr: at(0.9),
    outlier: mean(down.slice(Math.max(1, toEven(n / 50) - 1), Math.max(1, toEven(n / 10) - 1) + 1)),
    'sm-shape': kept.length < tenth ? NaN : mean(kept.slice(0, tenth)),
    percentile28: mean(down.slice(a, Math.max(a + 1, Math.round(n / 10)))),
    boxplot: mean(down.slice(outliers, outliers + tenth)),
    winsor90: at(0.95),
  }
}

describe('factors', () => {
  it.each([
    ['percentile28', 0.475],
    ['boxplot', 0.47],
    ['winsor90', 0.4755],
  ])('%s of the worked example', (method, factor) => {
    const { factors, error } = normalized(example, { method }, { error: new Float64Array(50).fill(1) })
    expect(rounded([...factors.values, error[49]])).toEqual(rounded([factor, 1 / factor]))
  })

  it('winsor90 limits both ends', () => {
    const { reactivity } = normalized(example, { method: 'winsor90' })
    expect(rounded([reactivity[0], reactivity[24], reactivity[49]])).toEqual([0.072555, 0.525762, 1])
  })

  it('equal those found by sorting', () => {
    const value = fc.oneof(fc.integer({ min: -3, max: 8 }), fc.integer({ min: -50, max: 5000 }))
    fc.assert(
      fc.property(fc.array(value, { minLength: 20, maxLength: 300, size: 'max' }), (values) => {
        for (const [method, factor] of Object.entries(plainFactors(values))) {
          expect(
            rounded([NORMALIZERS[method].fit(poolOf([() => Float64Array.from(values)])).factor]),
            method,
          ).toEqual(rounded([factor]))
        }
      }),
      { seed: 7, numRuns: 150 },
    )
  })

  it('are pooled, or per reference', () => {
    const values = [...example, ...example.map((value) => 2 * value)]
    const tracks = tracksOfLengths(50, 50)
    expect(rounded(normalized(values, { method: 'percentile28' }, { tracks }).factors.values)).toEqual([
      0.475, 0.95,
    ])
    const pooled = normalized(values, { method: 'percentile28', scope: 'pooled' }, { tracks }).factors
    expect(pooled.per).toBe('profile')
    expect(pooled.values[0]).toBeCloseTo(plainFactors(values).percentile28, 12)
  })

  it('ubr pools only deep references but scales them all', () => {
    const fields = { tracks: tracksOfLengths(2, 2), reads: Float64Array.of(501, 500) }
    expect(rounded(normalized([1, 11, 100, 200], { method: 'ubr' }, fields).reactivity)).toEqual([
      0.1, 1.1, 10, 20,
    ])
  })

  it('sm-dms has one for each base of the RNA, on either strand', () => {
    const tracks = tracksOf(
      sequencesOf({ r: 'AAT' }),
      ['+', '-'].map((strand) => ({ reference: 0, strand, start: 0, end: 3 })),
    )
    const { factors, warnings } = normalized([1, 2, 0.001, 0.001, 0.001, 4], { method: 'sm-dms' }, { tracks })
    expect([[...factors.values], warnings]).toEqual([[3, 3, 1, 1, 1, 3], ['FACTOR_NOT_FOUND']])
  })

  it.each(Object.keys(NORMALIZERS).filter((method) => !['raw', 'per-base'].includes(method)))(
    '%s leaves values unscaled, with a warning, when it finds none',
    (method) => {
      const values = Array.from({ length: 40 }, (_, i) => -i - 1)
      const { reactivity, warnings } = normalized(values, { method })
      expect([[...reactivity], warnings]).toEqual([values, ['FACTOR_NOT_FOUND']])
    },
  )

  it('a given one is applied before clipping, which spares errors', () => {
    const options = { factor: 0.5, clipLow: 0, clipHigh: 1 }
    const { reactivity, error, snr } = normalized([-1, 0.25, 3, NaN], options, {
      error: Float64Array.of(1, 1, 1, 1),
    })
    expect([[...reactivity], [...error], snr[0]]).toEqual([[0, 0.5, 1, NaN], [2, 2, 2, NaN], 0.75 / 4])
  })
})

describe('windows', () => {
  const sequence = 'ACGTTGCAAC'.repeat(12)
  const values = Array.from(sequence, (_, i) => 1 + ((i * 37) % 23) + i / 4)

  /** Every window normalised alone, then averaged. `places` are the positions that windows count. */
  function plainWindows(all, places, size, offset) {
    const starts = [...places.keys()].filter((start) => start % offset === 0 && start + size < places.length)
    const results = all.map(() => [])
    for (const start of [...starts, Math.max(0, places.length - size)]) {
      const inside = places.slice(start, start + size).filter((place) => !Number.isNaN(all[place]))
      if (inside.length < 10) continue
      const factor = plainFactors(inside.map((place) => all[place])).percentile28
      for (const place of inside) results[place].push(all[place] / factor)
    }
    return results.map(mean)
  }

  it.each([
    [50, 50],
    [30, 7],
    [40, 40],
    [500, 1],
  ])('of %i every %i', (window, windowStep) => {
    const { reactivity } = normalized(values, { method: 'percentile28', window, windowStep })
    expect(rounded(reactivity)).toEqual(rounded(plainWindows(values, [...values.keys()], window, windowStep)))
  })

  it('count only the chosen bases when dynamic', () => {
    const fields = { tracks: tracksOf(sequencesOf({ r: sequence })), selection: { bases: 'AC' } }
    const { reactivity } = normalized(
      values,
      { method: 'percentile28', dynamic: true, window: 20, windowStep: 15 },
      fields,
    )
    const places = [...values.keys()].filter((i) => 'AC'.includes(sequence[i]))
    expect(rounded(reactivity)).toEqual(rounded(plainWindows(values, places, 20, 15)))
  })

  it('fall where they would if the gaps between stored stretches were stored too', () => {
    const stretches = [
      [3, 25],
      [71, 103],
      [117, 120],
    ].map(([start, end]) => ({ reference: 0, strand: '+', start, end }))
    const isStored = (_, i) => stretches.some(({ start, end }) => i >= start && i < end)
    const tracks = tracksOf(sequencesOf({ r: sequence }), stretches)
    const { reactivity, warnings } = normalized(
      values.filter(isStored),
      { method: 'percentile28', window: 16, windowStep: 6 },
      { tracks },
    )
    const whole = values.map((value, i) => (isStored(value, i) ? value : NaN))
    expect(rounded(reactivity)).toEqual(
      rounded(plainWindows(whole, [...values.keys()], 16, 6).filter(isStored)),
    )
    expect(warnings).toEqual(['WINDOW_WITHOUT_FACTOR'])
  })
})

describe('the linear map', () => {
  it('matches the worked example, and drops errors', () => {
    const { reactivity, error } = normalized(
      [-0.1, 0.1, 0.275, 0.5, 1, 2, NaN],
      { linear: true },
      { error: new Float64Array(7) },
    )
    expect([rounded(reactivity), error]).toEqual([[0, 0.14, 0.45, 0.7, 0.884615, 1, NaN], null])
  })

  it('can shift negatives up, and keeps 0.7 at 0.85 when it is the largest', () => {
    expect(rounded(normalized([-0.25, 0, 1], { linear: true, negatives: 'shift' }).reactivity)).toEqual([
      0, 0.35, 1,
    ])
    expect(rounded(normalized([0, 0.7], { linear: true }).reactivity)).toEqual([0, 0.85])
  })
})
