import { describe, expect, it } from 'vitest'
import { madeUpFasta } from '../../support/made-up-bam.js'
import { columnOf, madeUpGff, tableOf } from '../../support/made-up-transcripts.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

// The transcript is AAAAACAAAA: 25 down to 21, then 15 down to 11.
const reference = madeUpFasta({ chr: `${'C'.repeat(10)}TTTTGCCCCCTTTTT${'C'.repeat(5)}` }).path
const annotation = madeUpGff([
  {
    name: 'rna',
    strand: '-',
    exons: [
      [11, 15],
      [21, 25],
    ],
  },
])
const editing = { wt: [0, 90, 10, 50, 0, 0, 50, 0, 0, 0], mutant: [0, 20, 30, 0, 0, 0, 80, 0, 0, 0] }
const counts = tableOf(
  'counts.csv',
  Object.entries(editing).flatMap(([sample, percents]) =>
    percents.map((G, i) => ({
      sample,
      transcript: 'rna',
      pos: i + 1,
      A: 100 - G,
      C: 0,
      G,
      U: 0,
      del: 0,
      coverage: i < 8 ? 100 : 5,
    })),
  ),
)
const file = (name, text) => scratchFile(name, text).path
const sites = file('sites.csv', 'transcript,pos,mod,Activity\nrna,2,I,ADAR1\nrna,7,I,\nrna,6,m5C,\n')
const detect = (request = {}) =>
  run('detect', { detector: 'inosine', reference, annotation, counts, sites, figures: false, ...request })
const labelled = (job) =>
  job
    .rows('scores.csv')
    .filter((row) => row.sample === 'wt' && row.labels === 'true')
    .map((row) => +row.transcript_position)

