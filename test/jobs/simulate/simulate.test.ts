import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import definition from '../../../src/jobs/simulate/definition.js'
import { run } from '../../support/run.js'

const total = (rows, value) => rows.reduce((sum, row) => sum + value(row) * row.n, 0)

describe('probing', () => {
  test('the example writes its files and a report', async () => {
    const { artifacts, text, rows, summary } = await run('simulate', {
      ...definition.example,
      reads: 50,
      figures: true,
    })
    expect(artifacts).toEqual(
      expect.arrayContaining([
        'reference.fa',
        'treated.bam',
        'untreated.bam',
        'true-rates-rna.svg',
        'report.html',
      ]),
    )
    expect(text('reference.fa')).toBe(`>rna\n${definition.example.sequence.replaceAll('U', 'T')}\n`)
    expect(text('structures.db')).toBe(
      `>rna\n${definition.example.sequence}\n${definition.example.structure}\n`,
    )
    expect(
      rows('true-rates.csv')
        .map(({ paired }) => paired)
        .join(''),
    ).toBe(definition.example.structure.replace(/./g, (mark) => (mark === '.' ? '0' : '1')))
    expect(summary.warnings).toEqual([])
  })

  test('an RNA on the minus strand is the reverse complement of its reference', async () => {
    const { text, rows } = await run('simulate', {
      sequence: 'GAAACUU',
      structure: '(...)..',
      strand: '-',
      reads: 1,
    })
    expect(text('reference.fa')).toBe('>rna\nAAGTTTC\n')
    expect(text('structures.db')).toBe('>rna\nGAAACUU\n(...)..\n')
    expect(
      rows('true-rates.csv')
        .map(({ strand, paired }) => strand + paired)
        .join(''),
    ).toBe('-0-0-1-0-0-0-1')
  })

  test('sequences drawn for a structure can form it', async () => {
    const { text } = await run('simulate', { structure: '(.[).]', references: 20, reads: 1 })
    const pairs = text('structures.db')
      .match(/^[ACGU]+$/gm)
      .flatMap((rna) => [rna[0] + rna[3], rna[2] + rna[5]])
    expect(new Set(pairs)).toEqual(new Set(['AU', 'UA', 'CG', 'GC']))
  })

  test('the seed fixes everything, and the replicate only the reads', async () => {
    const filesOf = async (request) => {
      const { path } = await run('simulate', { reads: 500, ...request })
      return ['true-rates.csv', 'treated.bam'].map((name) => readFileSync(path(name)))
    }
    const first = await filesOf({})
    const sameAsFirst = async (request) => (await filesOf(request)).map((bytes, i) => bytes.equals(first[i]))
    expect(await sameAsFirst({})).toEqual([true, true])
    expect(await sameAsFirst({ replicate: 2 })).toEqual([true, false])
    expect(await sameAsFirst({ seed: 2 })).toEqual([false, false])
  })

  test('primer sites and variants are written with the truth', async () => {
    const { text } = await run('simulate', {
      sequence: 'ACGU'.repeat(25),
      fragments: 'amplicon',
      tiles: 2,
      tileOverlap: 40,
      forwardPrimerLength: 18,
      reversePrimerLength: 20,
      variants: [{ position: 50 }, { position: 51, base: 'T', share: 0.25 }],
      reads: 1,
    })
    expect(text('primers.bed').split('\n')).toEqual([
      'rna\t0\t18\trna_1_LEFT\t1\t+',
      'rna\t50\t70\trna_1_RIGHT\t1\t-',
      'rna\t30\t48\trna_2_LEFT\t2\t+',
      'rna\t80\t100\trna_2_RIGHT\t2\t-',
      '',
    ])
    expect(text('variants.csv')).toBe(
      'reference,strand,position,base,variant,share\nrna,+,50,C,T,0.5\nrna,+,51,G,T,0.25\n',
    )
  })

  test('only the files asked for are written', async () => {
    const { artifacts } = await run('simulate', { reads: 1, untreated: false, denatured: true, truth: false })
    expect(artifacts.toSorted()).toEqual(['denatured.bam', 'reference.fa', 'summary.json', 'treated.bam'])
  })
})

