import { readFileSync } from 'node:fs'
import { beforeAll, describe, expect, test } from 'vitest'
import { Random } from '../../../src/stats/random.js'
import { madeUpBam, madeUpFasta, madeUpPair } from '../../support/made-up-bam.js'
import { columnOf, plantedStops, randomLetters, tableOf } from '../../support/made-up-transcripts.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const checkOf = ({ summary }, name) => summary.checks.find((check) => check.name === name)
const failed = ({ summary }) =>
  summary.checks.filter(({ verdict }) => verdict === 'fail').map(({ name }) => name)

describe('reads', () => {
  const random = new Random(3)
  const rna = randomLetters(160)
  const reference = madeUpFasta({ rna }).path
  const METHYLATED = 90
  const CYCLES = 36

  /** Alkali cuts any bond but that 3' of the methylated base. Two fifths of the fragments are longer than a read. */
  const fragments = Array.from({ length: 2500 }, () => {
    const start = 1 + random.below(110)
    const length = 18 + random.below(30)
    return { start, length, end: start + length - 1 }
  }).filter(({ start, end }) => start !== METHYLATED + 1 && end !== METHYLATED)

  const trimmed = fragments.map(({ start, length }) => ({
    position: start,
    cigar: `${Math.min(length, CYCLES)}M`,
  }))
  const clipped = fragments.map(({ start, length }) => ({
    position: start,
    cigar: length < CYCLES ? `${length}M${CYCLES - length}S` : `${CYCLES}M`,
  }))
  const reversed = fragments.map(({ end, length }) => {
    const read = Math.min(length, CYCLES)
    return { position: end - read + 1, cigar: `${read}M`, flag: 16 }
  })
  const longShare = fragments.filter(({ length }) => length >= CYCLES).length / fragments.length
  const plantedEnds = (side, kept) =>
    rna.split('').map((_, index) => kept.filter((fragment) => fragment[side] === index + 1).length)
  const shortFragments = fragments.filter(({ length }) => length < CYCLES)

  const bam = (records) => madeUpBam({ rna }, records).path
  const detect = (records, request = {}) =>
    run('detect', {
      detector: 'ribomethseq',
      reference,
      samples: [{ name: 's', treated: [bam(records)] }],
      figures: false,
      ...request,
    })

  test.each([
    ['trimmed off', trimmed],
    ['clipped by the aligner', clipped],
  ])('that end at the read length are measured and can be ignored, with adapters %s', async (_, records) => {
    const plain = await detect(records)
    expect(failed(plain)).toEqual(['readEnds'])
    expect(checkOf(plain, 'readEnds')).toMatchObject({
      value: expect.closeTo(longShare, 6),
      option: 'counting.ignoreReadLengthEnds',
    })
    expect(columnOf(plain.rows('scores.csv'), 'scoreRMS')[METHYLATED - 1]).toBeLessThan(0.9)

    const cured = await detect(records, { counting: { ignoreReadLengthEnds: true } })
    expect(columnOf(cured.rows('counts.csv'), 'end3')).toEqual(plantedEnds('end', shortFragments))
    expect(columnOf(cured.rows('counts.csv'), 'end5')).toEqual(plantedEnds('start', fragments))
    expect(columnOf(cured.rows('scores.csv'), 'scoreRMS')[METHYLATED - 1]).toBe(1)
    expect(cured.summary.verdict).toBe('pass')
  })

  test("of a reverse library have false 5' ends, which AlkAnilineSeq counts", async () => {
    const request = { detector: 'alkanilineseq', counting: { library: 'reverse' } }
    expect(failed(await detect(reversed, request))).toEqual(['readEnds'])
    expect(failed(await detect(trimmed, { detector: 'alkanilineseq' }))).toEqual([])
    const cured = await detect(reversed, {
      ...request,
      counting: { library: 'reverse', ignoreReadLengthEnds: true },
    })
    expect(columnOf(cured.rows('counts.csv'), 'end5')).toEqual(plantedEnds('start', shortFragments))
    expect(columnOf(cured.rows('counts.csv'), 'end3')).toEqual(plantedEnds('end', fragments))
  })

  test('in pairs have two true ends', async () => {
    const pairs = fragments.flatMap((_, i) =>
      madeUpPair(`p${i}`, trimmed[i], { position: reversed[i].position, cigar: reversed[i].cigar }),
    )
    const job = await detect(pairs, { counting: { ignoreReadLengthEnds: true } })
    expect(columnOf(job.rows('counts.csv'), 'end3')).toEqual(plantedEnds('end', fragments))
    expect(job.summary.verdict).toBe('pass')
  })

  test('all of one length leave it open', async () => {
    const job = await detect(fragments.map(({ start }) => ({ position: start, cigar: '30M' })))
    expect([job.summary.verdict, checkOf(job, 'readEnds').verdict]).toEqual(['warn', 'warn'])
  })

  test.each([
    ['depth', trimmed.slice(0, 8), {}],
    ['strand', [...reversed, ...trimmed.slice(0, 50)], {}],
    ['sameFile', [], { samples: [{ name: 's', treated: [bam(trimmed)], untreated: [bam(trimmed)] }] }],
  ])('fail the check %s', async (name, records, request) => {
    expect(failed(await detect(records, { detector: 'inosine', ...request }))).toEqual([name])
  })
})

