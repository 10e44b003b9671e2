// What is made of an aligner's records. These are written out, so no aligner is needed.
import { Readable } from 'node:stream'
import { describe, expect, test } from 'vitest'
import { BASE_CODES } from '../../src/core/bases.js'
import { findFamilies } from '../../src/tools/alignment/families.js'
import { Placer } from '../../src/tools/alignment/placement.js'
import { planAlignment } from '../../src/tools/alignment/plan.js'
import { readBatches } from '../../src/tools/alignment/sam.js'
import { Targets, writeTargets } from '../../src/tools/alignment/targets.js'
import { Maker, reverseComplement } from '../support/alignment/molecules.js'
import { DEFAULT_OPTIONS, sequencesOf } from '../support/alignment/trial.js'
import { scratchDir } from '../support/scratch.js'

const maker = new Maker()
const RNA = maker.letters(120)
const times = <T>(count: number, make: (i: number) => T) => Array.from({ length: count }, (_, i) => make(i))

const familiesOf = (letters: string[]) =>
  findFamilies(
    letters.map(({ length }) => length),
    (i) => Buffer.from(letters[i]).map((letter) => BASE_CODES[letter]),
  )

const record = (flag, reference, position, cigar, letters, score) =>
  `r\t${flag}\t${reference}\t${position}\t1\t${cigar}\t*\t0\t0\t${letters}\t${'F'.repeat(letters.length)}\tAS:i:${score}\n`

/** Each record from FLAG to TLEN. */
async function placed(letters: string[], sam: string[], changes: object = {}) {
  const references = sequencesOf(letters)
  const folder = scratchDir()
  await writeTargets(references, familiesOf(letters), folder)
  const plan = { ...planAlignment(DEFAULT_OPTIONS, references, { first: [], second: null }), ...changes }
  const targets = new Targets(folder)
  const placer = new Placer(plan, targets)
  const chunks = sam
    .join('')
    .match(/[^]{1,50}/g)
    .map((text) => Buffer.from(text))
  let text = ''
  for await (const batch of readBatches(Readable.from(chunks), plan.isPaired ? 2 : 1))
    text += placer.records(batch)
  targets.close()
  return text
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t').slice(1, 9).join(' '))
}

describe('MAPQ', () => {
  const read = RNA.slice(0, 50)
  test.each([
    ['no other place', [], 60],
    ['an equal place', [100], 3],
    ['a place with one mismatch more', [94], 25],
    ['fifteen such places', times(15, () => 94), 9],
  ])('with %s', async (_, scores, mapq) => {
    const others = scores.map((score, i) => record(256, 0, 2 + i, '50M', '*', score))
    expect(await placed([RNA], [record(0, 0, 1, '50M', read, 100), ...others])).toEqual([
      `0 0 1 ${mapq} 50M * 0 0`,
    ])
  })

  test('a primer on something else is not aligned', async () => {
    const letters = RNA.slice(0, 22) + maker.letters(80)
    expect(await placed([RNA], [record(0, 0, 1, '22M80S', letters, 44)])).toEqual(['4 * 0 0 * * 0 0'])
  })
})

describe('mates', () => {
  test('one that fits two references follows the other, and both point to each other', async () => {
    const sam = [
      record(0, 0, 1, '50M', RNA.slice(0, 50), 100),
      record(256, 1, 1, '50M', '*', 100),
      record(16, 1, 71, '50M', RNA.slice(70), 100),
    ]
    expect(await placed([RNA.slice(0, 60), RNA], sam, { isPaired: true })).toEqual([
      '99 1 1 60 50M = 71 120',
      '147 1 71 60 50M = 1 -120',
    ])
  })

  test('one may be unaligned', async () => {
    const sam = [record(4, '*', 0, '*', 'ACGT', 0), record(16, 0, 71, '50M', RNA.slice(70), 100)]
    expect(await placed([RNA], sam, { isPaired: true })).toEqual([
      '101 * 0 0 * 0 71 0',
      '153 0 71 60 50M * 0 0',
    ])
  })
})