describe('labeling', () => {
  const simulate = async (request) => {
    const result = await run('simulate', { kind: 'labeling', ...request })
    return { ...result, cB: result.rows('cB.csv'), truth: result.rows('ground-truth.csv') }
  }

  test('the default table has one type, its base count and no repeated row', async () => {
    const { cB, truth, summary } = await simulate({ nfeatures: 4, figures: true })
    expect(Object.keys(cB[0])).toEqual(['TC', 'nT', 'feature', 'sample', 'n'])
    expect(Object.keys(truth[0])).toEqual(['true_fraction_highTC', 'true_fraction_lowTC', 'feature'])
    expect(new Set(cB.map(({ TC, nT, feature }) => `${TC} ${nT} ${feature}`)).size).toBe(cB.length)
    expect(Math.abs(total(cB, () => 1) - 10_000)).toBeLessThanOrEqual(2)
    expect(total(cB, ({ nT }) => nT) / 10_000).toBeCloseTo(50, 0)
    expect([cB[0].feature, cB[0].sample, summary.warnings]).toEqual(['Gene1', 'sampleA', []])
  })

  test('populations come high before low, the first type changing fastest', async () => {
    const { truth } = await simulate({ nfeatures: 1, seqdepth: 1, populations: ['TC', 'GA'] })
    const names = ['highTC_highGA', 'lowTC_highGA', 'highTC_lowGA', 'lowTC_lowGA']
    expect(Object.keys(truth[0])).toEqual([...names.map((name) => `true_fraction_${name}`), 'feature'])
  })

  test("a read's mutations come from its own bases", async () => {
    const { cB } = await simulate({ nfeatures: 1, populations: ['TC', 'GA'], phighs: 1, plows: 1 })
    expect(cB.every(({ TC, nT, GA, nG }) => TC === nT && GA === nG)).toBe(true)
  })

  test('each type has its own base, in any order of types', async () => {
    const rates = { GA: 0.1, TC: 0.2 }
    const { cB } = await simulate({
      nfeatures: 2,
      populations: ['GA', 'TC'],
      uCont: 0.4,
      gCont: 0.1,
      phighs: rates,
      plows: rates,
    })
    const perRead = (column) => total(cB, (row) => row[column]) / 5000
    expect(perRead('nT')).toBeCloseTo(80, 0)
    expect(perRead('nG')).toBeCloseTo(20, 0)
    expect(perRead('GA') / perRead('nG')).toBeCloseTo(0.1, 2)
    expect(perRead('TC') / perRead('nT')).toBeCloseTo(0.2, 2)
  })

  const types = ['A', 'C', 'G', 'T'].flatMap((from) =>
    ['A', 'C', 'G', 'T'].filter((to) => to !== from).map((to) => from + to),
  )
  test.each(types)('the rates and the design of %s are taken by its name', async (type) => {
    for (const isHigh of [true, false]) {
      const { cB } = await simulate({
        nfeatures: 1,
        seqdepth: 20,
        populations: [type],
        fractionDesign: [{ [type]: isHigh }],
        phighs: { [type]: 1 },
        plows: { [type]: 0.5 },
      })
      const rate = total(cB, (row) => row[type]) / total(cB, (row) => row[`n${type[0]}`])
      expect(Math.abs(rate - (isHigh ? 1 : 0.5))).toBeLessThan(0.1)
    }
  })

  test('two types on one base share its count', async () => {
    const rates = { TC: 0.75, TG: 0.25 }
    const { cB } = await simulate({ nfeatures: 1, populations: ['TC', 'TG'], phighs: rates, plows: rates })
    expect(cB.every(({ TC, TG, nT }) => Number(TC) + Number(TG) === Number(nT))).toBe(true)
    expect(total(cB, ({ TG }) => TG) / total(cB, ({ nT }) => nT)).toBeCloseTo(0.25, 2)
  })

  test('given fractions and reads are used, empty features and populations included', async () => {
    const { cB, truth } = await simulate({
      nfeatures: 3,
      populations: ['TC', 'GA'],
      fractionDesign: 'tilac',
      fractionsMatrix: [
        [1, 0, 0],
        [0, 0, 1],
        [0, 1, 0],
      ],
      readVect: [7, 0, 5],
      phighs: 1,
      plows: 0,
      readLength: 8,
      uCont: 0.5,
      gCont: 0.5,
      featurePrefix: '=f',
      sampleName: 'a,b',
    })
    const readsWith = (isCounted) =>
      total(cB, (row) => Number(isCounted(row) && Number(row.nT) + Number(row.nG) === 8))
    expect(readsWith((row) => row.feature === "'=f1" && row.TC === row.nT && row.GA === '0')).toBe(7)
    expect(readsWith((row) => row.feature === "'=f3" && row.GA === row.nG && row.TC === '0')).toBe(5)
    expect([total(cB, () => 1), truth.length, cB[0].sample]).toEqual([12, 3, 'a,b'])
  })

  test('reads follow synthesis over decay', async () => {
    const { cB } = await simulate({ nfeatures: 2, seqdepth: 700, ksynVect: [2, 3], kdegVect: [0.5, 1] })
    expect(['Gene1', 'Gene2'].map((name) => total(cB, ({ feature }) => Number(feature === name)))).toEqual([
      400, 300,
    ])
  })

  test('the means of the drawn constants cancel, as reads are shared by relative abundance', async () => {
    const request = { nfeatures: 3, seqdepth: 200 }
    expect((await simulate({ ...request, logksynMean: 4, logkdegMean: 1 })).cB).toEqual(
      (await simulate(request)).cB,
    )
  })

  test('drawn constants and fractions follow their laws', async () => {
    const request = {
      nfeatures: 600,
      seqdepth: 60_000,
      readLength: 1,
      logksynSd: 0.3,
      logkdegSd: 0.4,
      alphaMin: 10,
      alphaMax: 10,
    }
    const { cB, truth } = await simulate(request)
    const spread = (values) => {
      const mean = values.reduce((a, b) => a + b) / values.length
      return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length)
    }
    const reads = new Map()
    for (const { feature, n } of cB) reads.set(feature, (reads.get(feature) ?? 0) + Number(n))
    expect(spread([...reads.values()].map(Math.log))).toBeCloseTo(0.5, 1)
    expect(spread(truth.map((row) => Number(row.true_fraction_highTC))) / Math.sqrt(0.25 / 21)).toBeCloseTo(
      1,
      0.7,
    )
  })
})

