import { describe, expect, test } from 'vitest'
import { Random } from '../../../src/stats/random.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const table = (...lines) => scratchFile('table.csv', `${lines.join('\n')}\n`).path
const fractions = (request) => run('fractions', { figures: false, ...request })
const codesOf = ({ warnings }) => warnings.map(({ code }) => code)

async function simulateAndFit(simulation, fit) {
  const simulated = await run('simulate', { kind: 'labeling', ...simulation })
  const truth = new Map(simulated.rows('ground-truth.csv').map((row) => [row.feature, row]))
  return { truth, ...(await fractions({ counts: simulated.path('cB.csv'), ...fit })) }
}

describe('simulating and then estimating', () => {
  test.each([
    [['TC'], 'poisson'],
    [['TC'], 'binomial'],
    [['TC', 'GA'], 'poisson'],
    [['TC', 'GA'], 'binomial'],
  ])('recovers the truth, inside about 19 intervals in 20 (%j, %s)', async (populations, model) => {
    const simulation = {
      populations,
      nfeatures: 1000,
      seqdepth: 150_000,
      phighs: 0.07,
      plows: 0.003,
      readLength: 120,
    }
    const { truth, rows, summary } = await simulateAndFit(simulation, { model })
    for (const { pnew, pold } of summary.rates) {
      expect(Math.abs(pnew / 0.07 - 1)).toBeLessThan(0.02)
      expect(Math.abs(pold / 0.003 - 1)).toBeLessThan(0.1)
    }
    const covered = rows('fractions.csv').flatMap((row) =>
      Object.keys(row)
        .filter((column) => column.startsWith('fraction_'))
        .map((column) => {
          const value = Number(truth.get(row.feature)[`true_${column}`])
          return parseFloat(row[`lower_${column}`]) <= value && value <= parseFloat(row[`upper_${column}`])
        }),
    )
    expect(covered.length).toBeGreaterThanOrEqual(1000)
    expect(Math.abs(covered.filter(Boolean).length / covered.length - 0.95)).toBeLessThan(0.022)
    expect(summary.warnings).toEqual([])
  })

  test('a population that is absent gets a fraction near 0, and each label its decay constant', async () => {
    const simulation = {
      nfeatures: 1,
      populations: ['TC', 'GA'],
      seqdepth: 20_000,
      fractionsMatrix: [[0.5, 0, 0.25, 0.25]],
    }
    const samples = table('sample,tl_TC,tl_GA', 'sampleA,4,1')
    const { rows, summary, artifacts } = await simulateAndFit(simulation, { samples, figures: true })
    const [row] = rows('fractions.csv')
    expect(Number(row.fraction_lowTC_highGA)).toBeLessThan(0.01)
    expect(Math.abs(row.kdeg_TC - Math.log(4) / 4)).toBeLessThan(3 * row.se_kdeg_TC)
    expect(Math.abs(row.kdeg_GA - Math.LN2)).toBeLessThan(4 * row.se_kdeg_GA)
    expect(Number(row.half_life_TC)).toBeCloseTo(2, 0)
    expect(artifacts).toEqual(expect.arrayContaining(['mutations-GA-sampleA.svg', 'half-lives-sampleA.svg']))
    expect(summary.warnings).toEqual([])
  })

  test('at great depth the Poisson bias is called out and inside the interval, and the binomial model has none', async () => {
    const simulation = {
      nfeatures: 1,
      seqdepth: 100_000,
      readLength: 40,
      phighs: 0.2,
      fractionsMatrix: [[0.8, 0.2]],
    }
    const poisson = await simulateAndFit(simulation, {})
    expect(codesOf(poisson.summary)).toEqual(['POISSON_BIAS'])
    const [biased] = poisson.rows('fractions.csv')
    expect(Number(biased.fraction_highTC)).not.toBeCloseTo(0.8, 2)
    for (const held of [0.8, Number(biased.fraction_highTC)]) {
      expect(Number(biased.lower_fraction_highTC)).toBeLessThanOrEqual(held)
      expect(Number(biased.upper_fraction_highTC)).toBeGreaterThanOrEqual(held)
    }
    const [row] = (await simulateAndFit(simulation, { model: 'binomial' })).rows('fractions.csv')
    expect(Number(row.fraction_highTC)).toBeCloseTo(0.8, 2)
  })

  test('a sample without label is called out', async () => {
    const { summary } = await simulateAndFit({ nfeatures: 2, phighs: 0.002 })
    expect(codesOf(summary)).toEqual(['WEAK_LABELING', 'CHECK_FAILED'])
  })

  test("the hierarchical fit follows each feature's own pnew", async () => {
    const random = new Random(1)
    const rates = [0.04, 0.05, 0.0625]
    const reads = rates.flatMap((rate, gene) =>
      Array.from({ length: 5000 }, (_, i) => `s,g${gene},${random.binomial(50, i % 2 ? rate : 0.002)},50,1`),
    )
    const { rows, summary } = await fractions({
      counts: table('sample,gene,TC,nT,n', ...reads),
      hierarchical: true,
      model: 'binomial',
    })
    expect(summary.pnewSpread).toBe(0.15)
    rows('fractions.csv').forEach(({ pnew }, gene) =>
      expect(Math.abs(pnew / rates[gene] - 1)).toBeLessThan(0.06),
    )
  })
})

