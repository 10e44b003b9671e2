import { describe, expect, it } from 'vitest'
import { detectModifications } from '../../../src/library/detection.js'
import { madeUpBam, madeUpFasta, madeUpPair } from '../../support/made-up-bam.js'
import { logisticOnnx } from '../../support/made-up-onnx.js'
import {
  columnOf,
  madeUpGff,
  nonZero,
  plantedStops,
  tableOf,
  withLetters,
} from '../../support/made-up-transcripts.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'
import { requestFromSummary } from '../../support/summary-check.js'

const chr = 'CCCCACCCCACCCCACCCCACCCCCCCCCC'
const references = { chr, other: 'C'.repeat(30) }
const reference = madeUpFasta(references).path
const bam = (records) => madeUpBam(references, records).path
const times = (count, record) => Array.from({ length: count }, () => record)
const whole = { cigar: '30M' }

// The A at 5 and at 15 are read as G in all 12 reads. Those at 10 and 20 never are.
const edited = bam(times(12, { sequence: withLetters(chr, { 5: 'G', 15: 'G' }) }))
const unedited = bam(times(12, whole))
const inosine = {
  detector: 'inosine',
  reference,
  samples: [{ name: 's', treated: [edited] }],
  figures: false,
}
const calledIn = (job) => columnOf(job.rows('calls.csv'), 'position')
const tablesOf = (job) =>
  Object.fromEntries(
    job.artifacts.filter((name) => /\.(csv|bedrmod|svg)$/.test(name)).map((name) => [name, job.text(name)]),
  )

const planted = plantedStops(1, 3)
const stump = (name, high) =>
  scratchFile(name, `tree,node,feature,value,left,right\n1,0,arrest,0.25,1,2\n1,1,,0,,\n1,2,,${high},,\n`)
    .path
const modelled = { ...planted.files, model: stump('stump.csv', 1), figures: false }
const separate = {
  ...modelled,
  model: [stump('a.csv', 1), stump('b.csv', 0.5)],
  settings: { combine: 'separate' },
}

describe('released names', () => {
  const mixed = bam([
    ...times(3, { position: 8, cigar: '12M', mapq: 10 }),
    { position: 3, cigar: '9M', qualities: 20 },
    { position: 11, cigar: '15M' },
    { flag: 16, ...whole },
  ])
  const reads = { reference, samples: [{ name: 's', treated: [mixed] }], figures: false }
  const ribomethseq = { ...reads, detector: 'ribomethseq' }
  const sites = tableOf('sites.csv', [{ transcript: 'chr', pos: 5 }])

  it.each([
    ['settings.minQuality', 'counting.minMapq', 20, reads],
    ['settings.minLength', 'counting.minLength', 10, reads],
    ['settings.maxLength', 'counting.maxLength', 10, reads],
    ['settings.minBaseQuality', 'counting.minBaseQuality', 30, reads],
    ['settings.library', 'counting.library', 'reverse', reads],
    ['settings.minCoverage', 'settings.minDepth', 13, inosine],
    ['settings.minCoverage', 'settings.minDepth', 10_000, modelled],
    ['settings.flankingRegion', 'settings.flanking', 1, ribomethseq],
    ['settings.flankingRegionMean', 'settings.flankingMean', 4, ribomethseq],
    ['evaluation.minCoverage', 'evaluation.minDepth', 1, { ...inosine, sites }],
    ['tracks.window', 'tracks.flanking', 2, { ...inosine, figures: true }],
  ])('%s does what %s does, and both are refused (%#)', async (released, present, value, request) => {
    const withOptions = (...paths) => {
      const all = { ...request }
      for (const [group, name] of paths.map((path) => path.split('.')))
        all[group] = { ...all[group], [name]: value }
      return run('detect', all)
    }
    const tables = tablesOf(await withOptions(present))
    expect(tables).not.toEqual(tablesOf(await withOptions()))
    expect(tablesOf(await withOptions(released))).toEqual(tables)
    await expect(withOptions(released, present)).rejects.toMatchObject({ code: 'OPTION_CONFLICT' })
  })

  it('takes `untreated` for `control`, in samples and in conditions', async () => {
    const withSample = (files, conditions) =>
      run('detect', { ...reads, samples: [{ name: 's', treated: [edited], ...files }], conditions })
    const job = await withSample({ untreated: [{ file: unedited }] }, ['untreated'])
    expect(job.rows('data.csv')[4]).toMatchObject({ control_A_mean: '1', control_coverage_mean: '12' })
    expect(tablesOf(await withSample({ control: [unedited] }, ['control']))).toEqual(tablesOf(job))
    await expect(withSample({ control: [unedited], untreated: [unedited] }, undefined)).rejects.toMatchObject(
      {
        code: 'OPTION_CONFLICT',
      },
    )
  })

  it('are taken by the library too', async () => {
    const data = { sequence: 'A', treated: { A: [0], C: [0], G: [5], U: [0], del: [0] } }
    const callsWith = async (settings, more = {}) =>
      (await detectModifications('inosine', { ...data, ...more }, settings)).calls.length
    expect(await callsWith({})).toBe(0)
    expect(await callsWith({ minDepth: 5 }, { untreated: data.treated })).toBe(1)
    expect(await callsWith({ minCoverage: 5 }, { control: data.treated })).toBe(1)
    await expect(callsWith({ minDepth: 5, minCoverage: 5 })).rejects.toMatchObject({
      code: 'OPTION_CONFLICT',
    })
    await expect(callsWith({}, { untreated: data.treated, control: data.treated })).rejects.toMatchObject({
      code: 'OPTION_CONFLICT',
    })
  })
})

