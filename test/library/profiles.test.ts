import { beforeAll, describe, expect, test } from 'vitest'
import {
  compareCounts,
  compareReactivities,
  computeReactivity,
  correctPcrBias,
  fitProbnorm,
  InputError,
  normalizeReactivity,
  runJob,
  scoreStructure,
} from '../../src/index.js'
import { Random } from '../../src/stats/random.js'
import { madeUpFasta } from '../support/made-up-bam.js'
import { run } from '../support/run.js'
import { scratchDir, scratchFile } from '../support/scratch.js'
import { columnOf, csvFile, expectClose } from './support.js'

const random = new Random(1)
const sequence = 'GGCAUCAGUC'.repeat(12)
const structure = '((((((..........))))))........'.repeat(4)
const reference = madeUpFasta({ rna: sequence }).path

function madeUpCounts(rateAt) {
  const depth = Array.from(sequence, (_, at) => (at === 7 ? 8 : 4000 + 10 * at))
  return {
    events: depth.map((reads, at) => Math.round(reads * rateAt(at) * (0.5 + random.uniform()))),
    depth,
  }
}
const probed = () => madeUpCounts((at) => (structure[at] === '.' ? 0.03 : 0.012))
const treated = probed()
const untreated = madeUpCounts((at) => (at === 20 ? 0.2 : 0.004))
const denatured = madeUpCounts(() => 0.03)

/** Its stops and its mutations are the same counts. */
const pileup = ({ events, depth }, name = 'pileup') =>
  csvFile(`${name}.csv`, {
    ChrID: depth.map(() => 'rna'),
    Strand: depth.map(() => '+'),
    Position: depth.map((_, at) => at + 1),
    RefBase: sequence.replaceAll('U', 'T').split(''),
    StopCount: events,
    MutationCount: events,
    Depth: depth,
    InsertionCount: depth.map(() => 0),
    DeletionCount: depth.map(() => 0),
    ...Object.fromEntries(['A', 'C', 'G', 'T'].map((base) => [`Base${base}`, depth.map(() => 0)])),
    StopDepth: depth,
  })

const profileJob = (samples, options = {}) =>
  run('profile', {
    reference,
    ...Object.fromEntries(Object.entries(samples).map(([name, counts]) => [name, [pileup(counts)]])),
    figures: false,
    ...options,
  })

describe('computeReactivity', () => {
  test('subtracts rates, with binomial errors', async () => {
    const result = await computeReactivity(
      {
        sequence: 'ACG',
        treated: { events: [30, 10, 1], depth: [1000, 1000, 5] },
        untreated: { events: Uint8Array.of(10, 10, 0), depth: [1000, 2000, 5] },
      },
      { normalization: { method: 'raw' } },
    )
    expectClose(result.reactivity, [0.02, 0.005, NaN])
    expect(result.error[0]).toBeCloseTo(Math.sqrt((0.03 * 0.97 + 0.01 * 0.99) / 1000), 9)
    expect(result.warnings.map(({ code }) => code)).not.toContain('HIGH_BACKGROUND_MASKED')
  })

  test.each([
    [{ treated, untreated }, {}],
    [{ treated, untreated, denatured }, { preset: 'dms-map' }],
    [{ treated }, { preset: 'cmuts', reactivity: { blank3p: 4 } }],
    [{ treated, untreated }, { reactivity: { method: 'kfactor', kPredictionMethod: 'distribution' } }],
    [
      { treated, untreated },
      { preset: 'rt-stop', reactivity: { method: 'probnorm', maxBackground: null } },
    ],
  ])('gives what the profile job gives: %#', async (samples, options) => {
    const job = await profileJob(samples, options)
    const result = await computeReactivity({ sequence, ...samples }, options)
    const rows = job.rows('reactivity.csv')
    expectClose(result.reactivity, columnOf(rows, 'reactivity'))
    if (result.error) expectClose(result.error, columnOf(rows, 'error'))
    expect(result.factor).toBe(job.summary.references[0].factor ?? NaN)
    expect(result.warnings.map(({ code }) => code)).toEqual(job.summary.warnings.map(({ code }) => code))
  })

  test('takes an undefined option for an absent one', async () => {
    const result = await computeReactivity({ sequence, treated }, { reactivity: { minDepth: undefined } })
    expect(result).toEqual(await computeReactivity({ sequence, treated }))
  })
})

