import { expect, it } from 'vitest'
import { madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { plantedStops, tableOf } from '../../support/made-up-transcripts.js'
import { run } from '../../support/run.js'

const planted = plantedStops(1, 6)
const small = { forest: { trees: 3 }, figures: false }
const train = (request) => run('train', { ...planted.files, sites: planted.sitesFile, ...small, ...request })

it('takes maxBackground for maxBackgroundRows, but not both', async () => {
  const job = await train({ maxBackgroundRows: 20 })
  expect(job.summary.training.negatives).toBe(20)
  expect((await train({ maxBackground: 20 })).text('model.json')).toBe(job.text('model.json'))
  for (const request of [{ maxBackground: 20 }, { background: 'none' }]) {
    await expect(train({ maxBackgroundRows: 20, ...request })).rejects.toMatchObject({
      code: 'OPTION_CONFLICT',
    })
  }
})

it('takes settings.minCoverage for settings.minDepth, but not both', async () => {
  const model = (await train({ settings: { minDepth: 150 } })).text('model.json')
  expect(JSON.parse(model).minCoverage).toBe(150)
  expect((await train({ settings: { minCoverage: 150 } })).text('model.json')).toBe(model)
  await expect(train({ settings: { minDepth: 1, minCoverage: 1 } })).rejects.toMatchObject({
    code: 'OPTION_CONFLICT',
  })
})

it.each([
  [
    { mask: [{ reference: 't1' }, { reference: 't2', start: 31 }] },
    (name, pos) => name !== 't1' && (name !== 't2' || pos < 31),
  ],
  [
    { regions: [{ reference: 't1' }, { reference: 't2', start: 31 }] },
    (name, pos) => name === 't1' || (name === 't2' && pos >= 31),
  ],
])('trains on the positions that %j leaves', async (request, isKept) => {
  const expected = planted.counts
    .filter(({ transcript, pos, base }) => base === 'U' && isKept(transcript, pos))
    .map(({ transcript, pos }) => `${transcript}:${pos}`)
  const rows = (await train(request)).rows('training.csv')
  expect(rows.map((row) => `${row.transcript}:${row.transcript_position}`)).toEqual(expected)
})

it('records the read filters in the model, and detect warns of each that differs', async () => {
  const references = { rna: 'ACGTACGTACGT' }
  const reads = {
    reference: madeUpFasta(references).path,
    samples: [{ name: 's', treated: [madeUpBam(references, [{ cigar: '12M' }]).path] }],
    figures: false,
  }
  const counting = { minMapq: 20, duplicates: false }
  const sites = tableOf('sites.csv', [{ transcript: 'rna', pos: 4, mod: 'D' }])
  const trained = await run('train', { ...reads, ...small, sites, counting })
  expect(JSON.parse(trained.text('model.json'))).toMatchObject({
    counting: { minQuality: 20 },
    otherFilters: { duplicates: false },
  })
  const warningsWith = async (filters) => {
    const { summary } = await run('detect', {
      ...reads,
      model: trained.path('model.json'),
      counting: filters,
    })
    return summary.warnings.map(({ message }) => message)
  }
  const tooShallow = expect.stringContaining('deep enough')
  expect(await warningsWith(counting)).toEqual([tooShallow])
  expect(await warningsWith({ mates: 'separate' })).toEqual([
    '"model.json" was trained with counting.minMapq 20, and this job has 5.',
    '"model.json" was trained with counting.duplicates false, and this job has true.',
    '"model.json" was trained with counting.mates "merge", and this job has "separate".',
    tooShallow,
  ])
})