describe('counting', () => {
  const count = (records, counting) =>
    run('detect', { reference, samples: [{ name: 's', treated: [bam(records)] }], counting, figures: false })
  const depthOf = async (records, counting) =>
    Number((await count(records, counting)).rows('counts.csv')[0].coverage)

  it.each([
    [{ duplicates: false }, [{ flag: 1024, ...whole }], 2, 1],
    [{ secondary: true }, [{ flag: 256, ...whole }], 1, 2],
    [{ supplementary: true }, [{ flag: 2048, ...whole }], 1, 2],
    [{ qcFailed: true }, [{ flag: 512, ...whole }], 1, 2],
    [{ maxEdits: 1 }, [{ sequence: withLetters(chr, { 5: 'G', 15: 'G' }) }], 2, 1],
    [{ mates: 'separate' }, madeUpPair('pair', whole, whole), 2, 3],
    [{ downsample: 2 }, times(4, whole), 5, 2],
    [{ library: 'unstranded', orientation: 'reverse' }, times(3, { flag: 16, ...whole }), 1, 3],
  ])('applies %j', async (counting, records, byDefault, withOption) => {
    expect(await depthOf([whole, ...records], {})).toBe(byDefault)
    expect(await depthOf([whole, ...records], counting)).toBe(withOption)
  })

  it('keeps the reads of one strand', async () => {
    const { summary } = await count([whole, { flag: 16, ...whole }], { strand: '+' })
    expect(summary.samples[0].reads.dropped).toEqual({ strand: 1 })
  })

  it('lists each record once in reference-reads.csv, though downsampling reads the file twice', async () => {
    expect((await count(times(5, whole), { downsample: 2 })).rows('reference-reads.csv')[0].mapped).toBe('5')
  })

  it('counts neither the bases nor the ends that are trimmed', async () => {
    const covered = (rows) => Object.keys(nonZero(rows, 'coverage')).map(Number)
    const job = await count([{ cigar: '8M' }, { position: 20, cigar: '2M' }], { randomPrimerLength: 2 })
    const random = job.rows('counts.csv')
    expect(covered(random)).toEqual([1, 2, 3, 4, 5])
    expect([nonZero(random, 'end5'), nonZero(random, 'end3')]).toEqual([{ 1: 1 }, {}])
    expect(job.summary.samples[0].reads.dropped).toEqual({ trimmed: 1 })

    const primers = [{ reference: 'chr', forward: [1, 4], reverse: [27, 30] }]
    const amplicon = (await count([{ cigar: '8M' }], { primers })).rows('counts.csv')
    expect(covered(amplicon)).toEqual([5, 6, 7, 8])
    expect([nonZero(amplicon, 'end5'), nonZero(amplicon, 'end3')]).toEqual([{}, { 8: 1 }])
  })

  it('is refused with a table', async () => {
    await expect(run('detect', { ...modelled, counting: { duplicates: false } })).rejects.toMatchObject({
      code: 'OPTION_CONFLICT',
    })
  })
})

