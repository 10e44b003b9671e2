import { describe, expect, it } from 'vitest'
import { tabbed } from '../../support/foreign-samples.js'
import { madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const GENOME = { chr1: 'ACGTTGCATT'.repeat(6), chr2: 'TTGACCGTAT'.repeat(6) }
const reference = madeUpFasta({ ...GENOME, chr3: 'ACGT'.repeat(15) }).path
const reads = madeUpBam(GENOME, [
  { reference: 'chr1', position: 11, cigar: '20M' },
  { reference: 'chr2', position: 11, cigar: '20M' },
]).path

/** Each job gives the features that it has rows for. */
const JOBS = {
  async detect(annotation, more = {}) {
    const samples = [{ name: 's', treated: [reads] }]
    const result = await run('detect', {
      reference,
      annotation,
      samples,
      dataTypes: ['coverage'],
      figures: false,
      ...more,
    })
    const table = result.artifacts.find((name) => /^data.*csv$/.test(name))
    return { ...result, features: [...new Set(result.rows(table).map((row) => row.transcript))] }
  },
  async fractions(annotation) {
    const result = await run('fractions', { reference, annotation, alignments: [reads], figures: false })
    return { ...result, features: result.rows('cB.csv').map((row) => row.XF) }
  },
}

const fileOf = (...lines) => scratchFile('genes.txt', tabbed(...lines)).path
const GOOD = 'chr1 . mRNA 1 60 . + . ID=A'

describe.each(Object.entries(JOBS))('%s', (_, runOn) => {
  async function outcomeOf(...lines) {
    const { features, summary } = await runOn(fileOf(...lines))
    const warnings = summary.warnings.filter(({ code }) => code.endsWith('_SKIPPED'))
    return { features, warnings: warnings.map(({ code, message }) => `${code} ${message}`) }
  }

  it('says which lines of BED6 it has joined', async () => {
    const { summary } = await runOn(fileOf('chr1 0 30 tRNA 0 +', 'chr1 50 60 tRNA 0 +', 'chr2 0 60 B 0 +'))
    const joined = summary.warnings.filter(({ code }) => code === 'TRANSCRIPTS_JOINED')
    expect(joined).toMatchObject([{ message: expect.stringContaining('transcript: "tRNA". If') }])
  })

  it.each([
    [
      'a coding gene of a bacterium',
      [GOOD, 'chr2 . gene 1 60 . + . ID=B', 'chr2 . CDS 1 60 . + 0 ID=c;Parent=B'],
    ],
    ['BED', ['chr1 0 60 A 0 +', 'chr2 0 60 B 0 +']],
  ])('has rows for %s', async (_kind, lines) => {
    expect(await outcomeOf(...lines)).toEqual({ features: ['A', 'B'], warnings: [] })
  })

  it.each([
    ['chr2 . mRNA 1 60 . . . ID=B', /^TRANSCRIPTS_SKIPPED .*"genes.txt".*no strand: "B" \(line 2\)/],
    ['chr2 . mRNA 1 60 . + . ID=A', /^TRANSCRIPTS_SKIPPED .*same name: "A" \(line 2\)/],
    ['chr2 . mRNA 1 61 . + . ID=B', /^TRANSCRIPTS_SKIPPED .*past the FASTA.*"B"/],
    ['chr2 . gene 1 60 . + . ID=B', /^TRANSCRIPTS_SKIPPED .*no RNA, exon or CDS: "B"/],
    [
      '2 . mRNA 1 60 . + . ID=B',
      /^CHROMOSOMES_SKIPPED .*on "2", which "reference.fa" lacks. Did you mean "chr2"/,
    ],
    ['chr3 . mRNA 1 60 . + . ID=B', /^CHROMOSOMES_SKIPPED "reads.bam".*on "chr3", which the header lacks/],
  ])('goes on without %s, and says so', async (odd, warning) => {
    expect(await outcomeOf(GOOD, odd)).toEqual({
      features: ['A'],
      warnings: [expect.stringMatching(warning)],
    })
  })

  it('fails when no transcript is left', async () => {
    await expect(runOn(fileOf('chr1 0 60 A'))).rejects.toMatchObject({
      code: 'ANNOTATION_INVALID',
      message: expect.stringMatching(/describes no transcript.*no strand: "A"/),
    })
  })
})

it('refuses to skip a transcript that was asked for', async () => {
  const annotation = fileOf(GOOD, 'chr2 . mRNA 1 60 . . . ID=B')
  await expect(JOBS.detect(annotation, { transcripts: ['A', 'B'] })).rejects.toMatchObject({
    code: 'ANNOTATION_INVALID',
    message: expect.stringMatching(/no strand: "B"/),
  })
})

it('warns of SNPs whose chromosome is named in another way', async () => {
  const snps = fileOf('chr1 12 13', '2 12 13', 'chrUn 1 2')
  const { summary } = await run('fractions', { reference, snps, alignments: [reads], figures: false })
  expect(summary.warnings).toContainEqual({
    code: 'CHROMOSOMES_SKIPPED',
    message: expect.stringMatching(/SNPs on "2" are not masked.*"chr2"/),
  })
})