describe('site lists', () => {
  it.each([
    ['along.csv', 'Transcript;Pos\r\nrna;2\r\nrna;7\r\nrna;2\r\n'],
    ['genomic.tsv', 'chromosome\tposition\tstrand\nchr\t24\t-\nchr\t14\t-\n'],
    ['granges.csv', '"",seqnames,start,end,width,strand,Parent\n1,chr,24,24,1,-,rna\n2,chr,14,14,1,*,rna\n'],
    ['titled.bed', 'chrom\tstart\tend\nchr\t23\t24\nchr\t13\t14\n'],
    ['parent.csv', 'Parent,position\nrna,24\nrna,14\n'],
    ['sites.bed', 'track name="known sites"\nchr\t23\t24\tsite1\t0\t-\nchr\t13\t14\tI\t0\t-\n'],
    ['bare.bed', 'chr\t23\t24\nchr\t13\t14\n'],
    ['transcript.bed', 'rna\t1\t2\nrna\t6\t7\n'],
    [
      'sites.gff3',
      '##gff-version 3\nchr\t.\tRNAMOD\t24\t24\t.\t-\t.\tParent=rna;mod=I\nchr\t.\tRNAMOD\t14\t14\t.\t-\t.\t.\n',
    ],
    [
      'codes.bedrmod',
      '#fileformat=bedRModv2\n#modification_names=17596:I:A,m:m5C:C\nchr\t23\t24\t17596\t1\t-\nchr\t13\t14\t17596\t1\t-\nchr\t14\t15\tm\t1\t-\n',
    ],
  ])('reads %s', async (name, text) => {
    expect(labelled(await detect({ sites: file(name, text) }))).toEqual([2, 7])
  })

  it('writes the bedRMod header that it is given', async () => {
    const bedRMod = {
      organism: 4932,
      assembly: 'R64',
      annotationSource: 'SGD',
      annotationVersion: '5',
      sequencingPlatform: 'NovaSeq',
      basecalling: 'RTA',
      experiment: 'heat',
      externalSource: 'GEO',
    }
    expect((await detect({ bedRMod })).text('calls-wt.bedrmod').split('\n')).toEqual(
      expect.arrayContaining([
        '#organism=4932',
        '#assembly=R64',
        '#annotation_source=SGD',
        '#annotation_version=5',
        '#sequencing_platform=NovaSeq',
        '#basecalling=RTA',
        '#experiment=heat',
        '#external_source=GEO',
      ]),
    )
  })

  it('takes back each of its own files of calls', async () => {
    const first = await detect()
    for (const name of ['calls.csv', 'calls.gff3', 'calls-wt.bedrmod']) {
      expect(labelled(await detect({ sites: first.path(name) })), name).toEqual([2, 4, 7])
    }
  })

  it("keeps the detector's modifications, unless others are named", async () => {
    const job = await detect()
    expect(job.summary.warnings.map(({ code }) => code)).toEqual(['SITES_OF_OTHER_MODIFICATIONS'])
    expect(labelled(await detect({ siteMods: ['m5C'] }))).toEqual([6])
    const all = await detect({ siteMods: ['all'], markSites: true })
    expect(labelled(all)).toEqual([2, 6, 7])
    expect([job.text('modified-mutant.fa'), all.text('modified-mutant.fa')]).toEqual([
      '>rna\nAAAAACIAAA\n',
      '>rna\nAIAAAcIAAA\n',
    ])
  })

  it.each([
    ['transcript,pos\nrna,11\n', /line 2: position 11 is outside "rna", which has 10 bases/],
    ['transcript,position\nrna,18\n', /position 18 is outside the exons of "rna"/],
    ['transcript,position,strand\nrna,24,+\n', /not on the chromosome and strand of "rna"/],
    ['transcript,position,transcript_position\nrna,24,3\n', /is position 2 of "rna", not 3/],
    ['transcript,pos\nRNA,2\n', /none of the transcripts.*Did you mean "rna"/],
    ['chr\t23\t24\t.\t0\t+\n', /none of the transcripts/],
    ['chr\t99\t100\n', /position 100 is outside "chr"/],
    ['chrom,start,end\nchr,21,24\n', /a site is one base/],
    ['chr\t24\t24\n', /BED counts from 0/],
    ['transcript,pos,mod\nrna,6,m5C\n', /are "m5C", not I/],
  ])('refuses %j', async (text, message) => {
    await expect(detect({ sites: file('sites.txt', text) })).rejects.toMatchObject({
      code: 'SITE_INVALID',
      message: expect.stringMatching(message),
    })
  })

  it('warns of a site on the wrong base, and of one on no transcript', async () => {
    const { summary } = await detect({ sites: file('s.csv', 'transcript,pos,mod\nrna,6,I\nother,1,I\n') })
    expect(summary.warnings.map(({ code }) => code)).toEqual(['SITES_UNMATCHED', 'SITE_ON_OTHER_BASE'])
  })
})

describe('subsets', () => {
  const wt = (job, name) => job.rows(name).filter(({ sample }) => sample === 'wt')

  it('clips and merges the flanks', async () => {
    const job = await detect({ subset: { flanking: 2 }, dataTypes: ['coverage'] })
    expect(columnOf(wt(job, 'site-scores.csv'), 'position')).toEqual([25, 24, 23, 22, 21, 15, 14, 13, 12])
    expect(columnOf(wt(job, 'site-counts.csv'), 'G')).toEqual(editing.wt.slice(0, 9))
    expect(columnOf(wt(job, 'site-data.csv'), 'treated_coverage_mean').at(-1)).toBe(5)
  })

  it('gives each site its own window', async () => {
    const rows = wt(await detect({ subset: { flanking: 3, merge: false } }), 'site-scores.csv')
    expect(rows.map((row) => `${row.site}:${row.transcript_position}`).join(' ')).toBe(
      '2:1 2:2 2:3 2:4 2:5 7:4 7:5 7:6 7:7 7:8 7:9 7:10',
    )
  })
})