describe('mask and regions', () => {
  const unscoredIn = (job) =>
    columnOf(
      job.rows('scores.csv').filter(({ score }) => score === ''),
      'position',
    )

  it('gives masked positions no score, no call and no part in an evaluation, and keeps their counts', async () => {
    const sites = tableOf(
      'sites.csv',
      [5, 15].map((pos) => ({ transcript: 'chr', pos })),
    )
    const job = await run('detect', {
      ...inosine,
      mask: [{ reference: 'chr', start: 5, end: 10 }],
      sites,
      evaluation: { bases: 'A', columns: ['score', 'treated_G_mean'] },
    })
    expect(unscoredIn(job)).toEqual([5, 6, 7, 8, 9, 10])
    expect(calledIn(job)).toEqual([15])
    expect(job.summary.evaluation).toMatchObject(times(2, { positives: 1, negatives: 1 }))
    expect(job.rows('counts.csv')[4].G).toBe('12')
    expect(job.summary.warnings).toEqual([])
  })

  it('takes positions of the FASTA, on either strand', async () => {
    const exons = [
      [2, 6],
      [11, 20],
    ]
    const annotation = madeUpGff([
      { name: 'plus', strand: '+', exons },
      { name: 'minus', strand: '-', exons },
    ])
    const job = await run('detect', {
      ...inosine,
      annotation,
      mask: [{ reference: 'chr', start: 6, end: 11 }],
    })
    expect(unscoredIn(job)).toEqual([6, 11, 11, 6])
  })

  it('keeps the transcripts that reach into the regions, and scores only there', async () => {
    const job = await run('detect', { ...inosine, regions: [{ reference: 'chr', start: 3, end: 14 }] })
    expect(job.summary.transcripts.reported).toBe(1)
    expect(unscoredIn(job)).toEqual([1, 2, ...Array.from({ length: 16 }, (_, i) => 15 + i)])
    expect(calledIn(job)).toEqual([5])
    const fromTable = await run('detect', { ...modelled, regions: [{ reference: 't2' }] })
    expect(fromTable.rows('scores.csv').map(({ transcript }) => transcript)).toEqual(times(60, 't2'))
  })

  it.each([
    [{ mask: [{ reference: 'chr', end: 31 }] }, 'RANGE_INVALID'],
    [{ regions: [{ reference: 'chrom' }] }, 'REFERENCE_NOT_FOUND'],
    [{ regions: [{ reference: 'other' }], transcripts: ['chr'] }, 'RANGE_INVALID'],
  ])('refuses %j', async (request, code) => {
    await expect(run('detect', { ...inosine, ...request })).rejects.toMatchObject({ code })
  })
})

describe('models', () => {
  it('takes a rule for one model of a set', async () => {
    const withRule = (rule) =>
      run('detect', { ...separate, settings: { combine: 'separate', models: [rule] } })
    const { summary } = await withRule({ name: 'b', minScore: 0.4 })
    expect(summary.calls.map(({ calls }) => calls)).toEqual(times(2, planted.sites.length))
    await expect(withRule({ name: 'c' })).rejects.toThrow(/names "c", but the models are "a", "b"/)
  })

  it.each([{ features: ['code'] }, { flanking: 1 }, { models: [{ name: 'stump' }] }])(
    'refuses %j for a model with its own features',
    async (settings) => {
      await expect(run('detect', { ...modelled, settings })).rejects.toMatchObject({
        code: 'OPTION_CONFLICT',
      })
    },
  )
})

it.each([
  ['a set of models kept apart', separate],
  ['a combined set', { ...separate, settings: {} }],
  [
    'an ONNX network on a window',
    {
      ...modelled,
      model: logisticOnnx([0, 0, 40, 0.5, 1, 0], -10, ['rows', 3, 2]),
      settings: { features: ['arrest', 'code'], flanking: 1 },
    },
  ],
  ['features alone', { ...planted.files, detector: 'model', settings: { flanking: 1 }, figures: false }],
  ['sites without a detector', { ...planted.files, sites: planted.sitesFile, figures: false }],
  [
    'a control in one sample of two',
    {
      ...inosine,
      dataTypes: ['coverage'],
      samples: [...inosine.samples, { name: 't', treated: [edited], untreated: [unedited] }],
    },
  ],
  ['a FASTA whose name is not ASCII', { ...inosine, reference: madeUpFasta(references, 'génome.fa').path }],
])("gives the same result from the summary's options, with %s", async (_, request) => {
  const first = await run('detect', request)
  const again = await run(
    'detect',
    await requestFromSummary('detect', request, JSON.parse(first.text('summary.json'))),
  )
  expect(tablesOf(again)).toEqual(tablesOf(first))
  expect(again.summary.options).toEqual(first.summary.options)
})