describe('on a profile', () => {
  let raw, file
  beforeAll(async () => {
    const options = { normalization: { method: 'raw' } }
    raw = await computeReactivity({ sequence, treated, untreated }, options)
    file = (await profileJob({ treated, untreated }, options)).path('reactivity.h5')
  })

  test.each([
    { normalization: { method: 'boxplot' } },
    { normalization: { method: 'ubr', clipLow: 0 } },
    { reactivity: { bases: 'AC' }, normalization: { method: 'sm-dms' } },
  ])('normalizeReactivity gives what the normalize job gives: %j', async (options) => {
    const before = structuredClone(raw)
    const job = await run('normalize', { profile: file, figures: false, ...options })
    expectClose(
      normalizeReactivity(raw, options).reactivity,
      columnOf(job.rows('reactivity.csv'), 'reactivity'),
    )
    expect(raw).toEqual(before)
  })

  test('scoreStructure gives what the evaluate job gives', async () => {
    const structures = [scratchFile('rna.db', `>rna\n${sequence}\n${structure}\n`).path]
    const job = await run('evaluate', {
      profile: file,
      structures,
      evaluation: { bases: 'AC' },
      figures: false,
    })
    const { curve: _, ...scores } = scoreStructure(raw, structure, { bases: 'AC' })
    expectClose(
      Object.values(scores),
      Object.keys(scores).map((name) => job.summary.evaluation[0][name]),
    )
  })
})

test('scoreStructure counts a tie as half, and leaves out what is missing', () => {
  const score = scoreStructure({ reactivity: [0.1, 0.9, 0.5, null, 0.5] }, '(...)')
  expect(score).toMatchObject({ auc: 3.5 / 4, unpaired: 2, paired: 2 })
  expect([...score.curve.tpr]).toEqual([0, 0.5, 1, 1])
  expect([...score.curve.fpr]).toEqual([0, 0, 0.5, 1])
})

test('fitProbnorm gives what the probnorm job gives', async () => {
  const stops = { treated: treated.events, untreated: denatured.events }
  const counts = scratchFile(
    'stops.tsv',
    stops.treated.map((count, at) => `rna\t${at + 1}\t${stops.untreated[at]}\t${count}\n`).join(''),
  ).path
  const rows = (await run('probnorm', { counts, shift: false, figures: false })).rows('probnorm.tsv')
  const fit = fitProbnorm(stops)
  expectClose(fit.reactivity, columnOf(rows, 'reactivity'))
  expectClose(fit.pValue, columnOf(rows, 'p_value'))
})

describe('comparisons give what the compare job gives', () => {
  async function expectSame(result, request) {
    const job = await run('compare', { ...request, figures: false })
    const rows = job.rows('comparison.csv')
    const atRows = (values) => rows.map(({ Position }) => values[Position - 1])
    expect(rows.length).toBe(result.effect.filter((effect) => !Number.isNaN(effect)).length)
    expect(result.test).toBe(job.summary.options.test)
    expectClose(atRows(result.effect), columnOf(rows, 'Effect_Size'))
    expectClose(atRows(result.adjustedP), columnOf(rows, 'Adjusted_P'))
    expect(atRows(result.significant)).toEqual(rows.map(({ Significant }) => Number(Significant === 'true')))
    // Only a job has checks.
    expect(result.warnings).toEqual(job.summary.warnings.filter(({ code }) => code !== 'CHECK_FAILED'))
    return job
  }

  test('on two samples', () =>
    expectSame(compareCounts(treated, untreated), {
      group1: [pileup(treated, 'a')],
      group2: [pileup(untreated, 'b')],
      minFold: 0,
    }))

  test.each([{}, { test: 'mann-whitney' }])('on replicates: %j', (options) => {
    const groups = [
      [treated, probed()],
      [untreated, denatured],
    ]
    const [group1, group2] = groups.map((group, g) => group.map((counts, i) => pileup(counts, `s${g}${i}`)))
    return expectSame(compareCounts(groups[0], groups[1], options), { group1, group2, ...options })
  })

  test('on reactivities, with regions counted from 1', async () => {
    const changed = {
      ...treated,
      events: treated.events.map((count, at) => (at >= 60 && at < 66 ? 6 * count : count)),
    }
    const options = { normalization: { factor: 0.03 } }
    const profiles = await Promise.all(
      [changed, treated].map((counts) => computeReactivity({ sequence, treated: counts }, options)),
    )
    const [group1, group2] = profiles.map(({ reactivity, error }, i) => {
      const lines = Array.from(
        sequence,
        (base, at) => `${at + 1}\t${reactivity[at] || -999}\t${error[at] || 0}\t${base}\n`,
      )
      return [scratchFile(`rna${i}.map`, lines.join('')).path]
    })
    const result = compareReactivities(profiles[0], profiles[1], { test: 'deltashape' })
    const job = await run('compare', { group1, group2, test: 'deltashape', figures: false })
    expect(result.regions).toHaveLength(1)
    expect(job.summary.comparison.regions).toMatchObject(result.regions)
  })
})

