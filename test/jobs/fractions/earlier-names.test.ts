import { expect, test } from 'vitest'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const rows = [
  'fed,g,x,0,40,500',
  'fed,g,x,1,40,150',
  'fed,g,y,3,40,300',
  'control,g,x,0,40,90',
  'control,g,x,1,40,10',
]
const counts = scratchFile('cB.csv', `sample,GF,XF,TC,nT,n\n${rows.join('\n')}\n`).path
const sampleTable = scratchFile('samples.csv', 'sample,tl\nfed,3\ncontrol,0\n').path
const rates = scratchFile('rates.csv', 'sample,pold,pnew\nfed,0.002,0.05\n').path
const fractions = (request) => run('fractions', { counts, figures: false, ...request })
const resultOf = async (request) => (await fractions(request)).text('fractions.csv')

test.each([
  ['sampleTable', 'samples', sampleTable, {}],
  ['featureColumns', 'features', ['GF'], {}],
  ['countModel', 'model', 'binomial', {}],
  ['unlabeledRate', 'pold', 0.004, {}],
  ['unlabeledRate', 'pold', { fed: 0.004 }, { sampleTable }],
  ['unlabeledRateFromControls', 'poldFromNolabel', true, { sampleTable }],
  ['labeledRatePriorMean', 'pnewPriorMean', -2, {}],
  ['labeledRatePriorSd', 'pnewPriorSd', 0.01, {}],
  ['unlabeledRatePriorMean', 'poldPriorMean', -5, {}],
  ['unlabeledRatePriorSd', 'poldPriorSd', 0.01, {}],
])('%s does what %s does, and both together are refused', async (name, earlier, value, rest) => {
  const result = await resultOf({ ...rest, [name]: value })
  expect(result).not.toBe(await resultOf(rest))
  expect(await resultOf({ ...rest, [earlier]: value })).toBe(result)
  await expect(fractions({ ...rest, [name]: value, [earlier]: value })).rejects.toMatchObject({
    code: 'OPTION_CONFLICT',
    details: { field: earlier },
  })
})

test.each([
  [{}, { labelTime: { fed: 2, control: 0 }, unlabeledRate: { fed: 0.003 }, splitFeatures: ['xf'] }],
  [{ sampleTable }, { unlabeledRateFromControls: true, hierarchical: true, featureColumns: ['gf'] }],
  [{ sampleTable, rates }, { countModel: 'binomial' }],
])(
  'the options of the summary, with what the table decided, give the same result (%#)',
  async (files, options) => {
    const first = await fractions({ ...files, ...options })
    expect(first.summary.options).toMatchObject({
      populations: ['TC'],
      fractionDesign: [{ TC: true }, { TC: false }],
    })
    const again = await fractions({ ...files, ...first.summary.options })
    expect(again.text('fractions.csv')).toBe(first.text('fractions.csv'))
    expect(again.summary.options).toEqual(first.summary.options)
  },
)

test('the summary can list more than twenty feature columns', async () => {
  const names = Array.from({ length: 25 }, (_, i) => `column${i}`)
  const wide = scratchFile('wide.csv', `sample,${names.join()},TC,nT,n\na,${names.join()},1,30,5\n`).path
  const { summary } = await fractions({ counts: wide })
  const again = await fractions({ counts: wide, ...summary.options })
  expect(again.summary.options.features).toEqual(names)
})

test.each([
  ['labeledRatePriorSd', { rates, labeledRatePriorSd: 1 }],
  ['poldPriorMean', { unlabeledRate: 0.002, poldPriorMean: -5 }],
  ['unlabeledRateFromControls', { sampleTable, unlabeledRate: 0.002, unlabeledRateFromControls: true }],
  ['labelTime', { sampleTable, labelTime: 1 }],
  ['trimEnds', { trimEnds: 0 }],
  ['counting', { counting: {} }],
])('%s is refused where it has no effect, by the name that was given', async (field, request) => {
  await expect(fractions(request)).rejects.toMatchObject({ code: 'OPTION_CONFLICT', details: { field } })
})
