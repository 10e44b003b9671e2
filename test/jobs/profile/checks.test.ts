import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { Random } from '../../../src/stats/random.js'
import { madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const random = new Random(5)
const SEQUENCE = 'GATCCTAGCATGCAGTACGTCAGTCATGACTGACGTAGCTAGTCGATGCATCGTACGATC'
const STRUCTURE = '((((((......))))))......((((((......))))))......((((....))))'
const references = { rna: SEQUENCE }
const reference = madeUpFasta(references).path
const structureFile = (brackets) => scratchFile('rna.db', `>rna\n${SEQUENCE}\n${brackets}\n`).path

const probed = (i) => (STRUCTURE[i] === '.' ? 0.04 : 0.002)
const unprobed = () => 0.002

/** Whole reads with mismatches at `rateAt`. A share `variant` of them has G for the C at 21. */
function recordsOf(rateAt, { reads = 1100, variant = 0 } = {}) {
  const change = (letter) => 'ACGT'.replace(letter, '')[random.binomial(2, 0.5)]
  return Array.from({ length: reads }, (_, read) => {
    const letters = SEQUENCE.split('').map((letter, i) =>
      random.binomial(1, rateAt(i)) ? change(letter) : letter,
    )
    if (read < variant * reads) letters[20] = 'G'
    return { sequence: letters.join('') }
  })
}

const bam = (name, records, header = references) => madeUpBam(header, records, { name }).path
const treatedRecords = recordsOf(probed)
const treated = [bam('plus.bam', treatedRecords)]
const untreated = [bam('minus.bam', recordsOf(unprobed))]
const profile = (request) =>
  run('profile', { reference, treated, untreated, counting: { collapse: 0 }, figures: false, ...request })

const check = ({ summary }, name) => summary.checks.find((one) => one.name === name)
const failures = ({ summary }) =>
  summary.checks.filter((one) => one.verdict === 'fail').map((one) => one.name)
const causes = ({ summary }) => summary.checks.map((one) => one.likelyCause).join(' ')
const methodsOf = ({ text }) => /<section id="methods">([^]*?)<\/section>/.exec(text('report.html'))[1]

describe("a profile's checks", () => {
  it('pass on a sound experiment, and so do those of the jobs that read it', async () => {
    const structures = [structureFile(STRUCTURE)]
    const job = await profile({ structures })
    const stored = { profile: job.path('reactivity.h5'), figures: false }
    const normalized = await run('normalize', { ...stored, normalization: { method: 'boxplot' } })
    const evaluated = await run('evaluate', { ...stored, structures })
    for (const name of ['sameFile', 'coverage', 'variants', 'values', 'normalization', 'evaluation'])
      expect(check(job, name).verdict, name).toBe('pass')
    expect([normalized.summary.verdict, evaluated.summary.verdict]).toEqual(['pass', 'pass'])

    const other = structureFile('......((((((......))))))......((((((......))))))............')
    expect(check(await run('evaluate', { ...stored, structures: [other] }), 'evaluation')).toMatchObject({
      verdict: 'warn',
      message: expect.stringContaining('not shown to be better than chance'),
    })
  })

  it.each([
    ['a copy', scratchFile('copy.bam', readFileSync(treated[0])).path],
    ['the same reads in another order', bam('copy.bam', treatedRecords.toReversed())],
  ])('blame only the files when the control is %s', async (_name, copy) => {
    const job = await profile({ untreated: [copy] })
    expect(failures(job)).toEqual(['sameFile'])
    expect(check(job, 'sameFile').message).toContain('"plus.bam" (treated) and "copy.bam" (untreated)')
    expect(causes(job)).not.toMatch(/reagent|swapped|probed too/)
  })

  it('warn of a file that is repeated within a condition', async () => {
    expect(check(await profile({ treated: [...treated, ...treated] }), 'sameFile').verdict).toBe('warn')
  })

  it('blame only the swap of the samples, also in a later job', async () => {
    const job = await profile({ treated: untreated, untreated: treated })
    const request = { profile: job.path('reactivity.h5'), normalization: { factor: 2 }, figures: false }
    for (const one of [job, await run('normalize', request)]) {
      expect(failures(one)).toEqual(['signalAboveBackground'])
      expect(causes(one)).toContain('swapped')
    }
  })

  it('name a variant that has a value, and the option that masks it', async () => {
    const request = { treated: [bam('plus.bam', recordsOf(probed, { variant: 0.46 }))], untreated: undefined }
    const job = await profile(request)
    expect(job.summary.diagnosis.variants.value).toEqual([
      { reference: 'rna', position: 21, base: 'C', variant: 'G', rate: expect.closeTo(0.47, 1) },
    ])
    expect(failures(job)).toEqual(['variants'])
    expect(check(job, 'variants')).toMatchObject({
      message: expect.stringContaining('"rna" 21 (C to G'),
      option: 'reactivity.maskVariants',
    })
    const masked = await profile({ ...request, reactivity: { maskVariants: true } })
    const byRange = await profile({ ...request, mask: [{ reference: 'rna', start: 21, end: 21 }] })
    expect(masked.text('reactivity.csv')).toBe(byRange.text('reactivity.csv'))
    expect(check(masked, 'variants').verdict).toBe('pass')
  })

  it('warn of references without reads, unless the regions leave them out', async () => {
    const library = { ...references, second: 'ACGTTGCA', third: 'TTGACGCA' }
    const request = {
      reference: madeUpFasta(library).path,
      treated: [bam('plus.bam', treatedRecords, library)],
      untreated: undefined,
    }
    expect(check(await profile(request), 'coverage')).toMatchObject({
      verdict: 'warn',
      value: 1 / 3,
      message: expect.stringContaining('2 have no reads'),
    })
    const limited = await profile({ ...request, regions: [{ reference: 'rna' }] })
    expect(check(limited, 'coverage')).toMatchObject({ verdict: 'pass', value: 1 })
  })

  it('warn when k falls back to 1', async () => {
    const clean = [
      bam(
        'minus.bam',
        recordsOf(() => 0, { reads: 100 }),
      ),
    ]
    const job = await profile({
      untreated: clean,
      reactivity: { method: 'kfactor', kBackgroundReference: 'rna' },
    })
    expect(check(job, 'methodFit')).toMatchObject({ verdict: 'warn', option: 'reactivity.k' })
  })
})

describe('the methods paragraph', () => {
  it('claims no step that had nothing to act on, and the checks say what could not be done', async () => {
    const job = await profile({
      untreated: undefined,
      counting: { primers: [{ reference: 'rna', forward: [10, 15], reverse: [40, 45] }] },
      normalization: { method: 'ubr', minReads: 1e6, clipHigh: 5 },
      pairwise: { ring: true },
      figures: true,
    })
    const methods = methodsOf(job)
    expect(methods).not.toMatch(
      /Mates|trimmed|discarded|Ambiguous|untreated (mutation )?rate|percentile|clipped|were found/,
    )
    expect(methods).toMatch(/no untreated control.*not scaled, because.*too shallow for the RING-MaP test/)
    expect(['normalization', 'ringDepth'].map((name) => check(job, name).verdict)).toEqual(['fail', 'warn'])
  })

  it('tells of stops, mates, trimming and dropped records where there were some', async () => {
    const pairs = Array.from({ length: 100 }, (_, i) => [
      { name: `pair${i}`, flag: 99, position: 2 + (i % 20), cigar: '20M', matePosition: 41 },
      { name: `pair${i}`, flag: 147, position: 41, cigar: '20M', matePosition: 2 + (i % 20) },
    ])
    const job = await profile({
      preset: 'rt-stop',
      treated: [bam('stops.bam', [...pairs.flat(), { flag: 256, cigar: '20M' }])],
      untreated: undefined,
      counting: { primers: [{ reference: 'rna', forward: null, reverse: [55, 60] }] },
      figures: true,
    })
    expect(methodsOf(job)).toMatch(
      /as secondary were discarded.*Mates were merged.*were trimmed.*RT stops were counted/,
    )
    expect(methodsOf(job)).not.toMatch(/Mutations|base quality/)
  })
})
