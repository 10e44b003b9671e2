import { readFileSync } from 'node:fs'
import { beforeAll, describe, expect, it } from 'vitest'
import { logisticOnnx } from '../../support/made-up-onnx.js'
import { columnOf, madeUpGff, plantedStops, tableOf } from '../../support/made-up-transcripts.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const [known, fresh] = [plantedStops(1), plantedStops(2)]
const small = { forest: { trees: 30 } }
const train = (request = small) =>
  run('train', { ...known.files, sites: known.sitesFile, figures: false, ...request })
const detect = (model, request = {}) =>
  run('detect', { detector: 'model', ...fresh.files, model, figures: false, ...request })
const keyOf = (row) => `${row.transcript}:${row.pos ?? row.transcript_position}`
const codesOf = ({ summary }) => summary.warnings.map(({ code }) => code)

let forest
beforeAll(async () => void (forest = await train({ ...small, figures: true })))

describe('training', () => {
  it.each([
    ['forest', { forest: { trees: 100 } }],
    [
      'network',
      { algorithm: 'network', features: ['arrest', 'code', 'coverage'], network: { learningRate: 0.01 } },
    ],
  ])('gives a %s that finds planted sites in other data', async (_, request) => {
    const trained = await train(request)
    expect(trained.summary.crossValidation.averagePrecision).toBeGreaterThan(0.98)
    const job = await detect(trained.path('model.json'))
    expect(job.summary.options.settings).toMatchObject({
      minScore: trained.summary.threshold.minScore,
      mod: 'D',
      bases: 'U',
    })
    const [called, planted] = [job.rows('calls.csv').map(keyOf), fresh.sites.map(keyOf)]
    expect(called.filter((key) => !planted.includes(key))).toEqual([])
    expect(called.length).toBeGreaterThan(0.85 * planted.length)
  })

  it('is repeatable by seed', async () => {
    expect((await train()).text('model.json')).toBe(forest.text('model.json'))
    expect(JSON.parse((await train({ ...small, seed: 2 })).text('model.json')).trees).not.toEqual(
      JSON.parse(forest.text('model.json')).trees,
    )
  })

  it('writes the training table and a report', () => {
    const rows = forest.rows('training.csv')
    expect(rows.map(keyOf)).toEqual(known.counts.filter(({ base }) => base === 'U').map(keyOf))
    expect(rows.filter(({ label }) => label === '1').map(keyOf)).toEqual(known.sites.map(keyOf))
    expect(forest.artifacts).toEqual(
      expect.arrayContaining(['roc-held-out.svg', 'precision-recall-held-out.svg', 'threshold.svg']),
    )
    expect(codesOf(forest)).toEqual([])
  })

  it('cannot learn random labels, because whole transcripts are held out', async () => {
    const sites = tableOf(
      'random.csv',
      known.counts
        .filter(({ base }) => base === 'U')
        .filter((_, i) => (i * 7919) % 11 < 2)
        .map(({ transcript, pos }) => ({ transcript, pos })),
    )
    const trained = await train({ ...small, sites, mod: 'Y' })
    expect(trained.summary.crossValidation.auc).toBeLessThan(0.65)
    const onItsOwnData = await detect(trained.path('model.json'), {
      ...known.files,
      sites,
      evaluation: { bases: 'U' },
    })
    expect(onItsOwnData.summary.evaluation[0].auc).toBeGreaterThan(0.95)

    const held = trained.rows('held-out.csv').filter(({ callable }) => callable === 'true')
    const f1At = (cut) => {
      const calls = held.filter(({ score }) => +score >= cut)
      return (
        (2 * calls.filter(({ label }) => label === '1').length) /
        (calls.length + held.filter(({ label }) => label === '1').length)
      )
    }
    expect(f1At(trained.summary.threshold.minScore)).toBe(Math.max(...columnOf(held, 'score').map(f1At)))
    const { threshold } = (await train({ ...small, sites, mod: 'Y', minPrecision: 0.2 })).summary
    expect(threshold.chosenBy).toBe('minPrecision')
    expect(threshold.heldOut.precision).toBeGreaterThanOrEqual(0.2)
  })

  it('deals transcripts to folds in turn, keeping groups and isoforms together', async () => {
    const foldsOf = (job) =>
      [
        ...new Map(job.rows('held-out.csv').map(({ transcript, fold }) => [transcript, +fold])).values(),
      ].slice(0, 7)
    expect(foldsOf(forest)).toEqual([1, 2, 3, 4, 5, 1, 2])
    const groups = tableOf(
      'groups.csv',
      ['t1', 't3'].map((transcript) => ({ transcript, group: 'Ala' })),
    )
    expect(foldsOf(await train({ ...small, groups, folds: 3 }))).toEqual([1, 2, 1, 3, 1, 2, 3])

    const whole = (name, chromosome = name) => ({ name, chromosome, strand: '+', exons: [[1, 60]] })
    const annotation = madeUpGff([
      whole('copy', 't2'),
      ...Array.from({ length: 20 }, (_, i) => whole(`t${i + 1}`)),
    ])
    const copy = known.counts
      .filter(({ transcript }) => transcript === 't2')
      .map((row) => ({ ...row, transcript: 'copy' }))
    const job = await train({
      ...small,
      annotation,
      counts: tableOf('counts.csv', [...known.counts, ...copy]),
    })
    expect(foldsOf(job)).toEqual([1, 2, 1, 3, 4, 5, 1])
    const sitesOnCopy = known.sites
      .filter(({ transcript }) => transcript === 't2')
      .map(({ pos }) => `copy:${pos}`)
    expect(sitesOnCopy).not.toEqual([])
    expect(
      job
        .rows('training.csv')
        .map(keyOf)
        .filter((key) => sitesOnCopy.includes(key)),
    ).toEqual([])
  })

  it('trains again with added negatives, which lowers their scores', async () => {
    const first = await train({ ...small, background: 'downstream' })
    const falseCalls = known.sites.filter((_, i) => i % 2 === 0)
    const sites = tableOf(
      'sites.csv',
      known.sites.filter((site) => !falseCalls.includes(site)),
    )
    const second = await train({
      ...small,
      background: 'downstream',
      sites,
      negatives: tableOf('false.csv', falseCalls),
      negativeWeight: 3,
    })
    const keys = falseCalls.map(keyOf)
    expect(
      second
        .rows('training.csv')
        .filter((row) => row.weight === '3' && row.label === '0')
        .map(keyOf),
    ).toEqual(keys)
    const highest = async (trained) => {
      const rows = (await detect(trained.path('model.json'), known.files)).rows('scores.csv')
      return Math.max(
        ...columnOf(
          rows.filter((row) => keys.includes(keyOf(row))),
          'score',
        ),
      )
    }
    expect(await highest(first)).toBeGreaterThan(0.8)
    expect(await highest(second)).toBeLessThan(0.4)
  })

  it('refines by adding its own false calls', async () => {
    const request = {
      ...small,
      background: 'downstream',
      sites: tableOf(
        'half.csv',
        known.sites.filter((_, i) => i % 2 === 0),
      ),
    }
    const [before, after] = [await train(request), await train({ ...request, refinement: { minScore: 0.6 } })]
    const scores = (
      await detect(before.path('model.json'), { ...known.files, settings: { minScore: 0.6 } })
    ).rows('calls.csv')
    const expected = new Set([...before.rows('training.csv'), ...scores].map(keyOf))
    expect(expected.size).toBeGreaterThan(before.rows('training.csv').length)
    expect(new Set(after.rows('training.csv').map(keyOf))).toEqual(expected)
    expect(after.summary.warnings).toEqual([])
    expect((await train({ ...small, refinement: {} })).summary.warnings).toMatchObject([
      { code: 'NOTHING_TO_REFINE', message: expect.stringContaining('"background"') },
    ])
  })

  it('caps the background but judges every position', async () => {
    const { summary } = await train({ ...small, maxBackground: 40 })
    expect(summary.training.negatives).toBe(40)
    expect(summary.crossValidation.negatives).toBe(forest.summary.training.negatives)
  })

  it('says so when nothing can be held out', async () => {
    const job = await train({ ...small, sites: tableOf('one.csv', known.sites.slice(0, 1)), figures: true })
    expect(job.summary).toMatchObject({
      crossValidation: null,
      threshold: { minScore: 0.5, chosenBy: 'default' },
    })
    expect(codesOf(job)).toEqual(['THRESHOLD_NOT_VALIDATED'])
  })

  it.each([
    [{ sites: tableOf('s.csv', [{ transcript: 't1', pos: 61, mod: 'D' }]) }, 'SITE_INVALID', /outside "t1"/],
    [
      {
        sites: tableOf(
          's.csv',
          known.sites.map((site) => ({ ...site, pos: site.pos + 1 })),
        ),
      },
      'SITE_INVALID',
      /count from 1/,
    ],
    [
      {
        sites: tableOf(
          's.csv',
          known.sites.map(({ transcript, pos }) => ({ transcript, pos })),
        ),
      },
      'SITE_INVALID',
      /Say in "mod"/,
    ],
    [{ negatives: known.sitesFile }, 'SITE_INVALID', /Remove it from one/],
    [{ features: ['arest'] }, 'MODEL_INVALID', /Did you mean "arrest"/],
    [{ features: ['end5_ol'] }, 'COLUMN_MISSING', /lacks "end5"/],
    [{ background: 'none' }, 'INSUFFICIENT_DATA', /no negative/],
    [{ network: {} }, 'OPTION_CONFLICT', /no effect/],
  ])('refuses a faulty request: %#', async (request, code, message) => {
    await expect(train(request)).rejects.toMatchObject({ code, message: expect.stringMatching(message) })
  })
})