describe('a model', () => {
  const known = plantedStops(1)
  const fresh = plantedStops(2)
  const train = (request = {}) =>
    run('train', {
      ...known.files,
      sites: known.sitesFile,
      forest: { trees: 10 },
      figures: false,
      ...request,
    })
  const detect = (model, { files, sitesFile }) =>
    run('detect', { ...files, sites: sitesFile, model, figures: false })
  let trained
  beforeAll(async () => void (trained = await train()))

  test('passes on sites that it has not seen, though their transcripts have the same names', async () => {
    const job = await detect(trained.path('model.json'), fresh)
    expect([trained.summary.verdict, job.summary.verdict]).toEqual(['pass', 'pass'])
    expect(checkOf(job, 'trainingSites').value).toBe(0)
  })

  test('fails on its own sites, also in a new sample and under other names', async () => {
    const renamed = (rows) => rows.map((row) => ({ ...row, transcript: `new-${row.transcript}` }))
    const counts = known.counts.map((row) => ({ ...row, coverage: 2 * Number(row.coverage) }))
    const fasta = readFileSync(known.files.reference, 'utf8').replaceAll('>', '>new-')
    const job = await detect(trained.path('model.json'), {
      files: { reference: scratchFile('new.fa', fasta).path, counts: tableOf('new.csv', renamed(counts)) },
      sitesFile: tableOf('sites.csv', renamed(known.sites)),
    })
    expect(failed(job)).toEqual(['trainingSites'])
    expect(checkOf(job, 'trainingSites').value).toBe(1)
    expect(checkOf(job, 'trainingSites').message).toContain(
      `Held out of training, it was ${trained.summary.crossValidation.averagePrecision.toFixed(2)}`,
    )
  })

  test('that does not record its sites cannot be checked', async () => {
    const { trainingSites: _, ...released } = JSON.parse(trained.text('model.json'))
    const model = scratchFile('model.json', JSON.stringify(released)).path
    expect(checkOf(await detect(model, fresh), 'trainingSites')).toMatchObject({
      verdict: 'warn',
      value: null,
    })
    expect((await detect(model, { files: fresh.files, sitesFile: undefined })).summary.verdict).toBe('pass')
  })

  test('that is no better than chance fails, and so does its use', async () => {
    const everyFifth = known.counts.filter(({ base }) => base === 'U').filter((_, i) => i % 5 === 0)
    const sites = tableOf(
      'random.csv',
      everyFifth.map(({ transcript, pos }) => ({ transcript, pos })),
    )
    const useless = await train({ sites, mod: 'Y' })
    expect(failed(useless)).toEqual(['modelSkill'])
    const job = await detect(useless.path('model.json'), { files: fresh.files, sitesFile: undefined })
    expect(failed(job)).toEqual(['modelSkill'])
  })

  test('fails if no site has the depth for a call', async () => {
    expect(failed(await train({ minDepth: 1e6 }))).toEqual(['depth'])
  })
})
