import { describe, expect, test } from 'vitest'
import { inKeyOrder } from '../../../src/analysis/simulation/record-order.js'
import { SimulatedSample } from '../../../src/analysis/simulation/sample.js'
import { drawTruth, sampleRates, senseLetters } from '../../../src/analysis/simulation/truth.js'
import { parseDotBracket } from '../../../src/formats/structures/dot-bracket.js'
import { resolveRequest } from '../../../src/options/resolve.js'
import { checkedProbing } from '../../../src/options/simulate/probing-options.js'
import { simulateSchema } from '../../../src/options/simulate/schema.js'

const text = (letters) => Buffer.from(letters).toString()
const count = (items, isCounted) => items.filter(isCounted).length
/** Only mismatches and no sequencing errors, so that a mismatch is a mark. */
const EXACT = { qualities: 'perfect', deletionShare: 0, insertionShare: 0 }

/** Walks a record against its reference, base by base. */
function decode(record, reference) {
  const read = { ...record, qualities: [...record.qualities], mismatches: [], deletions: [], insertions: [] }
  let position = record.position
  let at = 0
  for (const operation of record.cigar) {
    const [length, kind] = [operation >> 4, 'MID'[operation & 15]]
    if (kind === 'I') read.insertions.push(position - 1)
    if (kind === 'D') read.deletions.push([position, position + length])
    for (let i = 0; kind === 'M' && i < length; i++) {
      if (record.sequence[at + i] !== reference[position + i]) read.mismatches.push(position + i)
    }
    if (kind !== 'I') position += length
    if (kind !== 'D') at += length
  }
  return { ...read, end: position, bases: at, sequence: text(record.sequence) }
}

function optionsOf(request) {
  const resolved = resolveRequest(simulateSchema, request)
  return checkedProbing(resolved, resolved.options)
}

function simulate(request, condition = 'treated') {
  const options = optionsOf(request)
  const truth = drawTruth(options, null)
  const sample = new SimulatedSample(truth, condition, options)
  const reads = Array.from({ length: sample.recordCount }, (_, i) => {
    const record = sample.record(i)
    return decode(record, truth.letters[record.reference])
  })
  return { truth, reads, rates: sampleRates(truth.transcripts[0], condition, options) }
}

/** Pearson's χ² per position, which is near 1 when the events follow the rates. */
function misfit(positions, rates, eventsAt, depthAt) {
  const terms = positions.map(
    (p) => (eventsAt(p) - depthAt(p) * rates[p]) ** 2 / (depthAt(p) * rates[p] * (1 - rates[p])),
  )
  return terms.reduce((a, b) => a + b) / terms.length
}

function mutationMisfit({ reads, rates }) {
  const covering = (p) => count(reads, (read) => read.position <= p && p < read.end)
  return misfit(
    [...rates.keys()],
    rates,
    (p) => count(reads, (read) => read.mismatches.includes(p)),
    covering,
  )
}