test('correctPcrBias gives the depths that the profile job uses', async () => {
  const depth = Array.from(sequence, (_, at) => 2000 + 300 * at)
  const biased = { events: depth.map((reads) => Math.round(reads * 0.09 * Math.exp(-reads / 7000))), depth }
  const job = await profileJob({ treated: biased }, { counting: { pcrBiasCorrection: true } })
  const result = correctPcrBias(biased)
  expect(result.corrected).toBe(true)
  expect([...result.depth]).not.toEqual(depth)
  expect([...result.depth]).toEqual(columnOf(job.rows('reactivity.csv'), 'treated_depth'))
  expect(correctPcrBias({ events: [1], depth: [50] })).toMatchObject({
    corrected: false,
    warnings: [{ code: 'PCR_BIAS_NOT_CORRECTED' }],
  })
})

test('runJob returns the summary that it writes, and reports progress', async () => {
  const stages = new Set()
  const request = {
    reference,
    treated: [pileup(treated)],
    reactivity: { minDepth: undefined },
    figures: false,
  }
  const { summary, artifacts } = await runJob('profile', request, {
    outDir: scratchDir(),
    onProgress: ({ stage }) => stages.add(stage),
  })
  expect(summary.options.reactivity.minDepth).toBe(50)
  expect(artifacts).toContain('reactivity.csv')
  expect(stages).toContain('normalize')
})

const values = { reactivity: [1, 2, 3] }

test.each([
  [() => computeReactivity({ sequence, treated, untreted: untreated }), 'UNKNOWN_FIELD', /"untreated"/],
  [() => computeReactivity({ sequence: 'ACG', treated }), 'REQUEST_INVALID', /treated.events.*120.*3/],
  [() => computeReactivity({ sequence: '>a\nACG', treated }), 'REQUEST_INVALID', /sequence/],
  [() => computeReactivity({ sequence }), 'REQUEST_INVALID', /treated.events/],
  [
    () => computeReactivity({ sequence: 'A', treated: { events: ['1'], depth: [9] } }),
    'REQUEST_INVALID',
    /events\[0\].*"1"/,
  ],
  [
    () => computeReactivity({ sequence: 'A', treated: { events: [1], depth: [-9] } }),
    'REQUEST_INVALID',
    /depth\[0\]/,
  ],
  [
    () => computeReactivity({ sequence, treated }, { reactivity: { deletions: false } }),
    'UNKNOWN_FIELD',
    /deletions/,
  ],
  [
    () => computeReactivity({ sequence, treated }, { normalization: { scope: 'pooled' } }),
    'UNKNOWN_FIELD',
    /scope/,
  ],
  [
    () => computeReactivity({ sequence, treated }, { reactivity: { method: 'ding' } }),
    'OPTION_CONFLICT',
    /stop/,
  ],
  [
    () => computeReactivity({ sequence, treated }, { reactivity: { maxBackground: 0.1 } }),
    'OPTION_CONFLICT',
    /maxBackground/,
  ],
  [() => normalizeReactivity(values), 'REQUEST_INVALID', /normalization.method/],
  [() => normalizeReactivity(values, { normalization: { method: 'sm-dms' } }), 'REQUEST_INVALID', /sequence/],
  [() => scoreStructure(values, '(..)'), 'REQUEST_INVALID', /dotBracket/],
  [() => scoreStructure(values, '((.'), 'STRUCTURE_INVALID', /never closed/],
  [() => scoreStructure(values, '...'), 'INSUFFICIENT_DATA', /paired/],
  [() => fitProbnorm({ treated: [0, 0, 1], untreated: [0, 1, 0] }), 'INSUFFICIENT_DATA', /too few/],
  [() => compareCounts(treated, { events: [1], depth: [50] }), 'REQUEST_INVALID', /group2\[0\]/],
  [() => compareCounts(treated, untreated, { test: 'diffscan' }), 'OPTION_CONFLICT', /diffscan/],
  [() => compareReactivities(values, values, { test: 'deltashape' }), 'REQUEST_INVALID', /error/],
  [() => correctPcrBias({ events: [0.5], depth: [50] }), 'REQUEST_INVALID', /whole/],
  [() => runJob('simulate', {}), 'REQUEST_INVALID', /outDir/],
  [() => runJob('simulate', { priority: 1 }, { outDir: scratchDir() }), 'OPTION_CONFLICT', /priority/],
])('refuses bad arguments: %#', async (call, code, message) => {
  const error = await Promise.resolve()
    .then(call)
    .catch((thrown) => thrown)
  expect(error).toBeInstanceOf(InputError)
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) })
})