describe('models in detect', () => {
  const stump = (name, cut, high) =>
    scratchFile(name, `tree,node,feature,value,left,right\n1,0,arrest,${cut},1,2\n1,1,,0,,\n1,2,,${high},,\n`)
      .path
  const changed = (change) => {
    const model = JSON.parse(forest.text('model.json'))
    change(model)
    return scratchFile('model.json', JSON.stringify(model)).path
  }

  it('takes a forest as a table, and combines a set or keeps it apart', async () => {
    const set = [stump('strict.csv', 0.25, 1), stump('loose.csv', 0, 0.5)]
    const rows = (await detect(set, { settings: { minScore: 0.75 } })).rows('scores.csv')
    const arrest = columnOf(rows, 'arrest')
    expect(columnOf(rows, 'score_loose')).toEqual(arrest.map((value) => (value > 0 ? 0.5 : 0)))
    expect(columnOf(rows, 'score')).toEqual(
      arrest.map((value) => (value > 0.25 ? 0.75 : value > 0 ? 0.25 : 0)),
    )
    const lowest = await detect(set, { settings: { combine: 'min' } })
    expect(columnOf(lowest.rows('scores.csv'), 'score')).toEqual(
      arrest.map((value) => (value > 0.25 ? 0.5 : 0)),
    )
    expect(codesOf(lowest)).toEqual(['THRESHOLD_NOT_VALIDATED'])
    const { summary } = await detect(set, { settings: { combine: 'separate' }, sites: fresh.sitesFile })
    expect(summary.calls.map(({ sample, calls }) => [sample, calls])).toEqual([
      ['sample (strict)', fresh.sites.length],
      ['sample (loose)', 0],
    ])
    expect(summary.evaluation[0].auc).toBe(1)
    expect(summary.meanEvaluation).toHaveLength(1)
  })

  it('gives no score where a feature is missing', async () => {
    const counts = tableOf(
      'counts.csv',
      fresh.counts.map((row, i) => (i === 10 ? { ...row, coverage: '' } : row)),
    )
    const job = await detect(stump('stump.csv', 0.25, 1), { counts })
    expect(
      job
        .rows('scores.csv')
        .filter(({ score }) => score === '')
        .map(keyOf),
    ).toEqual(['t1:10', 't1:11'])
    expect(codesOf(job)).toEqual(['SCORES_MISSING'])
  })

  it('runs an ONNX network on rows or windows', async () => {
    const window = logisticOnnx([0, 0, 40, 0.5, 1, 0], -10, ['rows', 3, 2])
    const job = await detect(window, {
      settings: { features: ['arrest', 'code'], flanking: 1, minScore: 0.9 },
    })
    for (const row of job.rows('scores.csv')) {
      expect(+row.score).toBeCloseTo(
        1 / (1 + Math.exp(10 - 40 * row.arrest - 0.5 * row.code - row.arrest_p1)),
        5,
      )
    }
    expect(job.rows('calls.csv').map(keyOf)).toEqual(fresh.sites.map(keyOf))
    const oneAtATime = await detect(logisticOnnx([40], -10, [1, 1]), { settings: { features: ['arrest'] } })
    expect(oneAtATime.rows('calls.csv').map(keyOf)).toEqual(fresh.sites.map(keyOf))
    await expect(detect(window)).rejects.toThrow(
      /takes 6 values for each position, but there are 16 features/,
    )
    await expect(
      detect(scratchFile('cut.onnx', readFileSync(window).subarray(0, 60)).path),
    ).rejects.toMatchObject({ code: 'MODEL_INVALID' })
  })

  it.each([
    [(model) => (model.features[0] = 'signal'), /"signal" is not a feature/],
    [(model) => (model.features[0] = 'end3'), /The model needs end3 data, but "counts.csv" lacks "end3"/],
    [(model) => model.features.splice(2), /uses feature number \d+, but 2 are named/],
    [(model) => (model.trees[0].left[0] = 0), /tree 1 has children of node 0/],
    [(model) => (model.trees[0].value[0] = 'process.exit()'), /at \/trees\/0\/value\/0, expected number/],
    [(model) => (model.formatVersion = 2), /format version "2"/],
    [(model) => delete model.format, /is not a model/],
  ])('refuses a model that does not fit: %#', async (change, message) => {
    await expect(detect(changed(change))).rejects.toMatchObject({
      code: 'MODEL_INVALID',
      message: expect.stringMatching(message),
    })
  })

  it('warns when the counts are made otherwise than in training', async () => {
    expect(codesOf(await detect(forest.path('model.json'), { settings: { maxDepth: 50 } }))).toEqual([
      'MODEL_COUNTED_DIFFERENTLY',
    ])
  })
})
