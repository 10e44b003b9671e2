import { describe, expect, test } from 'vitest'
import { madeUpBam, madeUpFasta, madeUpPair, type MadeUpRecord } from '../support/made-up-bam.js'
import { run } from '../support/run.js'

let state = 1
const random = (): number => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647
const randomBases = (length: number): string =>
  Array.from({ length }, () => 'ACGT'[Math.floor(4 * random())]).join('')
const repeated = <Item>(count: number, make: (i: number) => Item | Item[]): Item[] =>
  Array.from({ length: count }, (_, i) => make(i)).flat() as Item[]

const references = { a: randomBases(3000), b: randomBases(400) }
const tiled = (reference: 'a' | 'b', count: number): MadeUpRecord[] =>
  repeated(count, (i) => ({
    reference,
    cigar: '100M',
    position: 1 + ((i * 37) % (references[reference].length - 99)),
  }))

async function countChecks(records: MadeUpRecord[], { fasta = references, counting = {} } = {}) {
  const alignments = [madeUpBam(references, records).path]
  const { summary } = await run('count', { reference: madeUpFasta(fasta).path, alignments, counting })
  return Object.fromEntries(summary.checks!.map((check) => [check.name, check]))
}

test('sound single reads pass the checks that apply to them', async () => {
  const checks = await countChecks(tiled('a', 20))
  expect(checks.reference).toMatchObject({ verdict: 'pass', value: 0 })
  expect(checks.readsUsed).toMatchObject({ verdict: 'pass', value: 1 })
  expect(checks).not.toHaveProperty('mates')
  expect(checks).not.toHaveProperty('duplicates')
})

describe('reference', () => {
  const reads = [...tiled('a', 600), ...tiled('b', 30)]
  const checkWith = async (changed: object) =>
    (await countChecks(reads, { fasta: { ...references, ...changed } })).reference!

  test('one wrong reference among good ones fails, and is named', async () => {
    const check = await checkWith({ b: randomBases(400) })
    expect(check.verdict).toBe('fail')
    expect(check.value).toBeCloseTo(0.75, 1)
    expect(check.message).toContain('on "b" differ from the FASTA')
    expect(check.likelyCause).not.toContain('shifted')
  })

  test.each([
    ['1 base after', `A${references.a.slice(0, -1)}`],
    ['5 bases before', `${references.a.slice(5)}ACGTA`],
    ['2 bases after', `${references.a.slice(0, 2400)}GG${references.a.slice(2400, -2)}`],
  ])('a FASTA that has the reads %s their places is named as shifted', async (where, a) => {
    const check = await checkWith({ a })
    expect(check.verdict).toBe('fail')
    expect(check.likelyCause).toMatch(new RegExp(`shifted.*${where}`))
  })

  const noisy = (base: string, rate: number): string =>
    random() < rate ? 'ACGT'.replace(base, '')[Math.floor(3 * random())]! : base

  test.each([
    ['noisy reads', (base) => noisy(base, 0.18)],
    ['heavy DMS', (base) => noisy(base, 'AC'.includes(base) ? 0.3 : 0.02)],
    ['noisy bisulfite', (base) => noisy(base === 'C' ? 'T' : base, 0.08)],
    ['reads that are half N', (base) => (random() < 0.5 ? 'N' : base)],
  ])('%s pass', async (_, change: (base: string) => string) => {
    const changed = tiled('a', 300).map((record) => {
      const start = record.position! - 1
      return { ...record, sequence: references.a.slice(start, start + 100).replace(/./g, change) }
    })
    expect((await countChecks(changed)).reference!.verdict).toBe('pass')
  })

  test('a FASTA of N cannot be checked', async () => {
    expect(await checkWith({ a: 'N'.repeat(3000), b: 'N'.repeat(400) })).toMatchObject({
      verdict: 'warn',
      value: null,
    })
  })
})