describe('mutations', () => {
  test.each([
    ['treated', {}],
    ['untreated', {}],
    ['denatured', { probe: 'dms' }],
    ['treated', { strand: '-', readLength: 60 }],
    ['treated', { mixture: [{ share: 3 }, { share: 1 }], correlatedPairs: [{ first: 9, second: 50 }] }],
  ])('%s reads follow the true rates (%j)', (condition, request) => {
    const fit = mutationMisfit(simulate({ ...EXACT, length: 100, reads: 5000, ...request }, condition))
    expect(fit).toBeGreaterThan(0.6)
    expect(fit).toBeLessThan(1.45)
  })

  test('about 2% of bases have an event by default, of each kind in its share', () => {
    const { reads } = simulate({ length: 1500, reads: 3000 })
    const [mismatches, deletions, insertions] = ['mismatches', 'deletions', 'insertions'].map(
      (kind) => reads.flatMap((read) => read[kind]).length,
    )
    const events = mismatches + deletions + insertions
    expect(events / (3000 * 150)).toBeCloseTo(0.02, 2)
    expect(deletions / events).toBeCloseTo(0.14, 1)
    expect(insertions / deletions).toBeCloseTo(0.2, 1)
  })

  test('a deletion in a repeat is reported at its leftmost place', () => {
    const sequence = 'GCAUCAAAAAGCUG'
    const structure = '(((((....)))))'
    const request = {
      sequence,
      structure,
      reads: 3000,
      pairedRate: 0,
      backgroundRate: 0,
      unpairedRate: 0.005,
    }
    const { reads } = simulate({ ...request, ...EXACT, deletionShare: 1 })
    const single = reads.flatMap((read) => read.deletions).filter(([start, end]) => end - start === 1)
    expect(single.length).toBeGreaterThan(10)
    expect(new Set(single.map(([start]) => start))).toEqual(new Set([5]))
  })

  test('a planted pair mutates together only in the treated sample', () => {
    const request = {
      ...EXACT,
      length: 60,
      reads: 4000,
      correlatedPairs: [{ first: 10, second: 40, rate: 0.1 }],
    }
    const both = (read) => read.mismatches.includes(9) && read.mismatches.includes(39)
    expect(count(simulate(request).reads, both) / 4000).toBeCloseTo(0.1, 1)
    expect(count(simulate(request, 'untreated').reads, both)).toBeLessThan(2)
  })

  test('each read comes from one structure of a mixture, in the given shares', () => {
    const [hairpin, open] = [`${'('.repeat(20)}${')'.repeat(20)}`, '.'.repeat(40)]
    const mixture = [
      { structure: hairpin + open, share: 75 },
      { structure: open + hairpin, share: 25 },
    ]
    const { reads } = simulate({
      ...EXACT,
      mixture,
      reads: 2000,
      unpairedRate: 0.3,
      pairedRate: 0,
      backgroundRate: 0,
    })
    const inRightHalf = (read) => read.mismatches.every((p) => p >= 40)
    expect(count(reads, inRightHalf) / 2000).toBeCloseTo(0.75, 1)
    expect(count(reads, (read) => read.mismatches.every((p) => p < 40)) + count(reads, inRightHalf)).toBe(
      2000,
    )
  })
})

describe('stops', () => {
  test.each(['+', '-'])("on %s a read begins one base 3' of the mark", (strand) => {
    const { reads, rates } = simulate({
      signal: 'stop',
      strand,
      fragments: 'amplicon',
      length: 100,
      reads: 8000,
    })
    const stopOf = (read) => (strand === '+' ? read.position - 1 : read.end)
    const stops = (p) => count(reads, (read) => stopOf(read) === p)
    const reaching = (p) => count(reads, (read) => (strand === '+' ? stopOf(read) <= p : stopOf(read) >= p))
    expect(misfit([...rates.keys()].slice(1, -1), rates, stops, reaching)).toBeLessThan(1.45)
    expect(new Set(reads.map(({ flag }) => flag))).toEqual(new Set([strand === '+' ? 0 : 16]))
  })

  test.each([
    ['+', 'forward', [99, 147]],
    ['-', 'forward', [83, 163]],
    ['+', 'reverse', [83, 163]],
  ])('pairs on %s from a %s library have flags %j', (strand, library, flags) => {
    const { reads } = simulate({ signal: 'stop', strand, library, paired: true, reads: 20 })
    expect(reads.map(({ flag }) => flag)).toEqual(Array(20).fill(flags).flat())
  })
})

/** The share of the reads with a mismatch at the position that `positionIn` gives. */
const mismatchRate = (reads, positionIn) =>
  count(reads, (read) => read.mismatches.includes(positionIn(read))) / reads.length
const endsOf = (reads) => new Set(reads.map(({ position, end }) => `${position}-${end}`))