describe('comparison', () => {
  const cells = async (comparison) =>
    (await detect({ comparison }))
      .rows('comparison.csv')
      .map((row) => [row.wt, row.mutant].map((value) => +(+value).toFixed(9)))

  it('has a row for each site and a column for each sample', async () => {
    const job = await detect({ comparison: { alias: { rna: '=GluR' } } })
    expect(job.text('comparison.csv').split('\n').slice(0, 2)).toEqual([
      'column,chromosome,position,strand,transcript,transcript_position,alias,mod,activity,wt,mutant',
      "score,chr,24,-,rna,2,'=GluR,I,ADAR1,0.9,0.2",
    ])
  })

  it('subtracts a sample or the maximum, and compares data', async () => {
    expect(await cells({ normalize: 'wt' })).toEqual([
      [0, -0.7],
      [0, 0.3],
    ])
    expect(await cells({ normalize: true })).toEqual([
      [0, -0.7],
      [-0.3, 0],
    ])
    expect(await cells({ columns: ['treated_A_mean'] })).toEqual([
      [0.1, 0.8],
      [0.5, 0.2],
    ])
    await expect(cells({ normalize: 'wild' })).rejects.toThrow(/the samples are "wt", "mutant"/)
  })
})

describe('evaluation', () => {
  it('counts a tie as half, and averages the samples at shared cut-offs', async () => {
    const job = await detect()
    const [wt, mutant] = job.summary.evaluation
    expect(wt).toMatchObject({ sample: 'wt', column: 'score', positives: 2, negatives: 8, auc: 15.5 / 16 })
    expect(wt.averagePrecision).toBeCloseTo(1 / 2 + 1 / 3, 12)
    expect(mutant.auc).toBe(15 / 16)
    expect(job.summary.meanEvaluation[0].auc).toBe(15.25 / 16)
    expect(job.summary.calls[0]).toEqual({ sample: 'wt', calls: 3, byModification: { I: 3 }, sitesCalled: 2 })
    const points = job.rows('roc.csv').filter(({ sample }) => sample === 'wt')
    expect(points.map(({ cutoff, tp, fp, tn, fn }) => [cutoff, tp, fp, tn, fn].join())).toEqual([
      'Infinity,0,0,8,2',
      '0.9,1,0,8,1',
      '0.5,2,1,7,0',
      '0.1,2,2,6,0',
      '0,2,8,0,0',
    ])
    expect(+points[2].mcc).toBeCloseTo(14 / Math.sqrt(3 * 2 * 8 * 7), 6)
    expect(job.rows('roc-mean.csv').find(({ cutoff }) => cutoff === '0.5')).toMatchObject({
      tpr: '0.75',
      tpr_se: '0.25',
      fpr: '0.0625',
    })
  })

  it('judges only the chosen letters and coverage', async () => {
    const { summary } = await detect({ evaluation: { bases: 'a', minCoverage: 10 } })
    expect(summary.evaluation[0]).toMatchObject({ positives: 2, negatives: 5, auc: 0.95 })
  })

  it('summarises every column', async () => {
    const [score] = (await detect()).rows('column-summary.csv')
    expect(score).toEqual({
      sample: 'wt',
      column: 'score',
      values: '10',
      min: '0',
      q1: '0',
      median: '0',
      mean: '0.2',
      q3: '0.4',
      max: '0.9',
    })
  })
})

