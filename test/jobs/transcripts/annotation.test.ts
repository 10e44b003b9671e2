import { readFileSync, truncateSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { madeUpGff } from '../../support/made-up-transcripts.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'
import { CHROMOSOME, GENES, genomeBam, genomeFiles, lettersAt, times } from '../../support/small-genome.js'

const spliced = { position: 171, cigar: '30M100N30M' }
const shared = { position: 111, cigar: '50M' }
const onMinus = { position: 1281, cigar: '20M100N30M', flag: 16 }
const inIntron = { position: 221, cigar: '50M' }
const flipped = (record) => ({ ...record, flag: (record.flag ?? 0) ^ 16 })

const count = (records, request = {}) =>
  run('count', { ...genomeFiles(), alignments: [genomeBam(records)], ...request })
const checkOf = ({ summary }, name) => summary.checks.find((check) => check.name === name)
const refusal = (code, message) => ({ code, message: expect.stringMatching(message) })

test('the ledger and transcripts.csv account for every record', async () => {
  const records = [
    ...times(3, shared),
    spliced,
    onMinus,
    flipped(onMinus),
    inIntron,
    { position: 161, cigar: '80M' },
  ]
  const { summary, text } = await count(records, { counting: { library: 'forward' } })
  expect(summary.samples[0].reads).toEqual({
    seen: 11,
    copies: 3,
    used: 8,
    dropped: { noTranscript: 1, noIsoform: 1, strand: 1 },
  })
  expect(text('transcripts.csv').split('\n')).toEqual([
    'file,reference,gene,chromosome,genome_strand,start,end,length,fragments,unique_fragments',
    'reads.bam,long,,chr,+,101,600,300,4,1',
    'reads.bam,short,,chr,+,101,600,200,3,0',
    'reads.bam,minus,,chr,-,1101,1500,300,2,2',
    '',
  ])
  const both = await count(records, { counting: { library: 'forward', strand: 'both' } })
  expect(both.summary.samples[0].reads.used).toBe(9)
})

test('auto finds the library although most reads lie where genes overlap', async () => {
  const overlapping = Array.from({ length: 200 }, (_, i) => ({
    position: 1101 + (i >> 2),
    cigar: '50M',
    flag: 16 * (i % 2),
  }))
  const { summary, rows } = await count(
    [...overlapping, ...times(15, flipped(spliced)), ...times(15, flipped(onMinus))],
    { preset: 'auto' },
  )
  expect(summary.options.counting).toMatchObject({ library: 'reverse', strand: '+' })
  expect(summary.samples[0].reads).toEqual({ seen: 230, used: 230, dropped: {} })
  expect(rows('transcripts.csv').map(({ fragments }) => fragments)).toEqual(['15', '100', '115'])
})

test('earlier counts and a mask are of transcripts, whose ids lose their spaces', async () => {
  const bed = scratchFile('genes.bed', 'chr\t1400\t1500\tmy gene\t0\t-\n').path
  const files = { ...genomeFiles(), annotation: bed }
  const counted = await count(times(5, { position: 1451, cigar: '50M' }), files)
  const request = { ...files, treated: [counted.path('counts.h5')], minDepth: 1, figures: false }
  const { rows } = await run('profile', { ...request, mask: [{ reference: 'my_gene', start: 3, end: 100 }] })
  const valued = rows('reactivity.csv').filter(({ reactivity }) => reactivity !== '')
  expect(valued.map(({ reference, position }) => `${reference} ${position}`)).toEqual([
    'my_gene 1',
    'my_gene 2',
  ])

  const onGenome = await run('count', { reference: files.reference, alignments: [genomeBam([shared])] })
  await expect(run('profile', { ...request, treated: [onGenome.path('counts.h5')] })).rejects.toMatchObject({
    message: expect.stringMatching(/"chr".*an annotation only if it was made with one/),
  })
})

test('a batch goes on without a file that is cut short', async () => {
  const cut = genomeBam(times(3000, shared), 'cut.bam')
  truncateSync(cut, readFileSync(cut).length - 100)
  const { summary } = await count([], { alignments: [cut, genomeBam([spliced], 'whole.bam')] })
  expect(summary.samples.map(({ file }) => file)).toEqual(['whole.bam'])
  expect(summary.failedSamples).toMatchObject([{ file: 'cut.bam', error: { code: 'ALIGNMENTS_TRUNCATED' } }])
})

test('spliced reads without an annotation get a hint', async () => {
  const { reference, annotation } = genomeFiles()
  const request = { reference, treated: [genomeBam(times(30, spliced))], figures: false }
  const codes = async (more) =>
    (await run('profile', { ...request, ...more })).summary.warnings.map(({ code }) => code)
  expect(await codes({})).toContain('SPLICED_READS')
  expect(await codes({ annotation })).not.toContain('SPLICED_READS')
})

describe('mistakes', () => {
  test.each([
    [
      'regions',
      { regions: [{ reference: 'chr', start: 1, end: 700 }] },
      /regions names the chromosome "chr".*has "long", "short"\.$/,
    ],
    [
      'primers',
      { counting: { primers: [{ reference: 'chr', forward: [101, 120], reverse: null }] } },
      /^counting.primers names the chromosome/,
    ],
    [
      'a misspelt id',
      { pairwise: { regions: [{ reference: 'shor' }] } },
      /^pairwise.regions.*Did you mean "short"/,
    ],
  ])('a name that is no transcript: %s', async (_, request, message) => {
    await expect(count([shared], request)).rejects.toMatchObject(refusal('REFERENCE_NOT_FOUND', message))
  })

  test('a primer file on the genome', async () => {
    const primerFile = scratchFile(
      'p.bed',
      'chr\t100\t120\ta_LEFT\t1\t+\nchr\t180\t200\ta_RIGHT\t1\t-\n',
    ).path
    await expect(count([shared], { primerFile })).rejects.toMatchObject(
      refusal('REFERENCE_NOT_FOUND', /place on its transcript/),
    )
  })

  test('an annotation of another assembly fails the verdict', async () => {
    const moved = GENES.map((gene) => ({
      ...gene,
      exons: gene.exons.map((exon) => exon.map((at) => at + 4)),
    }))
    const records = [...times(30, spliced), ...times(30, shared)]
    expect(checkOf(await count(records, genomeFiles(moved)), 'junctions')).toMatchObject({
      verdict: 'fail',
      value: 0,
      option: 'annotation',
    })
    expect(checkOf(await count(records), 'junctions')).toMatchObject({ verdict: 'pass', value: 1 })
  })

  test('chromosomes named in another way', async () => {
    const reference = madeUpFasta({ chr1: CHROMOSOME }).path
    const annotation = madeUpGff(GENES.map((gene) => ({ ...gene, chromosome: '1' })))
    await expect(count([shared], { reference, annotation })).rejects.toMatchObject(
      refusal('ANNOTATION_INVALID', /Did you mean "chr1"/),
    )
  })

  test('reads that are aligned to the transcripts', async () => {
    const transcripts = { 'plus.2|gene': lettersAt([1001, 1200]) }
    const alignments = [madeUpBam(transcripts, [{ cigar: '50M' }]).path]
    const remedy = /"plus.2\|gene".*eave out "annotation"/
    await expect(count([], { alignments })).rejects.toMatchObject(refusal('REFERENCE_NAMES_MISMATCH', remedy))
    const reference = madeUpFasta(transcripts).path
    await expect(count([], { alignments, reference })).rejects.toMatchObject(
      refusal('ANNOTATION_INVALID', remedy),
    )
  })

  test('few reads on transcripts, or none', async () => {
    expect(checkOf(await count([shared, ...times(9, inIntron)]), 'onTranscripts')).toMatchObject({
      verdict: 'warn',
      value: 0.1,
    })
    await expect(count([inIntron])).rejects.toMatchObject(
      refusal('NO_USABLE_READS', /1 as noTranscript.*assembly/),
    )
  })

  test('the wrong strand', async () => {
    const counting = { library: 'forward' }
    const antisense = times(40, flipped(spliced))
    await expect(count(antisense, { counting })).rejects.toMatchObject(
      refusal('NO_USABLE_READS', /Set counting.library to reverse/),
    )
    const leaky = checkOf(await count([...antisense, spliced], { counting }), 'sense')
    expect(leaky).toMatchObject({ verdict: 'fail', likelyCause: expect.stringContaining('to reverse') })
    const unstranded = checkOf(await count([...antisense, ...times(40, spliced)], { counting }), 'sense')
    expect(unstranded).toMatchObject({
      verdict: 'warn',
      likelyCause: expect.stringContaining('to unstranded'),
    })
    const unsaid = checkOf(await count([...antisense, { position: 1121, cigar: '50M' }]), 'sense')
    expect(unsaid).toMatchObject({ verdict: 'warn', message: expect.stringContaining('where genes overlap') })
  })
})