describe('primers', () => {
  const everyBaseMarked = { structure: '.'.repeat(60), unpairedRate: 0.3, qualities: 'perfect' }

  test.each(['+', '-'])("on %s a random primer mismatches at the fragment's 3' end", (strand) => {
    const unmarked = { ...EXACT, unpairedRate: 0, backgroundRate: 0 }
    const { reads } = simulate({ ...unmarked, strand, randomPrimerLength: 9, readLength: 30, reads: 5000 })
    const rateAt = (offset) =>
      mismatchRate(reads, (read) => (strand === '+' ? read.end - 1 - offset : read.position + offset))
    expect(Math.abs(rateAt(0) - 0.06)).toBeLessThan(0.012)
    expect(Math.abs(rateAt(8) - 0.02)).toBeLessThan(0.007)
    expect([rateAt(9), rateAt(29)]).toEqual([0, 0])
  })

  test('a random primer hides the marks under it', () => {
    const { reads } = simulate({
      ...everyBaseMarked,
      ...EXACT,
      randomPrimerLength: 6,
      readLength: 20,
      reads: 1000,
    })
    expect(mismatchRate(reads, (read) => read.end - 6)).toBeLessThan(0.04)
    expect(mismatchRate(reads, (read) => read.end - 7)).toBeGreaterThan(0.2)
  })

  test.each([
    ['+', 12, 8],
    ['-', 12, 8],
    ['+', 0, 8],
    ['-', 12, 0],
  ])('on %s, primer sites of %i and %i bases show no mark or variant', (strand, forward, reverse) => {
    const { reads } = simulate({
      ...everyBaseMarked,
      strand,
      fragments: 'amplicon',
      flankLength: 5,
      forwardPrimerLength: forward,
      reversePrimerLength: reverse,
      variants: [{ position: 7 }, { position: 54 }],
      deletionShare: 0,
      insertionShare: 0.2,
      reads: 500,
    })
    const changed = reads.flatMap((read) => [...read.mismatches, ...read.insertions])
    expect([Math.min(...changed), Math.max(...changed)]).toEqual([5 + forward, 54 - reverse])
    expect(endsOf(reads)).toEqual(new Set(['5-55']))
  })

  test("a tile is marked under its neighbour's primer, and not under its own", () => {
    const tiling = { fragments: 'amplicon', tiles: 2, tileOverlap: 20, forwardPrimerLength: 8 }
    const { reads } = simulate({ ...everyBaseMarked, ...EXACT, ...tiling, reads: 400 })
    expect(endsOf(reads)).toEqual(new Set(['0-40', '20-60']))
    const marked = reads.filter((read) => read.mismatches.some((p) => p >= 20 && p < 28))
    expect(endsOf(marked)).toEqual(new Set(['0-40']))
  })

  test.each([
    [{ randomPrimerLength: 6 }, 7],
    [{ randomPrimerLength: 6, strand: '-' }, 7],
    [{ fragments: 'amplicon', reversePrimerLength: 20 }, 21],
    [{ fragments: 'amplicon', forwardPrimerLength: 20, strand: '-' }, 21],
  ])('the enzyme never stops within its primer (%j)', (request, shortest) => {
    const { reads } = simulate({ ...everyBaseMarked, ...request, signal: 'stop', reads: 500 })
    expect(Math.min(...reads.map(({ bases }) => bases))).toBe(shortest)
  })

  test("a gene-specific primer's cDNA runs on to the RNA's 5' end", () => {
    const request = { signal: 'stop', fragments: 'amplicon', reversePrimerLength: 10, flankLength: 5 }
    const { reads } = simulate({ ...request, length: 60, unpairedRate: 0, backgroundRate: 0, reads: 20 })
    expect(endsOf(reads)).toEqual(new Set(['0-55']))
  })
})

describe('faults of an experiment', () => {
  test.each(['treated', 'untreated'])('the %s sample has each variant in its share', (condition) => {
    const variants = [
      { position: 2, base: 'G', share: 0.3 },
      { position: 5, share: 1 },
    ]
    const request = { ...EXACT, sequence: 'ACGUACGU', unpairedRate: 0, backgroundRate: 0, reads: 2000 }
    const { reads } = simulate({ ...request, variants }, condition)
    expect(new Set(reads.map(({ sequence }) => sequence))).toEqual(new Set(['ACGTGCGT', 'AGGTGCGT']))
    expect(mismatchRate(reads, () => 1)).toBeCloseTo(0.3, 1)
  })

  test('a flagged duplicate has the ends and mutations of a fragment that is not flagged', () => {
    const { reads } = simulate({ ...EXACT, length: 600, paired: true, duplicateShare: 0.4, reads: 600 })
    const contentOf = ({ flag, position, sequence }) => `${flag & 0x3ff} ${position} ${sequence}`
    const originals = new Set(reads.filter(({ flag }) => flag < 0x400).map(contentOf))
    const copies = reads.filter(({ flag }) => flag >= 0x400)
    expect(copies.length / 1200).toBeCloseTo(0.4, 1)
    expect(count(copies, (copy) => !originals.has(contentOf(copy)))).toBe(0)
    expect(new Set(reads.map(({ name }) => name)).size).toBe(600)
  })

  test('an unprobed treated sample has the rates of the untreated one', () => {
    const request = { unpairedRate: 0, reads: 1 }
    expect(simulate(request).rates).toEqual(simulate(request, 'untreated').rates)
  })
})