describe('ends', () => {
  const read = maker.substituted(RNA.slice(10, 60), 1)
  const untemplated = { ends: { untemplated: { left: true, right: false }, adapters: [] } }

  test('a clipped mutation is aligned again, unless the library has added bases', async () => {
    expect(await placed([RNA], [record(0, 0, 13, '2S48M', read, 96)])).toEqual(['0 0 11 60 50M * 0 0'])
    expect(await placed([RNA], [record(0, 0, 11, '50M', read, 94)], untemplated)).toEqual([
      '0 0 13 60 2S48M * 0 0',
    ])
  })

  test('only the part of a clip that has a reference beside it is aligned', async () => {
    const letters = `${maker.substituted(RNA.slice(70), 49)}ACGTAC`
    expect(await placed([RNA], [record(0, 0, 71, '49M7S', letters, 98)])).toEqual(['0 0 71 60 50M6S * 0 0'])
  })
})

describe('families', () => {
  const mutants = times(20, (i) => maker.substituted(RNA, 5 * i))

  test('point mutants and barcodes make one, and unrelated designs and deletions none', () => {
    expect(familiesOf([maker.letters(120), ...mutants])).toEqual([times(20, (i) => i + 1)])
    expect(familiesOf(times(30, () => RNA + maker.letters(10)))).toEqual([times(30, (i) => i)])
    expect(familiesOf(times(30, () => RNA.slice(0, 40) + maker.letters(80)))).toEqual([])
    expect(familiesOf(times(20, (i) => RNA.slice(0, 40 + i) + RNA.slice(41 + i)))).toEqual([])
  })

  test('a read goes to the member that it shows, or is ambiguous', async () => {
    const both = mutants[3].slice(0, 30) + mutants[9].slice(30)
    const sam = [mutants[7], both].map((letters) => record(0, 0, 1, '120M', letters, 230))
    const [sure, unsure] = (await placed(mutants, sam)).map((line) => line.split(' ').map(Number))
    expect(sure.slice(1, 4)).toEqual([7, 1, 37])
    expect(unsure[3]).toBeLessThan(4)
  })
})

describe('the plan', () => {
  const planFor = (first: string[], options = {}, letters = [RNA], second = null) =>
    planAlignment({ ...DEFAULT_OPTIONS, ...options }, sequencesOf(letters), { first, second })
  const NEXTERA = 'CTGTCTCTTATACACATCT'

  test("a kit's adapter is found, unless it is part of the construct", () => {
    const reads = times(10, () => RNA + NEXTERA)
    expect(planFor(reads).trimming.knownAdapters).toEqual([NEXTERA])
    expect(planFor(reads, {}, [(RNA + NEXTERA).toLowerCase().replaceAll('t', 'u')]).trimming).toBeNull()
    expect(planFor(reads, { adapters: 'none' }).trimming).toBeNull()
  })

  test("the user's adapters are no arguments", () => {
    const plan = planFor([RNA], { adapters: ['acguacguac'] })
    expect(plan.trimming.givenAdapters).toEqual(['ACGTACGTAC'])
    expect(plan.arguments.join(' ')).not.toMatch(/ACGT/i)
  })

  test('added bases are seen on their own side, and a variant at the start of an amplicon is none', () => {
    const tailed = times(60, (i) => maker.substituted(RNA.slice(i, i + 50), 0))
    expect(planFor(tailed).ends.untemplated).toEqual({ left: true, right: false })
    const reverse = times(60, (i) => maker.substituted(reverseComplement(RNA.slice(i, i + 50)), 0))
    expect(planFor(reverse).ends.untemplated).toEqual({ left: false, right: true })
    expect(planFor(times(60, () => tailed[0])).ends.untemplated).toEqual({ left: false, right: false })
  })

  test.each([{ aligner: 'bowtie2', spliced: true }, { umi: { location: 'read2', length: 8, skip: 0 } }])(
    '%j is refused',
    (options) =>
      expect(() => planFor([RNA], options)).toThrow(expect.objectContaining({ code: 'OPTION_CONFLICT' })),
  )
})
