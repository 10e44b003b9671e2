import { describe, expect, it } from 'vitest'
import { analyzeRegion } from '../../../src/analysis/ensembles/mixture/analyze.js'
import { structureProfiles } from '../../../src/analysis/ensembles/mixture/profiles.js'
import { checkedMixture } from '../../../src/options/ensemble/mixture.js'
import { ensembleSchema } from '../../../src/options/ensemble/schema.js'
import { resolveRequest } from '../../../src/options/resolve.js'
import { sequencesOf, tracksOf } from '../../support/made-up-counts.js'
import { prepareRegion } from '../../../src/analysis/ensembles/mixture/prepare.js'
import { chooseRegions } from '../../../src/analysis/ensembles/mixture/regions.js'
import { standardDeviation } from '../../../src/stats/moments.js'
import { fragmentsOf, madeUpRates, madeUpReads } from './made-up-vectors.js'

const OPTIONS = { masked: 4, maxBackground: 0.02, maxReads: 1e6, maxStructures: 5, seed: 1 }

function samplesOf(reads, length, untreated = null) {
  return {
    stretch: { start: 0, end: length },
    treated: fragmentsOf(reads),
    untreated: untreated && fragmentsOf(untreated),
    allowed: new Uint8Array(length).fill(1),
  }
}

const analyze = (rates, shares, count, options = {}) =>
  analyzeRegion(samplesOf(madeUpReads(rates, shares, count), rates[0].length), { ...OPTIONS, ...options })
const copies = (count, read) => Array(count).fill(read)

describe('calls', () => {
  function callsOf(strand, within) {
    const fragments = fragmentsOf(
      [
        {
          stretches: [
            [1, 16],
            [18, 24],
          ],
          events: [3, 8, 10, 14, 20],
        },
      ],
      strand,
    )
    const calls = new Uint8Array(within.end - within.start)
    fragments.readCalls(0, within, 4, calls)
    return Array.from(calls, (call) => '?01'[call]).join('')
  }

  it("hides the four positions 5' of each event that is kept", () => {
    expect(callsOf('+', { start: 0, end: 25 })).toBe('???1????10????10????1000?')
    expect(callsOf('-', { start: 0, end: 25 })).toBe('?001????1????01????01????')
  })

  it('lets an event outside the region hide positions inside it', () => {
    expect(callsOf('+', { start: 8, end: 13 })).toBe('10???')
  })
})

describe('choosing positions and reads', () => {
  const whole = { stretches: [[0, 30]] }

  it('leaves out thin, masked and variant positions, and those with a high background', () => {
    const variant = { stretches: [[0, 28]], events: [20] }
    const untreated = [...copies(97, whole), ...copies(3, { ...whole, events: [9] })]
    const samples = samplesOf([...copies(1200, variant), ...copies(999, whole)], 30, untreated)
    samples.allowed[2] = 0
    const used = new Set(prepareRegion(samples, OPTIONS).columns)
    expect([...Array(30).keys()].filter((at) => !used.has(at))).toEqual([2, 9, 16, 17, 18, 19, 20, 28, 29])
  })

  it('keeps reads that observe half of the positions before masking', () => {
    const half = { stretches: [[0, 15]], events: [7, 14] }
    const reads = [...copies(1000, whole), ...copies(5, half), ...copies(7, { stretches: [[0, 14]] })]
    expect(prepareRegion(samplesOf(reads, 30), OPTIONS)).toMatchObject({ overlapping: 1012, spanning: 1005 })
  })
})

