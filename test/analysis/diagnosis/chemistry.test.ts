import { describe, expect, test } from 'vitest'
import { findChemistry } from '../../../src/analysis/diagnosis/chemistry.js'
import { CHANGE } from '../../../src/core/read-sample.js'
import { Random } from '../../../src/stats/random.js'

// The reads are made here and not by the simulator, so that they can have what it lacks.

const random = new Random(7)
const LETTERS = Array.from({ length: 1500 }, () => 'ACGT'[random.below(4)])
const INTRONS = { '+': [200, 260], '-': [1100, 1160] }
LETTERS.splice(200, 2, 'G', 'T')
LETTERS.splice(258, 2, 'A', 'G')
LETTERS.splice(1100, 2, 'C', 'T')
LETTERS.splice(1158, 2, 'A', 'C')
/** Loops of five bases and helices of five. The mean is about 1. */
const REACTIVITY = LETTERS.map((_, i) => (i % 10 < 5 ? 0.9 : 0.1) * random.gamma(2))
const BIAS = LETTERS.map(() => random.exponential())
const COMPLEMENT = { A: 'T', C: 'G', G: 'C', T: 'A' }

const SHAPE = { A: 1.3, C: 0.6, G: 1, T: 1.1 }
const DMS = { A: 2, C: 1.6, G: 0.1, T: 0.1 }
const UNPROBED = { A: 0, C: 0, G: 0, T: 0 }
const PLUS = { strand: '+', start: 0, end: 600 }
const MINUS = { strand: '-', start: 900, end: 1500 }

const DEFAULTS = {
  genes: [PLUS],
  fragments: 1500,
  library: 'forward',
  probe: SHAPE,
  mutationRate: 0.01,
  stopRate: 0,
  errorRate: 0.001,
  deletionShare: 0.2,
  insertionRate: 0,
  /** The share of G's marks that are read as A. */
  n7Share: 1 / 3,
  isBiased: false,
  isSpliced: false,
  copies: 1,
  variants: [],
  referenceLength: LETTERS.length,
  /** Keeps this many records of each so many, in coordinate order. */
  windows: null,
}

function placeFragment(random, gene, chanceOfStop, { isBiased }) {
  for (;;) {
    const length = 60 + random.below(40)
    let start = gene.start + random.below(gene.end - gene.start - length)
    let end = start + length
    if (isBiased && !random.chance((BIAS[start] * BIAS[end]) / 8)) continue
    for (let step = 25; step < length; step++) {
      const position = gene.strand === '+' ? end - 1 - step : start + step
      if (!random.chance(chanceOfStop(position))) continue
      if (gene.strand === '+') start = position + 1
      else end = position
      break
    }
    return { start, end }
  }
}

function drawFragment(random, options) {
  const gene = options.genes[random.below(options.genes.length)]
  const onRna = (letter) => (gene.strand === '+' ? letter : COMPLEMENT[letter])
  const marks = (position) => options.probe[onRna(LETTERS[position])] * REACTIVITY[position]
  const chanceOfStop = (position) => options.stopRate * (marks(position) + 0.2 * BIAS[position])
  const { start, end } = placeFragment(random, gene, chanceOfStop, options)
  const intron = INTRONS[gene.strand]
  const isSpliced = options.isSpliced && start < intron[0] && end > intron[1]
  const changes = []
  for (let position = start; position < end; position++) {
    if (isSpliced && position >= intron[0] && position < intron[1]) continue
    const letter = LETTERS[position]
    const isMarked = random.chance(options.mutationRate * marks(position))
    const isVariant = options.variants.includes(position) && random.chance(0.5)
    if (isMarked && random.chance(options.deletionShare)) changes.push({ position, kind: CHANGE.deletion })
    else if (isMarked && onRna(letter) === 'G')
      changes.push({ position, base: onRna(random.chance(options.n7Share) ? 'A' : 'CT'[random.below(2)]) })
    else if (isMarked || isVariant || random.chance(options.errorRate))
      changes.push({ position, base: 'ACGT'.replace(letter, '')[random.below(3)] })
    else if (random.chance(options.insertionRate)) changes.push({ position, kind: CHANGE.insertion })
  }
  const isSense = options.library === 'unstranded' ? random.chance(0.5) : options.library === 'forward'
  const flag = isSense === (gene.strand === '+') ? 0 : 16
  return { start, end, flag, changes, introns: isSpliced ? [intron] : [] }
}

function runningTotals(counts) {
  let total = 0
  return Uint32Array.from([0, ...counts], (count) => (total += count))
}