describe('from a small table', () => {
  const header = 'sample,GF,XF,TC,nT,n'
  // With these rates a read has no doubt about it: 30 conversions is new, and none is old.
  const rates = table('sample,pold,pnew', 'a,0.0001,0.3', 'b,0.0001,0.3')
  const lines = [
    'a,g1,g1,30,100,50',
    'a,g1,g1,0,100,50',
    'a,g2,NA,0,100,7',
    'a,__no_feature,,30,100,3',
    'a,g1+g2,g1,0,100,5',
  ]
  const counts = table(header, ...lines)
  const readsOf = async (request) =>
    (await fractions({ counts, rates, ...request }))
      .rows('fractions.csv')
      .map(({ GF, XF, n }) => [GF, XF, n].join(' ').trim())

  test('half of 100 certain reads give logit 0, with the error of a coin and the prior', async () => {
    const { rows } = await fractions({ counts, rates, labelTime: 2 })
    const [row] = rows('fractions.csv')
    const error = (100 / 4 + 1 / 1.7 ** 2) ** -0.5
    const expected = {
      fraction_highTC: 0.5,
      logit_fraction_highTC: 0,
      se_logit_fraction_highTC: error,
      upper_fraction_highTC: 1 / (1 + Math.exp(-1.96 * error)),
      kdeg: Math.LN2 / 2,
      se_kdeg: (0.5 * error) / 2,
      half_life: 2,
    }
    for (const [column, value] of Object.entries(expected))
      expect(Number(row[column]), column).toBeCloseTo(value, 5)
  })

  test('features are chosen, dropped and split as asked', async () => {
    expect(await readsOf({})).toEqual(['g1 g1 100', 'g1+g2 g1 5', 'g2 NA 7'])
    expect(await readsOf({ dropUnassigned: 'any' })).toEqual(['g1 g1 100', 'g1+g2 g1 5'])
    expect(await readsOf({ features: ['xf'] })).toEqual(['g1 105'])
    expect(await readsOf({ features: ['GF'], splitFeatures: ['gf'] })).toEqual(['g1  105', 'g2  12'])
  })

  test("R's row names, another order of rows and a spreadsheet's dialect change nothing", async () => {
    const saved = [`"",${header}`, ...lines.toReversed().map((line, i) => `"${i + 1}",${line}`)]
    const messy = scratchFile('messy.csv', `\uFEFF${saved.join('\r\n').replaceAll(',', ';')}`).path
    const [clean, other] = await Promise.all([counts, messy].map((one) => fractions({ counts: one, rates })))
    expect(other.text('fractions.csv')).toBe(clean.text('fractions.csv'))
  })

  test('unlabelled samples are not fitted, and give pold to the samples of their group', async () => {
    const { rows, summary } = await fractions({
      counts: table(
        header,
        ...lines,
        'b,g1,g1,9,50,1',
        'a0,g1,g1,1,100,1',
        'a0,NA,NA,0,100,3',
        'b0,g1,g1,1,200,1',
      ),
      samples: table('sample,tl,line', 'a,2,x', 'a0,0,x', 'b,2,y', 'b0,0,y'),
      poldFromNolabel: true,
      groupingFactors: ['line'],
      figures: true,
    })
    expect(rows('rates.csv').map(({ sample, pold }) => [sample, pold])).toEqual([
      ['a', '0.0025'],
      ['b', '0.005'],
    ])
    expect(rows('fractions.csv').find(({ sample }) => sample === 'a0')).toMatchObject({
      fraction_highTC: '0',
      logit_fraction_highTC: '-Inf',
      se_logit_fraction_highTC: '0',
      kdeg: '',
    })
    expect(codesOf(summary)).toEqual(['FEW_READS', 'FEW_READS', 'CHECK_FAILED'])
  })

  test("priors and a given pold steer the rates, and a job's rates can be given to the next", async () => {
    const first = await fractions({ counts, pold: { a: 0.001 }, pnewPriorMean: -2, pnewPriorSd: 0.001 })
    expect(first.summary.rates[0]).toMatchObject({
      pold: 0.001,
      pnew: expect.closeTo(1 / (1 + Math.exp(2)), 3),
    })
    const second = await fractions({ counts, rates: first.path('rates.csv') })
    expect(second.text('fractions.csv')).toBe(first.text('fractions.csv'))
  })

  test('a fraction of 0 has no logarithm, so invsoftmax and its error are missing, not 0', async () => {
    const reads = ['a,g,6,0,50,50,40', 'a,g,0,0,50,50,40', 'a,g,1,0,50,50,9', 'a,g,0,1,50,50,1']
    const { rows } = await fractions({
      counts: table('sample,f,TC,GA,nT,nG,n', ...reads),
      fractionDesign: 'tilac',
    })
    const [row] = rows('fractions.csv')
    expect(row).toMatchObject({
      fraction_lowTC_highGA: '0',
      invsoftmax_highTC_lowGA: '',
      se_invsoftmax_highTC_lowGA: '',
    })
    // No error can be below that of tossing a coin for each of the 90 reads.
    expect(Number(row.se_fraction_highTC_lowGA)).toBeGreaterThan(Math.sqrt(0.25 / 90))
  })

  test('one read cannot give errors for four populations, and says so with empty cells', async () => {
    const { rows } = await fractions({ counts: table('sample,f,TC,GA,nT,nG,n', 'a,g,5,0,30,30,1') })
    expect(rows('fractions.csv')[0]).toMatchObject({
      fraction_highTC_lowGA: '1',
      se_fraction_highTC_lowGA: '',
      lower_fraction_highTC_lowGA: '',
    })
  })

  test.each([
    ['REQUEST_INVALID', /"counts"/, { counts: undefined }],
    ['COLUMN_MISSING', /"nT"/, { counts: table('sample,f,TC,n', 'a,g,1,1') }],
    ['COLUMN_MISSING', /feature column/, { counts: table('sample,TC,nT,n', 'a,1,9,1') }],
    ['COLUMN_MISSING', /"GA"/, { populations: ['GA'] }],
    [
      'TABLE_INVALID',
      /line 3.*at most the row's nT, 9/,
      { counts: table(header, 'a,g,g,1,9,1', 'a,g,g,10,9,1') },
    ],
    ['TABLE_INVALID', /"n" holds "-1"/, { counts: table(header, 'a,g,g,1,9,-1') }],
    ['TABLE_INVALID', /label time/, { samples: table('sample,tl', 'a,NA') }],
    ['TABLE_INVALID', /between pold and 1/, { rates: table('sample,pold,pnew', 'a,0.05,0.002') }],
    ['DUPLICATE_NAME', /twice/, { samples: table('sample,tl', 'a,1', 'a,2') }],
    ['SAMPLE_MISSING', /Did you mean "A"/, { samples: table('sample,tl', 'A,1') }],
    ['SAMPLE_MISSING', /"labelTime"/, { labelTime: { b: 1 } }],
    ['INSUFFICIENT_DATA', /time of 0/, { labelTime: 0 }],
    ['INSUFFICIENT_DATA', /no unlabelled sample/, { labelTime: { a: 1 }, poldFromNolabel: true }],
    ['INSUFFICIENT_DATA', /No read is assigned/, { counts: table(header, 'a,NA,NA,1,9,1') }],
    ['INSUFFICIENT_DATA', /has a T/, { counts: table(header, 'a,g,g,0,0,5') }],
    ['OPTION_CONFLICT', /not a feature column/, { features: ['nT'] }],
    ['OPTION_CONFLICT', /"pold" has no effect/, { rates, pold: 0.001 }],
    ['OPTION_CONFLICT', /unlabelled/, { poldFromNolabel: true }],
    ['OPTION_CONFLICT', /"groupingFactors"/, { groupingFactors: ['line'] }],
    [
      'OPTION_CONFLICT',
      /one label/,
      { counts: table('sample,f,TC,GA,nT,nG,n', 'a,g,5,0,30,30,1'), hierarchical: true },
    ],
  ])('%s: %s', async (code, message, request) => {
    await expect(fractions({ counts, ...request })).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    })
  })
})
