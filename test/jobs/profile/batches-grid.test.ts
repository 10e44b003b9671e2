import { beforeAll, describe, expect, it, vi } from 'vitest'
import { NORMALIZERS } from '../../../src/analysis/reactivity/normalizers.js'
import { batchExperiment, expectSameInBatches, inSmallBatches } from '../../support/batches.js'
import { run } from '../../support/run.js'

const ALL_FORMATS = ['hdf5', 'csv', 'shape', 'map', 'xml', 'modtector', 'bedgraph', 'counts']
const STOPS = { preset: 'rt-stop' }

let files
beforeAll(() => {
  files = batchExperiment()
})

function compare({ counting = {}, reactivity = {}, ...rest }: Record<string, any>) {
  return expectSameInBatches('profile', {
    reference: files.small,
    treated: [files.treated],
    untreated: [files.untreated],
    counting: { library: 'forward', ...counting },
    reactivity: { minDepth: 5, ...reactivity },
    figures: false,
    ...rest,
  })
}

const codesOf = ({ summary }) => summary.warnings.map(({ code }) => code)

describe('normalising in batches', () => {
  const fitted = Object.keys(NORMALIZERS).filter((method) => method !== 'raw')
  it.each(fitted.flatMap((method) => ['pooled', 'reference'].map((scope) => ({ method, scope }))))(
    'by $method over $scope',
    (normalization) =>
      compare({
        normalization: { ...normalization, ...(normalization.method === 'ubr' && { minReads: 45 }) },
      }),
  )

  it.each([
    { method: 'raw' },
    { factor: 0.02, clipLow: 0, clipHigh: 1.5 },
    { factor: { A: 0.1, C: 0.2, G: null, U: 0.3 } },
    { method: 'boxplot', window: 30, windowStep: 7 },
    { method: 'sm-dms', window: 20, windowStep: 5, dynamic: true },
    { method: 'outlier', linear: true, negatives: 'shift' },
    { method: 'winsor90', linear: true },
  ])('with %j', (normalization) => compare({ normalization }))
})

describe('reactivities in batches', () => {
  it.each([
    { reactivity: { method: 'zubradt' }, untreated: undefined },
    { reactivity: { method: 'kfactor', kPredictionMethod: 'distribution' } },
    { reactivity: { method: 'kfactor', kBackgroundReference: 'r7' } },
    { ...STOPS, untreated: undefined },
    { ...STOPS, reactivity: { method: 'ding' } },
    { ...STOPS, reactivity: { method: 'rouskin' } },
    { ...STOPS, reactivity: { method: 'probnorm', minUsablePercent: 5 } },
  ])('with %j', (request) => compare(request))

  it('add up what each warning counts', async () => {
    const job = await compare({
      denatured: [files.denatured],
      reactivity: {
        method: 'siegfried',
        minDepth: 8,
        maxBackground: 0.05,
        maskVariants: true,
        maskLowercase: true,
        coverageThreshold: 0.3,
        blank5p: 3,
        bases: 'AC',
        mask: [{ reference: 'r7', start: 20, end: 40 }],
      },
    })
    expect(codesOf(job)).toEqual(
      expect.arrayContaining([
        'LOWERCASE_MASKED',
        'COVERAGE_TOO_LOW',
        'HIGH_BACKGROUND_MASKED',
        'DENATURED_RATE_ZERO',
      ]),
    )
  })

  it('fit k to structures that are found by name and by sequence, and score them', async () => {
    const reactivity = { method: 'kfactor', kPredictionMethod: 'recursive' }
    const { summary } = await compare({ reactivity, structures: [files.structures] })
    expect(summary.evaluation.map(({ reference }) => reference)).toEqual(['r5', 'r8'])
  })

  it('notice swapped samples, and a control with the same counts', async () => {
    await compare({ treated: [files.untreated], untreated: [files.treated] })
    const counted = await run('count', {
      reference: files.small,
      alignments: [files.treated],
      counting: { library: 'forward' },
      figures: false,
    })
    const { summary } = await compare({ untreated: [counted.path('counts.h5')] })
    expect(summary.checks).toContainEqual(expect.objectContaining({ name: 'sameFile', verdict: 'fail' }))
  })

  it('give every format and the report, for both signals', () =>
    compare({
      signal: 'both',
      formats: ALL_FORMATS,
      normalization: { method: 'per-base', clipLow: 0 },
      structures: [files.structures],
      figures: true,
    }))
})

describe('counting in batches', () => {
  it.each([
    { signal: 'both', counting: { downsample: 60 } },
    { counting: { primers: [{ reference: 'r7', forward: [1, 12], reverse: [95, 110] }], mates: 'separate' } },
    { counting: { regions: [{ reference: 'r2', start: 30 }, { reference: 'r5' }, { reference: 'filler' }] } },
    { preset: 'auto', counting: { library: undefined }, figures: true },
  ])('with %j', (request) =>
    compare({ reference: files.large, formats: ['hdf5', 'csv', 'counts'], ...request }),
  )

  it('takes over from shards', async () => {
    vi.stubEnv('PROBEMILL_SHARD_MB', '0.006')
    try {
      await compare({ reference: files.large })
    } finally {
      vi.unstubAllEnvs()
    }
  })

  it('leaves pairs whole, and joins the control for them', async () => {
    const job = await compare({ reference: files.large, pairwise: { regions: [{ reference: 'r0' }] } })
    expect(job.summary.pairwise.testedPairs).toBeGreaterThan(0)
  })

  it.each(['events', 'pileup'])('writes a counts.h5 of %s, from which a profile is made', async (tally) => {
    const counted = await expectSameInBatches('count', {
      reference: files.large,
      alignments: [files.treated, files.untreated],
      counting: { library: 'forward' },
      tally,
      figures: tally === 'events',
    })
    const [treated, untreated] = ['treated', 'untreated'].map((group) => [
      { file: counted.path('counts.h5'), group },
    ])
    const request = { reference: files.large, treated, untreated, formats: ['csv', 'counts'], figures: false }
    await expectSameInBatches('profile', request)
  })

  it('refuses a file of which no record is of use', async () => {
    const request = { reference: files.large, alignments: [files.treated], counting: { minBaseQuality: 60 } }
    await expect(inSmallBatches(() => run('count', request))).rejects.toMatchObject({
      code: 'NO_USABLE_READS',
    })
  })
})