describe('mates', () => {
  const pairs = (second: MadeUpRecord = {}) =>
    repeated(20, (i) => madeUpPair(`pair${i}x`, { cigar: '50M' }, { position: 31, cigar: '50M', ...second }))
  const renamed = pairs().map((record, i) => ({ ...record, name: `record${i}x` }))

  test('whose names differ fail, unless they are to count separately', async () => {
    expect((await countChecks(renamed)).mates).toMatchObject({ verdict: 'fail', value: 1 })
    expect(await countChecks(renamed, { counting: { mates: 'separate' } })).not.toHaveProperty('mates')
  })

  test('that the file lacks are a warning', async () => {
    const { mates } = await countChecks(pairs().filter(({ flag }) => flag === 99))
    expect(mates).toMatchObject({ verdict: 'warn', value: 1, option: 'counting.mates' })
    expect(mates!.likelyCause).toContain('lacks read 2')
  })

  test.each([
    ['are found', pairs(), {}],
    ['a filter dropped', pairs({ mapq: 0 }), {}],
    ['have the other orientation', pairs(), { orientation: 'forward' }],
    ['lie outside the regions', pairs({ position: 2500 }), { regions: [{ reference: 'a', end: 100 }] }],
  ])('that %s pass', async (_, records, counting) => {
    expect((await countChecks(records, { counting })).mates).toMatchObject({ verdict: 'pass', value: 0 })
  })
})

test('duplicates are a warning while they count, but not where ends are the signal', async () => {
  const records = tiled('b', 20).map((record, i) => ({ ...record, flag: i < 8 ? 1024 : 0 }))
  const { duplicates } = await countChecks(records)
  expect(duplicates).toMatchObject({ verdict: 'warn', value: 0.4, option: 'counting.duplicates' })
  expect(duplicates!.likelyCause).toContain('amplicons')
  const without = await countChecks(records, { counting: { duplicates: false } })
  expect(without.duplicates).toMatchObject({ verdict: 'pass', value: 0 })
  const { summary } = await run('detect', {
    reference: madeUpFasta(references).path,
    samples: [{ name: 's', treated: [madeUpBam(references, records).path] }],
    dataTypes: ['coverage'],
    figures: false,
  })
  const names = summary.checks!.map(({ name }) => name)
  expect(names).toContain('reference')
  expect(names).not.toContain('duplicates')
})

test('readsUsed names the filter that dropped most, and ignores those that only select', async () => {
  const some = (count: number, fields: MadeUpRecord) => repeated(count, () => ({ cigar: '50M', ...fields }))
  const unwanted = [{ flag: 4 }, { flag: 256 }, { flag: 16 }, { reference: 'b' }].flatMap((one) =>
    some(30, one),
  )
  const counting = { orientation: 'forward', regions: [{ reference: 'a' }], maxLength: 60, downsample: 2 }
  const selected = await countChecks([...some(4, {}), ...unwanted], { counting })
  expect(selected.readsUsed).toMatchObject({ verdict: 'pass', value: 1 })
  const records = [...some(4, {}), ...some(6, { mapq: 0 }), ...some(10, { cigar: '70M' })]
  const { readsUsed } = await countChecks(records, { counting })
  expect(readsUsed).toMatchObject({
    verdict: 'warn',
    value: expect.closeTo(0.2),
    option: 'counting.maxLength',
  })
})

describe('probnorm', () => {
  async function probnorm(fields: (i: number) => MadeUpRecord, counting = {}) {
    const file = () => {
      const records = repeated(600, (i) => ({
        position: 1 + Math.floor(100 * random()),
        cigar: '50M',
        ...fields(i),
      }))
      return madeUpBam({ t: references.b.slice(0, 150) }, records).path
    }
    const { summary } = await run('probnorm', {
      treated: [file()],
      untreated: [file()],
      counting,
      figures: false,
    })
    const raised = summary.checks!.filter(
      ({ likelyCause }) => likelyCause && !likelyCause.includes('right first'),
    )
    return [summary.verdict, ...new Set(raised.map(({ name }) => name))]
  }

  test('passes forward reads, pairs, and reverse reads that span their cDNA', async () => {
    expect(await probnorm(() => ({}))).toEqual(['pass'])
    expect(await probnorm((i) => ({ flag: i % 2 ? 99 : 147 }))).toEqual(['pass'])
    const varied = (i: number) => ({ flag: 16, cigar: `${20 + (i % 31)}M` })
    expect(await probnorm(varied, { orientation: 'reverse' })).toEqual(['pass'])
  })

  test('fails a library on the wrong strand, and reverse reads that end at the read length', async () => {
    expect(await probnorm((i) => ({ flag: i % 50 ? 16 : 0 }))).toEqual(['fail', 'strand'])
    expect(await probnorm(() => ({ flag: 16 }), { orientation: 'reverse' })).toEqual(['fail', 'strand'])
  })

  test('fails when nothing could be fitted', async () => {
    expect(await probnorm(() => ({ position: 1 }))).toEqual(['fail', 'transcriptsFitted'])
  })
})
