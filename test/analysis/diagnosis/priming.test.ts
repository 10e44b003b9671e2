import { beforeEach, describe, expect, test } from 'vitest'
import { findPriming } from '../../../src/analysis/diagnosis/priming.js'
import type { Priming } from '../../../src/core/diagnosis.js'
import { logNegativeBinomial } from '../../../src/stats/negative-binomial.js'
import { Random } from '../../../src/stats/random.js'
import {
  chemistryOf,
  type Library,
  type MadeFragment,
  randomLetters,
  sampleOf,
  times,
} from './support/primed-sample.js'

const FLOOR = 0.001
const random = new Random(1)
const letters = randomLetters(random, 3000)
const reactivities = times(3000, () => 0.004 + random.exponential(0.02))
beforeEach(() => random.restart(2))

function primingOf(library: Partial<Library>, chemistry = chemistryOf('mutation')): Priming {
  const sample = sampleOf({ letters: [letters], fragments: [], mismatch: () => 0.005, ...library })
  return findPriming({ treated: [sample], untreated: [], denatured: [] }, chemistry)
}

const valuesOf = ({ priming, randomPrimerLength, primers }: Priming) => [
  priming.value,
  randomPrimerLength.value,
  primers.value,
]

/** Probed RNA between primers of these lengths. */
const between =
  (forward: number, reverse: number): Library['mismatch'] =>
  ({ start, end, reference = 0 }, position) =>
    position < start + forward || position >= end - reverse
      ? FLOOR
      : reactivities[(position + 37 * reference) % reactivities.length]!

/** Each site must have its outer end, and its inner end from one base short to `excess` bases long. */
function expectSites({ primers }: Priming, pairs: (number[] | null)[][], excess = 3): void {
  expect(primers.value).toHaveLength(pairs.length)
  const misfits = primers.value!.filter(({ forward, reverse }, index) => {
    const [left, right] = pairs[index]!
    if (forward?.[0] !== left?.[0] || reverse?.[1] !== right?.[1]) return true
    const excesses = [left ? forward![1]! - left[1]! : 0, right ? right[0]! - reverse![0]! : 0]
    return excesses.some((over) => over < -1 || over > excess)
  })
  expect(misfits).toEqual([])
}

test('the negative binomial has the chances of its closed forms', () => {
  // Shape 1 is the geometric distribution, and shape 2 the sum of two.
  expect(Math.exp(logNegativeBinomial(0, 3, 1))).toBeCloseTo(1 / 4, 7)
  expect(Math.exp(logNegativeBinomial(2, 3, 1))).toBeCloseTo((1 / 4) * (3 / 4) ** 2, 7)
  expect(logNegativeBinomial(40, 2, 2)).toBeCloseTo(Math.log(41 / 2 ** 42), 6)
})