describe('figures', () => {
  it('are in the report, and can be drawn again by plot', async () => {
    const job = await detect({
      figures: true,
      siteMods: ['all'],
      comparison: { alias: { rna: '<b>R' }, normalize: 'wt' },
      tracks: { dataTypes: ['pileup', 'coverage'] },
    })
    expect(job.summary.warnings).toEqual([])
    expect(job.artifacts).toEqual(
      expect.arrayContaining([
        'comparison-score.svg',
        'roc-score.svg',
        'precision-recall-score.svg',
        'tracks-rna-1-10.svg',
      ]),
    )
    expect(job.text('comparison-score.svg')).toContain('&lt;b&gt;R 2 I (ADAR1)')
    expect(job.text('report.html')).not.toContain('<b>R')
    const legend = job.text('tracks-rna-1-10.svg').matchAll(/h10v10h-10Z" fill="(#\w+)"/g)
    // Two samples, then the four bases.
    expect(new Set([...legend].slice(0, 6).map(([, color]) => color)).size).toBe(6)

    const scores = job.path('scores.h5')
    const tracks = {
      regions: [{ transcript: 'rna', position: 7 }],
      window: 2,
      samples: ['mutant'],
      colors: ['#123456'],
      exons: true,
      sequence: 'modified',
      dataTypes: ['coverage'],
    }
    const plot = await run('plot', { scores, tracks })
    expect(plot.summary.warnings).toEqual([])
    for (const part of ['#123456', 'Start of an exon', 'coverage'])
      expect(plot.text('tracks-rna-5-9.svg')).toContain(part)
    await expect(
      run('plot', { scores, tracks: { regions: [{ transcript: 'rna', position: 11 }] } }),
    ).rejects.toMatchObject({ code: 'RANGE_INVALID' })
    await expect(run('plot', { scores, tracks: { dataTypes: ['end5'] } })).rejects.toThrow(
      /"coverage", "pileup"/,
    )
  })

  it('draw only the range and the scores that are asked for', async () => {
    const regions = [{ transcript: 'rna', start: 3, end: 8 }]
    const drawn = async (tracks) => (await detect({ figures: true, tracks })).text('tracks-rna-3-8.svg')
    expect(await drawn({ regions, scores: [] })).not.toBe(await drawn({ regions }))
  })

  it('show data without a detector', async () => {
    const job = await detect({ detector: undefined, sites: undefined, figures: true })
    expect(job.summary.options.dataTypes).toEqual(['coverage', 'pileup'])
    expect(job.summary.warnings).toEqual([])
    expect(job.text('tracks-rna-1-10.svg')).toContain('coverage')
    expect(job.artifacts).not.toContain('calls.csv')
  })
})

describe('options', () => {
  it.each([
    [{ flanking: 2 }, '"settings.flanking" or "subset.flanking" or "tracks.flanking"'],
    [{ samples: [{ name: 'wt', treated: [counts], nomod: [counts] }] }, '"untreated"'],
  ])('names the field that was meant (%#)', async (request, meant) => {
    await expect(detect(request)).rejects.toThrow(`Did you mean ${meant}?`)
  })

  it.each([
    [{ settings: { minScoreA: 0.5 } }, 'OPTION_CONFLICT'],
    [{ settings: { minQuality: 20 } }, 'OPTION_CONFLICT'],
    [{ settings: { minScore: 2 } }, 'REQUEST_INVALID'],
    [{ settings: { minScroe: 0.5 } }, 'UNKNOWN_FIELD'],
    [{ detector: 'ribomethseq', settings: { weights: [1, 1, 1] } }, 'REQUEST_INVALID'],
    [{ detector: 'ribomethseq' }, 'COLUMN_MISSING'],
    [{ detector: './my-detector.js' }, 'REQUEST_INVALID'],
    [{ sites: undefined, subset: {} }, 'OPTION_CONFLICT'],
    [{ counts: undefined }, 'REQUEST_INVALID'],
    [{ transcripts: ['rnb'] }, 'REFERENCE_NOT_FOUND'],
  ])('refuses %j', async (request, code) => {
    await expect(detect(request)).rejects.toMatchObject({ code })
  })

  it('gives scores without calls', async () => {
    const { artifacts } = await detect({ settings: { findMod: false } })
    expect(artifacts).toContain('scores.csv')
    expect(artifacts.filter((name) => /^(calls|modified)/.test(name))).toEqual([])
  })
})