function makeSample(options, seed) {
  const random = new Random(seed)
  let reads = Array.from({ length: options.fragments }, () => drawFragment(random, options))
    .flatMap((read) => Array(1 + random.below(options.copies)).fill(read))
    .sort((a, b) => a.start - b.start)
  const [kept, outOf] = options.windows ?? [1, 1]
  reads = reads.filter((_, i) => i % outOf < kept)
  const changes = reads.flatMap((read) => read.changes)
  const introns = reads.flatMap((read) => read.introns)
  const start = Int32Array.from(reads, (read) => read.start)
  const end = Int32Array.from(reads, (read) => read.end)
  return {
    references: { names: ['rna'], lengths: [options.referenceLength] },
    isWhole: options.windows === null,
    records: {
      window: Uint32Array.from(reads, (_, i) => Math.floor(i / kept)),
      reference: new Int32Array(reads.length),
      flag: Uint16Array.from(reads, (read) => read.flag),
      start,
      end,
      fragmentStart: start,
      fragmentEnd: end,
      clippedLeft: new Uint32Array(reads.length),
      clippedRight: new Uint32Array(reads.length),
      length: Uint32Array.from(reads, (read) => read.end - read.start),
      firstChange: runningTotals(reads.map((read) => read.changes.length)),
      firstIntron: runningTotals(reads.map((read) => read.introns.length)),
    },
    changes: {
      position: Int32Array.from(changes, (change) => change.position),
      kind: Uint8Array.from(changes, (change) => change.kind ?? CHANGE.mismatch),
      length: new Uint32Array(changes.length).fill(1),
      base: Uint8Array.from(changes, (change) => change.base?.charCodeAt(0) ?? 0),
      quality: new Uint8Array(changes.length).fill(35),
    },
    introns: {
      start: Int32Array.from(introns, ([from]) => from),
      end: Int32Array.from(introns, ([, to]) => to),
    },
    stretches: [...new Map(options.genes.map((gene) => [gene.start, gene])).values()].map((gene) => ({
      reference: 0,
      start: gene.start,
      letters: Buffer.from(LETTERS.slice(gene.start, gene.end).join('')),
    })),
  }
}

/** `control` is what the untreated sample has of its own, or null for none. */
function diagnose(treated, control = {}) {
  const options = { ...DEFAULTS, ...treated }
  return findChemistry({
    treated: [makeSample(options, 1)],
    untreated: control ? [makeSample({ ...options, probe: UNPROBED, ...control }, 2)] : [],
    denatured: [],
  })
}

const valuesOf = ({ library, signal, probe }) => [library.value, signal.value, probe.value]
const STOPS = { mutationRate: 0, stopRate: 0.02, fragments: 3000 }
const GENOME = { genes: [PLUS, MINUS], referenceLength: 1e6, fragments: 2500 }

describe.each([
  ['with a control', {}],
  ['without a control', null],
])('%s', (_, control) => {
  test.each([
    ['SHAPE mutations', {}, ['forward', 'mutation', 'shape']],
    ['DMS mutations', { probe: DMS, library: 'unstranded' }, ['unstranded', 'mutation', 'dms']],
    ['SHAPE stops', { ...STOPS, library: 'reverse' }, ['reverse', 'stop', 'shape']],
    ['DMS stops', { ...STOPS, probe: DMS }, ['forward', 'stop', 'dms']],
    ['both signals', { ...STOPS, mutationRate: 0.01 }, ['forward', 'both', 'shape']],
    ['stops on the minus strand', { ...STOPS, genes: [MINUS] }, ['forward', 'stop', 'shape']],
    ['DMS on the minus strand', { probe: DMS, genes: [MINUS] }, ['forward', 'mutation', 'dms']],
    ['biased fragmentation', { isBiased: true }, ['forward', 'mutation', 'shape']],
    ['PCR copies', { copies: 8 }, ['forward', 'mutation', 'shape']],
    ['CMCT', { probe: { A: 0, C: 0, G: 0.7, T: 4 } }, ['forward', 'mutation', null]],
    ['glyoxal', { probe: { A: 0.1, C: 0.1, G: 5, T: 0 } }, ['forward', 'mutation', null]],
    ['stops at G and U', { ...STOPS, probe: { A: 0, C: 0, G: 2, T: 2 } }, ['forward', 'stop', null]],
  ])('%s', (_, options, expected) => {
    expect(valuesOf(diagnose(options, control))).toEqual(expected)
  })

  test.each([
    ['nothing else', {}],
    ['variants', { variants: [100, 250, 400] }],
    ['biased fragmentation and PCR copies', { isBiased: true, copies: 8 }],
    ['natural stops', STOPS],
    ['noisy reads', { errorRate: 0.03, insertionRate: 0.015 }],
  ])('no signal is seen in unprobed RNA with %s', (_, options) => {
    const { signal, probe } = diagnose({ ...options, probe: UNPROBED }, control)
    expect([signal.value, probe.value]).toEqual([null, null])
    expect(signal.evidence).toMatch(/^No signal was seen/)
  })
})

