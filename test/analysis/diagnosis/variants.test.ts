import { describe, expect, it } from 'vitest'
import { addAlleles, findVariants, listedVariants } from '../../../src/analysis/diagnosis/variants.js'
import { sequencesOf, tracksOf } from '../../support/made-up-counts.js'

const SEQUENCE = 'ACGT'.repeat(20) + 'GAAAC' + 'ACGT'.repeat(20)

/** `changes` has the shares of A, C, G, T and `-` by 1-based position. Elsewhere `background` of the reads are deleted. */
function allelesOf(changes, { depth = 2000, background = 0.005, sequence = SEQUENCE, strands = ['+'] } = {}) {
  const intervals = strands.map((strand) => ({ reference: 0, strand, start: 0, end: sequence.length }))
  const tracks = tracksOf(sequencesOf({ rna: sequence }), intervals)
  const bases = new Uint32Array(4 * tracks.letters.length)
  const deletions = new Float64Array(tracks.letters.length)
  for (let slot = 0; slot < deletions.length; slot++) {
    const index = slot % sequence.length
    let matches = depth
    for (const [letter, share] of Object.entries<number>(changes[index + 1] ?? { '-': background })) {
      const count = Math.round(share * depth)
      if (letter === '-') deletions[slot] = count
      else bases[4 * slot + 'ACGT'.indexOf(letter)] = count
      matches -= count
    }
    bases[4 * slot + 'ACGT'.indexOf(sequence[index])] = matches
  }
  return { tracks, bases, deletions }
}

const positions = (source, ...args) =>
  findVariants(allelesOf(...args), source).value.map((one) => one.position)

describe('findVariants', () => {
  it('finds a substitution and a deletion under a probe, once for both strands', () => {
    const changes = { 5: { G: 0.46, T: 0.02, '-': 0.02 }, 10: { '-': 0.9 } }
    const { value, evidence } = findVariants(allelesOf(changes, { strands: ['+', '-'] }), 'treated')
    expect(value).toEqual([
      { reference: 'rna', position: 5, base: 'A', variant: 'G', rate: 0.46 },
      { reference: 'rna', position: 10, base: 'C', variant: '-', rate: 0.9 },
    ])
    expect(evidence).toContain('"rna" 5 (A to G, 46%), "rna" 10 (C deleted, 90%)')
  })

  it('leaves hot sites alone, whose changes are mixed or rarer', () => {
    const changes = { 5: { T: 0.25, G: 0.15, '-': 0.04 }, 6: { T: 0.28, A: 0.1 }, 7: { A: 0.18 } }
    expect(positions('treated', changes)).toEqual([])
    expect(positions('untreated', changes)).toEqual([7])
  })

  it('raises the bar in a noisy sample, but not above a majority', () => {
    const changes = { 5: { G: 0.3 }, 9: { G: 0.6, T: 0.3 } }
    const sequence = 'ACGT'.repeat(20)
    expect(positions('treated', changes, { sequence })).toEqual([5, 9])
    expect(positions('treated', changes, { sequence, background: 0.19 })).toEqual([9])
  })

  it('joins a deletion that was spread over a homopolymer', () => {
    const part = { '-': 0.15 }
    expect(positions('treated', { 82: part, 83: part, 84: part })).toEqual([82, 83, 84])
    expect(positions('treated', { 82: part, 85: part, 86: part })).toEqual([])
  })

  it('asks for more than counting error, and is unsure without depth', () => {
    expect(positions('treated', { 5: { G: 0.3 } }, { depth: 40 })).toEqual([])
    expect(findVariants(allelesOf({ 5: { G: 1 } }, { depth: 10 }), 'treated').value).toBeNull()
  })

  it('sums files without changing them', () => {
    const first = allelesOf({ 5: { G: 0.8 } })
    const sum = addAlleles(addAlleles(undefined, first), allelesOf({}, { strands: ['+', '-'] }))
    expect(findVariants(sum, 'treated').value).toMatchObject([{ position: 5, rate: 0.4 }])
    expect(first).toEqual(allelesOf({ 5: { G: 0.8 } }))
  })

  it('lists a thousand at most', () => {
    const changes = Object.fromEntries(Array.from({ length: 1200 }, (_, i) => [4 * i + 1, { G: 1 }]))
    const found = findVariants(allelesOf(changes, { sequence: 'ACGT'.repeat(1200) }), 'untreated')
    expect(found.value).toHaveLength(1200)
    expect(listedVariants(found).value).toEqual(found.value.slice(0, 1000))
  })
})
