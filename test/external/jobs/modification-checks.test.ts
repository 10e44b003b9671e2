import { describe, expect, test } from 'vitest'
import { madeUpBam, madeUpFasta, madeUpPair } from '../../support/made-up-bam.js'
import { plantedStops, randomLetters, tableOf } from '../../support/made-up-transcripts.js'
import { describeWithData, referenceData } from '../../support/reference-data.js'
import { run } from '../../support/run.js'

const verdictsOf = ({ summary }) =>
  Object.fromEntries(summary.checks.map(({ name, verdict }) => [name, verdict]))

const fractionsOf = ({ rows }) => rows('fractions.csv').map((row) => Number(row.fraction_highTC))

describeWithData('the cases of labelling', () => {
  const inCase = (folder) => (name) => referenceData('..', 'cases', folder, name)

  test('unmasked-snp-unflagged', async () => {
    const file = inCase('unmasked-snp-unflagged')
    const request = {
      reference: file('g.fa'),
      alignments: [file('fed.sam')],
      annotation: file('a.gtf'),
      labelTime: 2,
      features: ['XF'],
    }
    const plain = await run('fractions', request)
    expect(verdictsOf(plain).variants).toBe('fail')
    expect(plain.summary.warnings.find(({ code }) => code === 'UNMASKED_VARIANTS')!.message).toMatch(
      /2 positions .*"chr1" 111 .*"chr1" 112 /,
    )
    for (const cure of [{ maskVariants: true }, { snps: plain.path('variants.csv') }]) {
      const cured = await run('fractions', { ...request, ...cure })
      expect(cured.summary.verdict).toBe('pass')
      // The gene without variants shows how near these few, short reads can come to the true 0.3.
      const [withVariants, without] = fractionsOf(cured)
      expect(withVariants).toBeCloseTo(without, 1)
      expect(Math.abs(withVariants - 0.3)).toBeLessThan(0.1)
      expect(cured.text('report.html').includes('were masked as variants')).toBe('maskVariants' in cure)
    }
  })

  test('wrong-strand-false-alarm', async () => {
    const file = inCase('wrong-strand-false-alarm')
    const request = {
      reference: file('g.fa'),
      alignments: [file('ctl.sam'), file('fed.sam')],
      labelTime: { ctl: 0, fed: 2 },
      figures: false,
    }
    const { summary } = await run('fractions', request)
    expect([summary.verdict, summary.warnings]).toEqual(['pass', []])
    const reversed = await run('fractions', { ...request, counting: { library: 'reverse' } })
    expect(verdictsOf(reversed).strand).toBe('fail')
  })
})

describeWithData('real data', () => {
  const yeast = (name) => referenceData('yeast-mods', name)
  const labeling = { counts: referenceData('labeling', 'cB.csv.gz'), features: ['XF'], figures: false }

  test('of labelling pass, and their controls fail if they are said to be labelled', async () => {
    const job = await run('fractions', { ...labeling, samples: referenceData('labeling', 'samples.csv') })
    expect(job.summary.verdict).toBe('pass')
    const { summary } = await run('fractions', { ...labeling, labelTime: 2 })
    expect(summary.checks!.filter(({ verdict }) => verdict === 'fail')).toMatchObject([
      { name: 'labeling', message: expect.stringMatching(/KO_ctl.*WT_ctl|WT_ctl.*KO_ctl/) },
    ])
  })

  test.each(['inosine', 'alkanilineseq'])('pass with %s', async (detector) => {
    const counts = yeast('strains.counts.csv.gz')
    const job = await run('detect', { detector, reference: yeast('strains.fa'), counts, figures: false })
    expect(verdictsOf(job)).toEqual({ depth: 'pass', sameFile: 'pass' })
  })

  test('of RiboMethSeq in a table do not show their read ends', async () => {
    const files = { reference: yeast('ribometh.fa'), counts: yeast('ribometh.counts.csv') }
    const job = await run('detect', { detector: 'ribomethseq', ...files, figures: false })
    expect(verdictsOf(job)).toEqual({ depth: 'pass', sameFile: 'pass', readEnds: 'warn' })
  })

  test('train a model that passes, and that fails on its own sites', async () => {
    const data = {
      reference: yeast('ml.fa'),
      counts: yeast('ml.counts.csv.gz'),
      sites: yeast('ml.known_D.csv'),
    }
    const trained = await run('train', { ...data, forest: { trees: 100 }, figures: false })
    expect(trained.summary.verdict).toBe('pass')
    const own = await run('detect', { ...data, model: trained.path('model.json'), figures: false })
    expect(verdictsOf(own)).toMatchObject({ trainingSites: 'fail', modelSkill: 'pass', depth: 'pass' })
    const imported = await run('detect', { ...data, model: yeast('ml.forest.csv.gz'), figures: false })
    expect(verdictsOf(imported)).toMatchObject({ trainingSites: 'warn', knownSites: 'pass' })
  })
})

describe('the methods paragraph', () => {
  const references = { rna: randomLetters(100) }
  const reportOf = async (replicates, request) => {
    const samples = [{ name: 's', treated: replicates.map((records) => madeUpBam(references, records).path) }]
    const job = await run('detect', { reference: madeUpFasta(references).path, samples, ...request })
    return job.text('report.html')
  }
  const singles = Array.from({ length: 50 }, (_, i) => ({ position: i + 1, cigar: '30M' }))
  const pairs = madeUpPair('p', { cigar: '30M' }, { position: 20, cigar: '30M' })
  const CLAIMS = [
    'as one fragment',
    'Replicates were averaged',
    'left out of the pileup',
    'scored and called',
  ]

  test('of detect claims mates, replicates, a pileup and calls only where there were some', async () => {
    const full = await reportOf([singles, pairs], { detector: 'inosine' })
    const bare = await reportOf([singles], {
      detector: 'ribomethseq',
      settings: { findMod: false },
      counting: { ignoreReadLengthEnds: true },
    })
    expect(CLAIMS.filter((claim) => full.includes(claim))).toEqual(CLAIMS)
    expect(CLAIMS.filter((claim) => bare.includes(claim))).toEqual([])
    expect(bare).toContain('(at least 30 aligned bases) were not counted')
  })

  test('of train counts a site once, however many samples have it', async () => {
    const { files, counts, sites, sitesFile } = plantedStops(1)
    const rows = [1, 2].flatMap((sample) =>
      counts.map((row) => ({ ...row, sample, coverage: sample * Number(row.coverage) })),
    )
    const job = await run('train', {
      ...files,
      counts: tableOf('two.csv', rows),
      sites: sitesFile,
      forest: { trees: 5 },
    })
    expect(job.text('report.html')).toContain(
      `${sites.length} D sites in 2 samples, which gave ${2 * sites.length} positive`,
    )
  })
})
