import { expect, test } from 'vitest'
import { Random } from '../../../src/stats/random.js'
import { madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const random = new Random(7)
const letters = (length) => Array.from({ length }, () => 'ACGT'[random.below(4)]).join('')
const changed = (text, at) => text.slice(0, at) + 'CGTA'['ACGT'.indexOf(text[at])] + text.slice(at + 1)
const rna = letters(60)
const reference = () => madeUpFasta({ rna }).path
const bam = (records, name = 'reads.bam') => madeUpBam({ rna }, records, { name }).path
const checkOf = ({ summary }, wanted) => summary.checks.find(({ name }) => name === wanted)

/** 200 molecules, of which 40 are mutated at position 31. PCR favoured those, and one of their copies has an error in its UMI. */
const copies = Array.from({ length: 200 }, (_, molecule) => {
  const umi = letters(12)
  const isMutated = molecule < 40
  const umis = isMutated ? [umi, umi, umi, umi, umi, changed(umi, molecule % 12)] : [umi]
  return umis.map((one, copy) => ({
    id: `m${molecule}c${copy}`,
    umi: one,
    sequence: isMutated ? changed(rna, 30) : rna,
  }))
}).flat()
const named = copies.map(({ id, umi, sequence }) => ({ name: `${id}_${umi}`, sequence }))
const unnamed = copies.map(({ id, sequence }) => ({ name: id, sequence }))
const LEDGER = { seen: 400, used: 200, dropped: { umiDuplicates: 200 } }

const profile = (treated, counting = {}) =>
  run('profile', {
    reference: reference(),
    treated: [treated],
    counting,
    normalization: { method: 'raw' },
    figures: false,
  })

test('planted molecules count once, from names in BAM and from a tag in SAM', async () => {
  const plain = await profile(bam(named))
  expect(plain.rows('reactivity.csv')[30]).toMatchObject({ treated_rate: '0.6', treated_depth: '400' })
  expect(checkOf(plain, 'duplicates')).toMatchObject({ verdict: 'warn', value: 0.4, option: 'counting.umi' })

  const lines = copies.map(
    ({ id, umi, sequence }) => `${id}\t0\trna\t1\t60\t60M\t*\t0\t0\t${sequence}\t*\tNM:i:0\tRX:Z:${umi}\n`,
  )
  const sam = scratchFile('reads.sam', `@SQ\tSN:rna\tLN:60\n${lines.join('')}`).path
  for (const [file, umi] of [
    [bam(named), 'name'],
    [sam, 'RX'],
  ]) {
    const job = await profile(file, { umi })
    expect(job.rows('reactivity.csv')[30]).toMatchObject({ treated_rate: '0.2', treated_depth: '200' })
    expect(job.summary).toMatchObject({ samples: [{ reads: LEDGER }], options: { counting: { umi } } })
    expect([checkOf(job, 'umiSaturation').verdict, checkOf(job, 'duplicates')]).toEqual(['pass', undefined])
  }
})

test.each([
  ['fractions', (file) => ({ reference: reference(), alignments: [file] })],
  [
    'detect',
    (file) => ({ reference: reference(), samples: [{ name: 'a', treated: [file] }], detector: 'inosine' }),
  ],
  ['probnorm', (file) => ({ treated: file, untreated: bam(named, 'control.bam') })],
])('%s counts molecules too', async (type, request) => {
  const { summary } = await run(type, { ...request(bam(named)), counting: { umi: 'name' }, figures: false })
  expect(summary.samples![0]).toMatchObject({ file: 'reads.bam', reads: LEDGER })
})

const count = (alignments, umi: string | null = 'name') =>
  run('count', { reference: reference(), alignments, counting: { umi } })

test.each([
  [
    unnamed,
    'name',
    '400 of the 400 aligned records of "reads.bam" have no UMI at the end of their names, such as "m0c0"',
  ],
  [named, 'RX', 'set counting.umi to "name"'],
  [named.map((record) => ({ ...record, name: `${record.name}NN` })), 'name', 'more than one N'],
])('a file without usable UMIs is refused', async (records, umi, message) => {
  await expect(count([bam(records)], umi)).rejects.toMatchObject({
    code: 'UMI_NOT_FOUND',
    message: expect.stringContaining(message),
  })
})

test('a batch goes on without such a file, and a few records without a UMI are dropped', async () => {
  const job = await count([bam([...named, ...unnamed.slice(0, 100)]), bam(unnamed, 'plain.bam')])
  expect(job.summary).toMatchObject({
    samples: [{ reads: { seen: 500, used: 200, dropped: { noUmi: 100, umiDuplicates: 200 } } }],
    failedSamples: [{ file: 'plain.bam', error: { code: 'UMI_NOT_FOUND' } }],
  })
  expect([checkOf(job, 'umiPresent').verdict, checkOf(job, 'filesLeftOut')?.verdict]).toEqual([
    'warn',
    'fail',
  ])
})

test('UMIs that are too short for the depth, or are a sample index, do not pass', async () => {
  const saturation = async (umiOf) => {
    const records = Array.from({ length: 500 }, (_, i) => ({ name: `r${i}:${umiOf()}`, sequence: rna }))
    return checkOf(await count([bam(records)]), 'umiSaturation')
  }
  const eight = await saturation(() => letters(8))
  expect(eight.verdict).toBe('warn')
  // Of the 4⁸ UMIs, 25 are within one error of a given one.
  expect(eight.value).toBeCloseTo(1 - (1 - 25 / 4 ** 8) ** 499, 1)
  expect((await saturation(() => letters(4))).verdict).toBe('fail')
  expect((await saturation(() => 'ATCACGTT')).verdict).toBe('fail')
})

test('copies whose ends differ do not pass, but short UMIs that meet by chance do', async () => {
  const places = async (umiOf) => {
    const records = Array.from({ length: 600 }, (_, i) => ({
      name: `r${i}_${umiOf(i)}`,
      position: 1 + (i % 40),
      cigar: '20M',
    }))
    return checkOf(await count([bam(records)]), 'umiPlaces')
  }
  const umis = Array.from({ length: 200 }, () => letters(30))
  const scattered = await places((i) => umis[Math.floor(i / 3)])
  expect([scattered.verdict, scattered.value]).toEqual(['warn', expect.closeTo(2 / 3, 2)])
  expect((await places(() => letters(4))).verdict).toBe('pass')
})

test('flagged duplicates suggest counting.umi only where the names have UMIs', async () => {
  const remedy = async (records) =>
    checkOf(await count([bam(records.map((one) => ({ ...one, flag: 1024 })))], null), 'duplicates').option
  expect([await remedy(named), await remedy(unnamed)]).toEqual(['counting.umi', 'counting.duplicates'])
})

test('earlier counts record their UMIs, and take neither option again', async () => {
  const counts = (await count([bam(named)])).path('counts.h5')
  const mixed = await run('profile', {
    reference: reference(),
    treated: [counts],
    untreated: [bam(named)],
    figures: false,
  })
  expect(checkOf(mixed, 'countedAlike')).toMatchObject({
    verdict: 'warn',
    message: expect.stringContaining('of "umi",'),
  })
  await expect(profile(counts, { umi: 'name' })).rejects.toThrow('"counting.umi" has no effect')
  const primerFile = scratchFile('primers.txt', rna.slice(0, 20)).path
  await expect(run('profile', { reference: reference(), treated: [counts], primerFile })).rejects.toThrow(
    '"primerFile" has no effect',
  )
})

test('a model records that it was trained on molecules, and detect warns without them', async () => {
  const reads = { reference: reference(), samples: [{ name: 's', treated: [bam(named)] }], figures: false }
  const sites = scratchFile('sites.csv', `transcript,pos,mod\nrna,${rna.indexOf('T', 5) + 1},D\n`).path
  const counting = { umi: 'name' }
  const model = (await run('train', { ...reads, sites, counting, forest: { trees: 3 } })).path('model.json')
  const warningsWith = async (filters) => {
    const { summary } = await run('detect', { ...reads, model, counting: filters })
    return summary.warnings
      .map(({ message }) => message)
      .filter((message) => message.includes('counting.umi'))
  }
  expect(await warningsWith(counting)).toEqual([])
  expect(await warningsWith({})).toEqual([expect.stringContaining('was trained with counting.umi "name"')])
})