const labeling = { kind: 'labeling', nfeatures: 2 }

test.each([
  ['STRUCTURE_MISMATCH', { sequence: 'ACGU', structure: '(..).' }],
  [
    'STRUCTURE_INVALID',
    {
      mixture: [
        { structure: '....', share: 1 },
        { structure: '((.)', share: 1 },
      ],
    },
  ],
  ['RANGE_INVALID', { length: 50, correlatedPairs: [{ first: 1, second: 51 }] }],
  ['OPTION_CONFLICT', { sequence: 'ACGU', length: 5 }],
  ['OPTION_CONFLICT', { signal: 'stop', deletionShare: 0.1 }],
  ['OPTION_CONFLICT', { deletionShare: 0.99 }],
  ['RANGE_INVALID', { length: 50, variants: [{ position: 51 }] }],
  ['RANGE_INVALID', { variants: [{ position: 5 }, { position: 5 }] }],
  ['OPTION_CONFLICT', { sequence: 'ACGU', variants: [{ position: 4, base: 'T' }] }],
  ['OPTION_CONFLICT', { forwardPrimerLength: 20 }],
  ['OPTION_CONFLICT', { readLength: 9, randomPrimerLength: 9 }],
  ['OPTION_CONFLICT', { fragments: 'amplicon', randomPrimerLength: 9 }],
  ['OPTION_CONFLICT', { fragments: 'amplicon', tileOverlap: 50 }],
  ['OPTION_CONFLICT', { fragments: 'amplicon', flankLength: 100 }],
  ['OPTION_CONFLICT', { fragments: 'amplicon', tiles: 2, tileOverlap: 199 }],
  ['OPTION_CONFLICT', { fragments: 'amplicon', forwardPrimerLength: 100, reversePrimerLength: 100 }],
  ['OPTION_CONFLICT', { fragments: 'amplicon', signal: 'stop', forwardPrimerLength: 20 }],
  ['OPTION_CONFLICT', { fragments: 'amplicon', signal: 'stop', tiles: 2 }],
  ['OPTION_CONFLICT', { nfeatures: 3 }],
  ['LIMIT_EXCEEDED', { references: 200_000, length: 1000 }],
  ['LIMIT_EXCEEDED', { length: 60_000, readLength: 50_000, reads: 1_000_000 }],
  ['REQUEST_INVALID', { kind: 'labeling' }],
  ['LIMIT_EXCEEDED', { ...labeling, seqdepth: 2e9 }],
  ['OPTION_CONFLICT', { ...labeling, paired: true }],
  ['OPTION_CONFLICT', { ...labeling, readVect: [1] }],
  ['OPTION_CONFLICT', { ...labeling, readVect: [1, 2], seqdepth: 3 }],
  [
    'OPTION_CONFLICT',
    {
      ...labeling,
      fractionsMatrix: [
        [0.5, 0.5],
        [0.5, 0.4],
      ],
    },
  ],
  ['OPTION_CONFLICT', { ...labeling, alphaMin: 7 }],
  ['OPTION_CONFLICT', { ...labeling, phighs: { GA: 0.1 } }],
  ['OPTION_CONFLICT', { ...labeling, populations: ['TC', 'TG'], phighs: 0.6 }],
  ['OPTION_CONFLICT', { ...labeling, populations: ['TC', 'GA'], uCont: 0.8 }],
  ['OPTION_CONFLICT', { ...labeling, gCont: 0.3 }],
  ['OPTION_CONFLICT', { ...labeling, fractionDesign: 'tilac' }],
  ['OPTION_CONFLICT', { ...labeling, fractionDesign: [{ TC: true }, { TC: true }] }],
  ['OPTION_CONFLICT', { ...labeling, fractionDesign: [{ GA: true }] }],
])('%s for %j', async (code, request) => {
  await expect(run('simulate', request)).rejects.toMatchObject({ code })
})
