import { readFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { parse } from 'csv-parse/sync'
import { expect, it } from 'vitest'
import { featureProblem } from '../../../src/analysis/modifications/models/features.js'
import { predictForest } from '../../../src/analysis/modifications/models/forest.js'
import { readForestTable } from '../../../src/formats/models/forest-table.js'
import { madeUpFasta } from '../../support/made-up-bam.js'
import { columnOf, tableOf } from '../../support/made-up-transcripts.js'
import { python } from '../../support/python.js'
import { describeWithData, referenceData } from '../../support/reference-data.js'
import { run } from '../../support/run.js'
import { fileIdOf, startService } from '../../support/service.js'

const path = (name) => referenceData('yeast-mods', name)
const rowsOf = (name) => {
  const bytes = readFileSync(path(name))
  return parse(name.endsWith('.gz') ? gunzipSync(bytes) : bytes, { columns: true })
}
const keyOf = (row) =>
  [
    row.sample === 'sample' ? '' : (row.sample ?? ''),
    row.transcript,
    row.pos ?? row.transcript_position,
  ].join()

/** The same rows, with the same text, and numbers within 1e-9. */
function expectRows(actual, expected, key = keyOf) {
  expect(expected.length).toBeGreaterThan(0)
  expect(actual.map(key).sort()).toEqual(expected.map(key).sort())
  const byKey = new Map(actual.map((row) => [key(row), row]))
  const differences = expected.flatMap(({ pos: _, ...row }, i) => {
    const ours = byKey.get(key(expected[i]))
    const isEqual = ([column, value]) =>
      value === ours[column] || Math.abs(parseFloat(value) - parseFloat(ours[column])) <= 1e-9
    return Object.entries(row)
      .filter((cell) => !isEqual(cell))
      .map(([column, value]) => [key(ours), column, value, ours[column]])
  })
  expect(differences.slice(0, 5)).toEqual([])
}

const DETECTORS = [
  ['inosine', 'strains.fa', 'strains.counts.csv.gz', 'inosine.scores.csv.gz', 'inosine.calls.csv'],
  [
    'alkanilineseq',
    'strains.fa',
    'strains.counts.csv.gz',
    'alkaniline.scores.csv.gz',
    'alkaniline.calls.csv',
  ],
  ['ribomethseq', 'ribometh.fa', 'ribometh.counts.csv', 'ribometh.scores.csv', 'ribometh.calls.csv'],
]
const ml = {
  reference: path('ml.fa'),
  counts: path('ml.counts.csv.gz'),
  sites: path('ml.known_D.csv'),
  figures: false,
}

describeWithData("RNAmodR's results", () => {
  it('are matched by each detector through the HTTP API, where a model passes from one job to the next', async () => {
    const service = await startService()
    const upload = (name) => service.upload(path(name))
    const table = async (job, name) => parse(await service.artifact(job, name), { columns: true })
    for (const [detector, fasta, counts, scores, calls] of DETECTORS) {
      const job = await service.run('detect', {
        detector,
        reference: await upload(fasta),
        counts: await upload(counts),
      })
      expectRows(await table(job, 'scores.csv'), rowsOf(scores))
      expectRows(await table(job, 'calls.csv'), rowsOf(calls))
      expect((await service.summary(job)).warnings).toEqual([])
    }

    const data = {
      reference: await upload('ml.fa'),
      counts: await upload('ml.counts.csv.gz'),
      figures: false,
    }
    const imported = await service.run('detect', { ...data, model: await upload('ml.forest.csv.gz') })
    expect((await table(imported, 'calls.csv')).map(keyOf)).toEqual(rowsOf('ml.calls.csv').map(keyOf))

    const trained = await service.run('train', {
      ...data,
      sites: await upload('ml.known_D.csv'),
      forest: { trees: 100 },
    })
    const model = fileIdOf(trained, 'model.json')
    const called = new Set(
      (await table(await service.run('detect', { ...data, model }), 'calls.csv')).map(keyOf),
    )
    expect(rowsOf('ml.known_D.csv').filter((site) => called.has(keyOf(site))).length).toBeGreaterThanOrEqual(
      48,
    )

    const unfit = {
      model,
      reference: await upload('ribometh.fa'),
      counts: await upload('ribometh.counts.csv'),
    }
    expect((await service.wait(await service.submit('detect', unfit))).error.code).toBe('MODEL_INVALID')
    const sites = await service.upload(tableOf('sites.csv', [{ transcript: 'RDN58-1', pos: 999, mod: 'D' }]))
    const refusal = await service.call('POST', '/v1/jobs/train', { json: { ...data, sites } })
    expect([refusal.status, refusal.body.code]).toEqual([422, 'SITE_INVALID'])
  }, 300_000)

  it('are matched in all eight data types', async () => {
    const stored = rowsOf('datatypes.csv')
    const pieces = {}
    for (const row of stored) (pieces[row.transcript] ??= new Map()).set(+row.pos, row.base)
    const expected = stored.map((row) => ({
      ...row,
      pos: row.pos - Math.min(...pieces[row.transcript].keys()) + 1,
    }))
    const reference = madeUpFasta(
      Object.fromEntries(Object.entries(pieces).map(([name, bases]) => [name, [...bases.values()].join('')])),
    )
    const counts = tableOf(
      'counts.csv',
      expected.map(({ end, protected_end, end5_tx, end5_ol, end3_tx, end3_ol, ...raw }) => raw),
    )
    const job = await run('detect', { reference: reference.path, counts, figures: false })
    expectRows(job.rows('counts.csv'), expected, (row) => keyOf(row) + `,${row.replicate}`)
  })

  it("are matched in the model's features and scores", async () => {
    const stored = rowsOf('ml.features.csv.gz')
    const job = await run('detect', { ...ml, model: path('ml.forest.csv.gz') })
    const ours = job.rows('scores.csv')
    // Within two positions of an end, RNAmodR's neighbours come from the adjacent transcript.
    const isInner = (row, i) =>
      stored[i - 2]?.transcript === row.transcript && stored[i + 2]?.transcript === row.transcript
    const own = ([name]) => !/_[mp]\d$|^score$/.test(name)
    expectRows(
      ours,
      stored.map(({ score, ...row }, i) =>
        isInner(row, i) ? row : Object.fromEntries(Object.entries(row).filter(own)),
      ),
    )
    const gaps = stored.flatMap((row, i) => (isInner(row, i) ? [Math.abs(row.score - ours[i].score)] : []))
    expect(Math.max(...gaps)).toBeLessThan(0.02)

    const { features, trees } = await readForestTable(
      { name: 'forest', path: path('ml.forest.csv.gz') },
      featureProblem,
    )
    const scores = predictForest(
      trees,
      features.map((name) => Float64Array.from(columnOf(stored, name))),
    )
    expect(Math.max(...stored.map((row, i) => Math.abs(row.score - scores[i])))).toBeLessThan(1e-9)
  })

  it('give the ROC figures of scikit-learn, and an HDF5 file that h5py reads', async () => {
    const job = await run('detect', { ...ml, model: path('ml.forest.csv.gz'), evaluation: { bases: 'U' } })
    const theirs = python(
      `import h5py, numpy
from sklearn.metrics import roc_auc_score, average_precision_score
f = h5py.File(data)
scores = f['scores/score'][0]
labels = numpy.zeros(len(scores)); labels[f['sites/cell'][:]] = 1
u = f['sequences'][:] == ord('U')
result = [roc_auc_score(labels[u], scores[u]), average_precision_score(labels[u], scores[u]), scores, f['positions'][:], f['transcripts'][:].tolist(), f['offsets'][-1]]`,
      job.path('scores.h5'),
    )
    const [{ auc, averagePrecision }] = job.summary.evaluation
    const rows = job.rows('scores.csv')
    expect(auc).toBeCloseTo(theirs[0], 12)
    expect(averagePrecision).toBeCloseTo(theirs[1], 12)
    expect(theirs.slice(2)).toEqual([
      columnOf(rows, 'score'),
      columnOf(rows, 'position'),
      [...new Set(rows.map((row) => row.transcript))],
      rows.length,
    ])
    expect(auc).toBeCloseTo(0.998788, 4)
    expect(averagePrecision).toBeCloseTo(0.935997, 2)
  })
})

describeWithData('a model of dihydrouridine', () => {
  const train = async (request) => (await run('train', { ...ml, ...request })).summary

  it('does as well as ranger on every U', async () => {
    const { crossValidation } = await train({})
    expect(crossValidation).toMatchObject({ positives: 62, negatives: 4178 })
    expect(crossValidation.averagePrecision).toBeGreaterThanOrEqual(0.72)
  })

  it("does as ranger does on the example's 158 rows", async () => {
    const { training, crossValidation } = await train({ background: 'downstream' })
    expect(training).toMatchObject({ positives: 62, negatives: 96 })
    expect(training.outOfBagError).toBeCloseTo(0.06, 1.7)
    expect(crossValidation.auc).toBeCloseTo(0.974, 2)
    expect(crossValidation.averagePrecision).toBeGreaterThan(0.52)
    expect(crossValidation.averagePrecision).toBeLessThan(0.572)
  })
})