describe('sequencing', () => {
  const unmarked = { unpairedRate: 0, backgroundRate: 0, library: 'forward', reads: 3000 }

  test.each(['binned', 'full'])('%s qualities predict the errors', (qualities) => {
    const { reads } = simulate({ ...unmarked, qualities })
    const predicted = reads.flatMap((read) => read.qualities).reduce((sum, q) => sum + 10 ** (-q / 10), 0)
    const errors = reads.flatMap((read) => read.mismatches).length
    expect(Math.abs(errors - predicted)).toBeLessThan(4 * Math.sqrt(predicted))
  })

  test('poor ends are the last cycles, whichever way the read points', () => {
    const { reads } = simulate({ ...unmarked, library: 'unstranded', qualities: 'perfect', poorEnds: 30 })
    const cycles = reads.flatMap((read) =>
      read.mismatches.map((p) => (read.flag ? read.end - p : p - read.position + 1)),
    )
    expect(cycles.length).toBeGreaterThan(1000)
    expect(Math.min(...cycles)).toBeGreaterThan(120)
  })

  test('mates point at each other and agree where they overlap', () => {
    const { reads } = simulate({
      paired: true,
      qualities: 'perfect',
      length: 400,
      reads: 500,
      deletionShare: 0.4,
    })
    for (let i = 0; i < reads.length; i += 2) {
      const [left, right] = reads.slice(i, i + 2).sort((a, b) => (a.flag & 16) - (b.flag & 16))
      expect([left.name, left.matePosition, right.matePosition]).toEqual([
        right.name,
        right.position,
        left.position,
      ])
      expect([left.templateLength, right.templateLength]).toEqual([
        right.end - left.position,
        left.position - right.end,
      ])
      const shared = (read) => read.mismatches.filter((p) => p >= right.position && p < left.end)
      expect(shared(left)).toEqual(shared(right))
      expect([left.bases, left.qualities.length]).toEqual([left.sequence.length, left.sequence.length])
    }
    expect(new Set(reads.map(({ name }) => name)).size).toBe(500)
  })

  test('uneven coverage varies fragment starts by the given factor', () => {
    const { reads } = simulate({ length: 450, readLength: 51, reads: 20_000, unevenCoverage: 10 })
    const near = (place) => count(reads, ({ position }) => Math.abs(position - place) <= 5)
    expect(near(200) / near(100)).toBeGreaterThan(7)
    expect(near(200) / near(100)).toBeLessThan(13)
  })
})

describe('the truth', () => {
  test.each(['+', '-'])('on %s, DMS marks the A and C of the RNA, most where they are unpaired', (strand) => {
    const [rna] = simulate({ probe: 'dms', strand, length: 4000, reads: 1 }).truth.transcripts
    const rates = strand === '+' ? [...rna.modification[0]] : [...rna.modification[0]].reverse()
    const letters = text(senseLetters(rna))
    const meanOf = (isChosen) => {
      const chosen = rates.filter((_, i) => isChosen('AC'.includes(letters[i]), rna.structures[0][i] === '.'))
      return chosen.reduce((a, b) => a + b) / chosen.length
    }
    expect(meanOf((reactive) => !reactive)).toBe(0)
    expect(meanOf((reactive, unpaired) => reactive && unpaired) / 0.03).toBeCloseTo(1, 1)
    expect(meanOf((reactive, unpaired) => reactive && !unpaired) / 0.003).toBeCloseTo(1, 0)
  })

  test('a drawn structure pairs only bases that can pair', () => {
    const [{ letters, structures }] = simulate({ length: 2000, reads: 1 }).truth.transcripts
    const [{ partners }] = parseDotBracket(structures, 'drawn')
    const pairs = [...partners].flatMap((j, i) => (j > i ? [text([letters[i], letters[j]])] : []))
    expect(new Set(pairs)).toEqual(new Set(['AT', 'TA', 'CG', 'GC', 'GT', 'TG']))
    expect(pairs.length).toBeGreaterThan(350)
  })

  test('another structure changes only the rates of the positions whose pairing differs', () => {
    const [a, b] = ['((....))..', '(......)..'].map((structure) => simulate({ structure, reads: 1 }).rates)
    expect([...a.keys()].filter((i) => a[i] !== b[i])).toEqual([1, 6])
  })
})

test('sorting in several passes is a stable sort', () => {
  const keys = Array.from({ length: 103 }, (_, i) => (i * 37) % 11)
  const expected = [...keys.keys()].sort((a, b) => keys[a] - keys[b])
  expect([...inKeyOrder(103, 11, (item) => keys[item], 10)]).toEqual(expected)
})
