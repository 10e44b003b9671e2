import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { run } from '../../support/run.js'

const labeling = { kind: 'labeling', featureCount: 2, readLength: 20 }
const probing = { reads: 20, length: 30 }

async function filesOf(request) {
  const { artifacts, path } = await run('simulate', request)
  const names = artifacts.filter((name) => name !== 'summary.json')
  return Object.fromEntries(names.map((name) => [name, readFileSync(path(name), 'latin1')]))
}

test.each([
  ['featureCount', 'nfeatures', 3, labeling],
  ['reads', 'seqdepth', 300, labeling],
  ['readsPerFeature', 'readVect', [100, 7], labeling],
  ['synthesisConstants', 'ksynVect', [1, 9], labeling],
  ['decayConstants', 'kdegVect', [1, 9], labeling],
  ['logSynthesisSd', 'logksynSd', 2, labeling],
  ['logDecaySd', 'logkdegSd', 2, labeling],
  ['labeledRate', 'phighs', 0.2, labeling],
  ['unlabeledRate', 'plows', { TC: 0.01 }, labeling],
  ['withUntreated', 'untreated', false, probing],
  ['withDenatured', 'denatured', true, probing],
])('%s does what %s does, and both together are refused', async (name, earlier, value, usual) => {
  const { [name]: _, ...rest } = usual
  const files = await filesOf({ ...rest, [name]: value })
  expect(files).not.toEqual(await filesOf(usual))
  expect(await filesOf({ ...rest, [earlier]: value })).toEqual(files)
  await expect(run('simulate', { ...rest, [name]: value, [earlier]: value })).rejects.toMatchObject({
    code: 'OPTION_CONFLICT',
    details: { field: earlier },
  })
})

test.each([
  ['logSynthesisMean', 'logksynMean'],
  ['logDecayMean', 'logkdegMean'],
])('%s, which changes no read, is listed as %s under either name', async (name, earlier) => {
  for (const given of [name, earlier]) {
    const { summary } = await run('simulate', { ...labeling, [given]: 1.5 })
    expect(summary.options[earlier]).toBe(1.5)
  }
})

test('a list of reads gives each feature its own', async () => {
  const { rows } = await run('simulate', { ...labeling, readsPerFeature: [100, 7] })
  const reads = { Gene1: 0, Gene2: 0 }
  for (const { feature, n } of rows('cB.csv')) reads[feature] += Number(n)
  expect(reads).toEqual({ Gene1: 100, Gene2: 7 })
})

test.each([
  { ...probing, signal: 'stop', fragments: 'amplicon' },
  { ...probing, paired: true, readLength: 10, mixture: [{ share: 3 }, { share: 7 }, { share: 1.1 }] },
  { reads: 5, sequence: 'GAAACUU', structure: '(...)..', signal: 'both', withDenatured: true },
  {
    ...labeling,
    readsPerFeature: [40, 0],
    populations: ['GA', 'TC'],
    fractionDesign: 'tilac',
    labeledRate: { GA: 0.3 },
  },
  {
    ...labeling,
    decayConstants: [1, 2],
    fractionsMatrix: [
      [0.333, 0.666],
      [1, 0],
    ],
  },
  { ...labeling, uCont: 0.4, aCont: 0.3, gCont: 0.2, cCont: 0.1 },
])('the options of the summary give the same files (%j)', async (request) => {
  const { summary } = await run('simulate', request)
  expect(await filesOf(summary.options)).toEqual(await filesOf(request))
})

test.each([
  ['OPTION_CONFLICT', { seqdepth: 10 }],
  ['OPTION_CONFLICT', { readVect: [10] }],
  ['REQUEST_INVALID', { reads: null }],
  ['OPTION_CONFLICT', { ...labeling, reads: 3, readsPerFeature: [1, 2] }],
  ['REQUEST_INVALID', { reads: 100_000_001 }],
  ['REQUEST_INVALID', { ...labeling, seqdepth: [1, 2] }],
  ['REQUEST_INVALID', { ...labeling, readVect: 2 }],
  ['OPTION_CONFLICT', { ...labeling, readsPerFeature: [1, 2, 3] }],
  ['OPTION_CONFLICT', { ...labeling, readsPerFeature: [1, 2], logDecaySd: 1 }],
  ['OPTION_CONFLICT', { ...labeling, untreated: true }],
])('%s for %j', async (code, request) => {
  await expect(run('simulate', request)).rejects.toMatchObject({ code })
})