describe('choosing regions', () => {
  it('takes each well-covered stretch whole, across the gap between mates', () => {
    const reads = [
      ...copies(1000, {
        stretches: [
          [10, 110],
          [150, 250],
        ],
      }),
      ...copies(999, { stretches: [[400, 500]] }),
      ...copies(20, { stretches: [[590, 650]] }),
      ...copies(1500, { stretches: [[600, 700]] }),
    ]
    expect(chooseRegions(fragmentsOf(reads))).toEqual([
      { start: 10, end: 250 },
      { start: 600, end: 700 },
    ])
  })

  it('tiles a stretch that reads do not span with windows that they do', () => {
    const reads = Array.from({ length: 521 * 20 }, (_, at) => ({ stretches: [[at % 521, (at % 521) + 80]] }))
    const windows = chooseRegions(fragmentsOf(reads))
    expect([windows[0].start, windows.at(-1).end]).toEqual([49, 551])
    expect(windows.every(({ start, end }) => end - start === 100)).toBe(true)
    expect(windows.slice(1).every(({ start }, at) => start - windows[at].start <= 50)).toBe(true)
  })
})

describe('mixtures', () => {
  const rates = madeUpRates(80, 3)

  it('finds one structure in reads of one', () => {
    const { status, stoppedBy, structures, models } = analyze(rates, [1], 10_000)
    expect({ status, stoppedBy }).toEqual({ status: 'one-structure', stoppedBy: 'bic' })
    expect(structures.map(({ share }) => share)).toEqual([1])
    expect(models.map(({ k, accepted }) => [k, accepted])).toEqual([
      [1, true],
      [2, false],
    ])
  })

  it('recovers a 70:30 mixture, with errors as large as the misses', () => {
    const { structures } = analyze(rates, [0.3, 0.7], 12_000)
    expect(structures.map(({ share }) => share)).toEqual([expect.closeTo(0.7, 1), expect.closeTo(0.3, 1)])
    const misses = [rates[1], rates[0]].flatMap((truth, k) =>
      truth.map((rate, at) => (structures[k].rate[at] - rate) / structures[k].error[at]),
    )
    expect(standardDeviation(misses)).toBeGreaterThan(0.8)
    expect(standardDeviation(misses)).toBeLessThan(1.25)
  })

  it('recovers three structures, and says when it was told to stop', () => {
    const { structures, stoppedBy } = analyze(rates, [0.5, 0.3, 0.2], 15_000, { maxStructures: 3 })
    expect(structures.map(({ share }) => share)).toEqual(
      [0.5, 0.3, 0.2].map((share) => expect.closeTo(share, 1)),
    )
    expect(stoppedBy).toBe('maxStructures')
  })

  it('does not take weakly probed molecules for another structure', () => {
    const result = analyze([rates[0], rates[0].map((rate) => rate / 5)], [0.6, 0.4], 10_000)
    expect(result).toMatchObject({ status: 'one-structure', stoppedBy: 'correlation' })
  })

  it('does not claim one structure where two could not have been seen', () => {
    const weak = madeUpRates(80, 2, [0.002, 0.02])
    expect(analyze(weak, [0.75, 0.25], 3000)).toMatchObject({ status: 'too-shallow', structures: [] })
    expect(analyze(rates, [1], 999)).toMatchObject({ status: 'too-shallow', stoppedBy: 'depth' })
  })
})

it("subtracts the background from a structure's rates, and gives no value where the control is thin", () => {
  const column = (...values) => Float64Array.from(values)
  const structures = [
    {
      share: 1,
      rate: column(0.05, 0.05, NaN),
      error: column(0.003, 0.003, NaN),
      depth: column(5000, 5000, 0),
    },
  ]
  const untreated = { events: column(10, 0, 0), observations: column(1000, 99, 1000) }
  const request = resolveRequest(ensembleSchema, { normalization: { factor: 0.02 } })
  const { normalization } = checkedMixture(request, true).settings
  const rules = { normalization, bases: 'ACGT', minDepth: 100 }
  const warnings = []
  const tracks = tracksOf(sequencesOf({ rna: 'ACG' }))
  const [{ reactivity, error }] = structureProfiles(tracks, { structures, untreated }, rules, ({ code }) =>
    warnings.push(code),
  )
  expect([...reactivity]).toEqual([expect.closeTo(2, 9), NaN, NaN])
  expect(error[0]).toBeCloseTo(Math.sqrt(0.003 ** 2 + (0.01 * 0.99) / 1000) / 0.02, 9)
  expect(warnings).toEqual(['UNTREATED_TOO_SHALLOW'])
})