describe('random priming', () => {
  const anywhere = (count: number, isMinus = false): MadeFragment[] =>
    times(count, () => {
      const start = random.below(2800)
      return { start, end: start + 80 + random.below(100), isMinus }
    })
  const primer =
    (length: number, rate = 0.04): Library['mismatch'] =>
    ({ start, end, isMinus }, position) =>
      (isMinus ? position - start : end - 1 - position) < length ? rate : 0.005
  const paired = { isPaired: true, readLength: 75 }

  test.each([
    [6, false],
    [9, true],
    [12, false],
  ])('a primer of %i is found, and never short (minus strand: %s)', (length, isMinus) => {
    const found = primingOf({ ...paired, fragments: anywhere(2000, isMinus), mismatch: primer(length) })
    expect(valuesOf(found)).toEqual(['random', expect.any(Number), []])
    expect(found.randomPrimerLength.value).toBeGreaterThanOrEqual(length)
    expect(found.randomPrimerLength.value).toBeLessThanOrEqual(length + 3)
  })

  test('reads whose ends turn poor show no primer', () => {
    const library = { fragments: anywhere(2000), readLength: 75, poorCycles: 10 }
    expect(valuesOf(primingOf(library))).toEqual(['random', 0, []])
  })

  test('a primer whose every mismatch is clipped is found by the clips', () => {
    const library = { ...paired, fragments: anywhere(2000), mismatch: primer(8, 0.06), clipsWithin: 8 }
    expect(primingOf(library).randomPrimerLength).toEqual({
      value: 8,
      evidence: expect.stringMatching(/clips/),
    })
  })

  test('an excess at both ends is not taken for a primer', () => {
    const mismatch = ({ start, end }, position) =>
      position < start + 9 || position >= end - 9 ? 0.04 : 0.005
    expect(primingOf({ ...paired, fragments: anywhere(2000), mismatch }).randomPrimerLength.value).toBeNull()
  })

  test('an excess that reaches further than a primer is left open', () => {
    const library = { ...paired, fragments: anywhere(2000), mismatch: primer(25) }
    expect(primingOf(library).randomPrimerLength.value).toBeNull()
  })

  test('a primer at the end that an unstranded count would not cut is left open', () => {
    const library = { ...paired, fragments: anywhere(2000, true), mismatch: primer(9) }
    expect(primingOf(library, chemistryOf('mutation', 'unstranded')).randomPrimerLength.value).toBeNull()
  })

  test('the windows of a deep sorted file, each with one start, are no amplicons', () => {
    const fragments = times(4000, (i) => {
      const window = Math.floor(i / 20)
      return { start: 7 * window, end: 7 * window + 75, window }
    })
    const mismatch = (_, position) => reactivities[position]!
    const [priming, length] = valuesOf(primingOf({ fragments, mismatch }))
    expect(priming).toBe('random')
    expect([0, null]).toContain(length)
  })

  test('windows that never meet leave the priming open', () => {
    const fragments = times(1000, (i) => {
      const window = Math.floor(i / 50)
      return { start: 140 * window, end: 140 * window + 75, window }
    })
    expect(valuesOf(primingOf({ fragments }))).toEqual([null, null, null])
  })

  test('PCR copies of sparse fragments are no amplicons', () => {
    const fragments = times(240, (i) => ({ start: 45 * (i >> 2), end: 45 * (i >> 2) + 75 }))
    expect(primingOf({ fragments }).priming.value).toBeNull()
  })

  test.each([0, 1, 10])('%i reads leave everything open', (count) => {
    expect(valuesOf(primingOf({ fragments: anywhere(count) }))).toEqual([null, null, null])
  })
})