describe('the signal', () => {
  test('is not seen where the control is probed too', () => {
    expect(diagnose({}, { probe: SHAPE }).signal.value).toBeNull()
    expect(diagnose(STOPS, { probe: SHAPE }).signal.value).toBeNull()
  })

  test('is not seen in a treated run that only has more errors', () => {
    const { signal } = diagnose({ probe: UNPROBED, errorRate: 0.012, fragments: 4000 }, { errorRate: 0.001 })
    expect(signal.value).toBeNull()
  })

  test('says so if the control is the probed sample', () => {
    const { signal } = diagnose({ probe: UNPROBED }, { probe: SHAPE })
    expect(signal).toEqual({ value: null, evidence: expect.stringContaining('swapped') })
  })

  test('is not looked for against a FASTA of another sequence', () => {
    const { signal } = diagnose({ errorRate: 0.75 }, null)
    expect(signal).toEqual({ value: null, evidence: expect.stringContaining('differ from the FASTA') })
  })

  test('is told from the windows of a sorted file, which are not taken for stops', () => {
    const sorted = { fragments: 6000, windows: [8, 16] }
    expect(valuesOf(diagnose({ ...sorted, probe: UNPROBED }))).toEqual(['forward', null, null])
    expect(valuesOf(diagnose({ ...STOPS, ...sorted, probe: DMS }))).toEqual(['forward', 'stop', 'dms'])
  })
})

describe('the probe', () => {
  const WEAK = { probe: { A: 2.4, C: 0.7, G: 2, T: 1 }, n7Share: 0.9, fragments: 3000 }

  test('needs few deletions to be DMS on a weak preference', () => {
    expect(diagnose({ ...WEAK, deletionShare: 0.03 }).probe).toMatchObject({
      value: 'dms',
      evidence: expect.stringContaining('N7'),
    })
    expect(diagnose({ ...WEAK, deletionShare: 0.2 }).probe.value).toBeNull()
  })

  test('is not DMS for few deletions alone', () => {
    expect(diagnose({ deletionShare: 0 }).probe.value).toBe('shape')
  })

  test('is open where the bases and the deletions disagree', () => {
    expect(diagnose({ probe: DMS, deletionShare: 0.5 }).probe.value).toBeNull()
  })
})

describe('the library', () => {
  test('of transcripts has the sense that it has on the FASTA, and says that this is assumed', () => {
    expect(diagnose({ library: 'reverse' }).library).toEqual({
      value: 'reverse',
      evidence: expect.stringContaining('taking the FASTA for the RNA'),
    })
  })

  test.each([
    ['splicing', { isSpliced: true }],
    ['the mutations', { probe: DMS }],
    ['the stops', STOPS],
  ])('on a genome is told by %s', (basis, options) => {
    for (const library of ['forward', 'reverse']) {
      const expected = { value: library, evidence: expect.stringContaining(`rests on ${basis}`) }
      expect(diagnose({ ...GENOME, ...options, library }, null).library).toEqual(expected)
    }
  })

  test('on a genome is open if nothing tells its sense', () => {
    expect(valuesOf(diagnose({ ...GENOME, genes: [PLUS] }))).toEqual([null, 'mutation', 'shape'])
  })

  test('does not hide DMS by being unstranded on genes of both strands', () => {
    const found = diagnose({ ...GENOME, probe: DMS, library: 'unstranded' })
    expect(valuesOf(found)).toEqual(['unstranded', 'mutation', 'dms'])
  })

  test('is stranded if DMS shows that the two directions are different RNAs', () => {
    const found = diagnose({ genes: [PLUS, { ...PLUS, strand: '-' }], probe: DMS, library: 'reverse' })
    expect(valuesOf(found)).toEqual(['reverse', 'mutation', 'dms'])
  })
})

test.each([0, 1, 5])('%i reads leave everything open, in whole sentences', (fragments) => {
  const { probe, signal, library } = diagnose({ fragments })
  for (const finding of [probe, signal, library]) {
    expect(finding.value).toBeNull()
    expect(finding.evidence).toMatch(/^[A-Z][^–]*\.$/)
    expect(finding.evidence).not.toContain('NaN')
  }
})

test('replicates are pooled', () => {
  const options = { ...DEFAULTS, probe: DMS, fragments: 12 }
  const samples = Array.from({ length: 40 }, (_, seed) => makeSample(options, seed))
  const from = (treated) => valuesOf(findChemistry({ treated, untreated: [], denatured: [] }))
  expect(from(samples.slice(0, 1))).toEqual([null, null, null])
  expect(from(samples)).toEqual(['forward', 'mutation', 'dms'])
})
