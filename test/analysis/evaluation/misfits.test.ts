import { describe, expect, it } from 'vitest'
import { refuseMisfits } from '../../../src/analysis/evaluation/misfits.js'
import { Random } from '../../../src/stats/random.js'
import { sequencesOf } from '../../support/made-up-counts.js'

const random = new Random(2)
const bases = (length) => Array.from({ length }, () => 'ACGT'[random.below(4)]).join('')
const reverseComplement = (text) =>
  Array.from(text, (base) => 'TGCA'['ACGT'.indexOf(base)])
    .reverse()
    .join('')
const [a, b, other] = [bases(200), bases(220), bases(200)]
/** Half of its bases are those of `a`, which is too few for a fit of the whole. */
const chimera = a.slice(0, 100) + other.slice(100)

const structure = (sequence, name = null, file = 'x.db') => ({
  name,
  file,
  sequence,
  partners: new Int32Array(sequence.length).fill(-1),
})

function outcome(structures, { fasta = { a, b }, regions = [], ...options } = {}) {
  try {
    refuseMisfits(structures, sequencesOf(fasta), regions, {
      reference: null,
      strand: null,
      autoShift: true,
      ...options,
    })
    return 'may fit'
  } catch (error) {
    return `${error.code} ${error.details.file ?? error.details.reference}`
  }
}

describe('before the reads are counted', () => {
  it('a file is refused only if none of its records fits', () => {
    expect(outcome([structure(other), structure(b)])).toBe('may fit')
    expect(outcome([structure(b), structure(other, null, 'y.db')])).toBe('STRUCTURE_MISMATCH y.db')
    expect(outcome([structure(b, 'a')])).toBe('STRUCTURE_MISMATCH x.db')
    expect(outcome([structure(a)], { reference: 'c' })).toBe('REFERENCE_NOT_FOUND c')
  })

  it('either strand may turn out to have reads', () => {
    const antisense = [structure(reverseComplement(a), 'a')]
    expect(outcome(antisense)).toBe('may fit')
    expect(outcome(antisense, { strand: '+' })).toBe('STRUCTURE_MISMATCH x.db')
  })

  it('references that fit equally well are left for the reads to tell apart', () => {
    expect(outcome([structure(reverseComplement(a))], { fasta: { one: a, two: a } })).toBe('may fit')
  })

  it('a structure must fit only where the profile will be', () => {
    const structures = [structure(chimera, 'a')]
    expect(outcome(structures)).toBe('STRUCTURE_MISMATCH x.db')
    expect(outcome(structures, { regions: [{ reference: 0, start: 0, end: 90 }] })).toBe('may fit')
    expect(outcome(structures, { regions: [{ reference: 0, start: 110, end: 200 }] })).toBe(
      'STRUCTURE_MISMATCH x.db',
    )
    expect(outcome(structures, { regions: null })).toBe('may fit')
    expect(outcome([structure(other, 'a')], { regions: null })).toBe('STRUCTURE_MISMATCH x.db')
  })

  it('a large FASTA is compared only where the records name their reference', () => {
    const fasta = { a, b, chromosome: 'A'.repeat(8_000_000) }
    expect(outcome([structure(other, 'a')], { fasta })).toBe('STRUCTURE_MISMATCH x.db')
    expect(outcome([structure(chimera, 'a')], { fasta })).toBe('may fit')
    expect(outcome([structure(other)], { fasta })).toBe('may fit')
  })
})