describe('amplicons', () => {
  const amplicon = (count: number, start = 100, end = 240): MadeFragment[] =>
    times(count, () => ({ start, end }))
  const lowered = (from: number, to: number, text = letters): string =>
    text.slice(0, from) + text.slice(from, to).toLowerCase() + text.slice(to)

  test.each([
    [18, 25, [101, 118], [216, 240]],
    [0, 20, null, [221, 240]],
    [30, 0, [101, 130], null],
  ])('primers of %i and %i bases are found', (forward, reverse, left, right) => {
    const found = primingOf({ fragments: amplicon(1500), mismatch: between(forward, reverse) })
    expect(valuesOf(found).slice(0, 2)).toEqual(['amplicon', 0])
    expectSites(found, [[left, right]])
  })

  test('an amplicon may have no primer sites', () => {
    expect(valuesOf(primingOf({ fragments: amplicon(1500), mismatch: between(0, 0) }))).toEqual([
      'amplicon',
      0,
      [],
    ])
  })

  test('too little signal leaves the sites open', () => {
    const library = { fragments: amplicon(30), mismatch: () => FLOOR }
    expect(valuesOf(primingOf(library))).toEqual(['amplicon', 0, null])
  })

  test('a quiet stretch longer than any primer gives a site of at most 35 bases', () => {
    const { primers } = primingOf({ fragments: amplicon(1500), mismatch: between(50, 20) })
    expect(primers.value![0]!.forward).toEqual([101, 135])
  })

  test('a site takes in the rarer ends just outside it', () => {
    const fragments = [...amplicon(1400), ...amplicon(100, 96, 243)]
    const mismatch = (_, position) => between(20, 20)({ start: 100, end: 240 }, position)
    expectSites(primingOf({ fragments, mismatch }), [
      [
        [97, 120],
        [221, 243],
      ],
    ])
  })

  test('single reads shorter than their amplicon show one site', () => {
    const found = primingOf({
      fragments: amplicon(1500, 100, 400),
      mismatch: between(20, 20),
      readLength: 100,
    })
    expect(found.priming.value).toBe('amplicon')
    expectSites(found, [[[101, 120], null]])
  })

  test('single reads from both ends of one amplicon are no tiles', () => {
    const fragments = times(2000, (i) => ({ start: 100, end: 260, isMinus: i % 2 === 0 }))
    const found = primingOf(
      { fragments, mismatch: between(20, 20), readLength: 100 },
      chemistryOf('mutation', 'unstranded'),
    )
    expect(found.priming.value).toBe('amplicon')
    expectSites(found, [
      [
        [101, 120],
        [241, 260],
      ],
    ])
  })

  test("lower case at the reference's ends gives the sites, however few the reads", () => {
    const marked = lowered(0, 17, lowered(122, 140)).slice(0, 140)
    expect(primingOf({ letters: [marked], fragments: amplicon(30, 0, 140) }).primers.value).toEqual([
      { reference: 'r0', forward: [1, 17], reverse: [123, 140] },
    ])
  })

  test('a masked repeat over the end of an amplicon is no primer site', () => {
    const library = { letters: [lowered(20, 125)], fragments: amplicon(1500), mismatch: between(0, 0) }
    expect(primingOf(library).primers.value).toEqual([])
  })

  const starts = [0, 100, 200]
  const tiles = { fragments: starts.flatMap((start) => amplicon(600, start, start + 180)), readLength: 200 }

  test('each tile has its own sites', () => {
    const found = primingOf({ ...tiles, mismatch: between(20, 20) })
    expect(found.priming.value).toBe('tiled')
    const sites = starts.map((start) => [
      [start + 1, start + 20],
      [start + 161, start + 180],
    ])
    expectSites(found, sites)
  })

  test("a neighbour's reads show a site that the quiet RNA beside it would hide", () => {
    const mismatch = ({ start }, position) =>
      start === 0 && position >= 100 && position < 120 ? 0.04 : FLOOR
    const tile = amplicon(600, 100, 340)
    const both = primingOf({ fragments: [...amplicon(600, 0, 240), ...tile], mismatch, readLength: 300 })
    const site = both.primers.value!.find(({ forward }) => forward?.[0] === 101)
    expect(site!.forward![1]).toBeGreaterThanOrEqual(120)
    expect(primingOf({ fragments: tile, mismatch, readLength: 300 }).primers.value ?? []).toEqual([])
  })

  test('amplicons that lie apart are no tiles', () => {
    const fragments = [...amplicon(500), ...amplicon(500, 400, 540)]
    expect(primingOf({ fragments, isPaired: true, readLength: 75 }).priming.value).toBe('amplicon')
  })

  test.each([
    ['common flanks, four reads each', true, 1, 4],
    ['different flanks, two reads each', false, 1, 2],
    ['a sorted file, of which the sample misses most', true, 10, 20],
  ])('a designed library has sites on every reference: %s', (_, hasCommonFlanks, step, reads) => {
    const flank = (from: number): string =>
      hasCommonFlanks ? letters.slice(from, from + 20) : randomLetters(random, 20)
    const library = times(1200, (i) => flank(0) + randomLetters(random, 30 + (i % 30)) + flank(20))
    const fragments = library.flatMap(({ length }, reference) =>
      times(reference % step === 0 ? reads : 0, () => ({
        reference,
        start: 0,
        end: length,
        ...(step > 1 && { window: reference / step }),
      })),
    )
    const found = primingOf({ letters: library, fragments, mismatch: between(20, 20) })
    expect(found.priming.value).toBe('amplicon')
    const sites = library.map(({ length }) => [
      [1, 20],
      [length - 19, length],
    ])
    expectSites(found, sites)
  })
})

describe('stop libraries', () => {
  /** The enzyme runs from `primer` bases inside the 3' end until it stops, or falls off at 0. */
  function stopped(end: number, primer: number): MadeFragment {
    let start = end - primer
    while (start > 0 && !random.chance(reactivities[start - 1]! / 2)) start--
    return { start, end }
  }

  test.each([true, false])(
    "one gene-specific primer is an amplicon with a 3' site (paired: %s)",
    (isPaired) => {
      const fragments = times(3000, () => stopped(200, 22))
      const found = primingOf({ fragments, isPaired, readLength: 100 }, chemistryOf('stop'))
      expect(found.priming.value).toBe('amplicon')
      expectSites(found, [[null, [179, 200]]])
    },
  )

  test.each([true, false])("shared 5' ends are the signal, and no amplicon (paired: %s)", (isPaired) => {
    const fragments = times(2000, () => ({ start: 40 * random.below(3), end: 130 + random.below(100) }))
    expect(primingOf({ fragments, isPaired }, chemistryOf('stop')).priming.value).toBe('random')
  })

  test("single reads that never reach their 3' end leave the priming open", () => {
    const fragments = times(1000, () => ({ start: random.below(100), end: 300 }))
    expect(primingOf({ fragments, readLength: 50 }, chemistryOf('stop')).priming.value).toBeNull()
  })
})
