import { describe, expect, it } from 'vitest'
import { madeUpFasta } from '../../support/made-up-bam.js'
import { tableOf } from '../../support/made-up-transcripts.js'
import { run } from '../../support/run.js'

/** One transcript of G, with a row of counts for each position. */
async function detect(detector, rows, settings) {
  const reference = madeUpFasta({ rna: 'G'.repeat(rows.length) }).path
  const counts = tableOf(
    'counts.csv',
    rows.map((row, i) => ({ transcript: 'rna', pos: i + 1, ...row })),
  )
  const job = await run('detect', { detector, reference, counts, settings, figures: false })
  return { scores: job.rows('scores.csv'), called: job.rows('calls.csv').map(({ position }) => +position) }
}

function eachThreshold(detector, rows, position, thresholds) {
  it.each(thresholds)('calls the site with %s at %d, but not at %d', async (name, below, above) => {
    expect((await detect(detector, rows, { [name]: below })).called).toEqual([position])
    expect((await detect(detector, rows, { [name]: above })).called).toEqual([])
  })
}

describe('ribomethseq', () => {
  const cuts = (counts) => counts.map((end3) => ({ end5: 0, end3 }))

  // 9 cuts among 100: scoreA is 1 - 19/110 = 0.827, scoreB 91/10, and scoreRMS and scoreMean 0.91.
  const dip = cuts([100, 100, 100, 9, 100, 100, 100])
  eachThreshold('ribomethseq', dip, 4, [
    ['minSignal', 100, 101],
    ['minScoreA', 0.82, 0.83],
    ['minScoreB', 9, 9.2],
    ['minScoreRMS', 0.9, 0.92],
    ['minScoreMean', 0.9, 0.92],
  ])

  it('needs only one score with the operator |', async () => {
    expect((await detect('ribomethseq', dip, { minScoreA: 0.83, scoreOperator: '|' })).called).toEqual([4])
  })

  it.each([
    [{ flankingRegion: 1 }, 'scoreA', 1 - 21 / 61],
    [{ flankingRegionMean: 3 }, 'scoreMean', 1 - 10 / 110],
    [{ weights: [3, 1, 0, 1, 3] }, 'scoreRMS', 1 - 10 / 72.5],
  ])('looks at the neighbours that %j names', async (settings, score, expected) => {
    const { scores } = await detect('ribomethseq', cuts([200, 80, 50, 10, 50, 80, 200]), settings)
    expect(+scores[3][score]).toBeCloseTo(expected, 6)
  })
})

describe('alkanilineseq', () => {
  // 30 of the transcript's 40 reads begin at 3: scoreNC is 750 and scoreSR 0.75.
  const rows = [
    [10, 10],
    [0, 10],
    [30, 40],
  ].map(([end5, G]) => ({ end5, coverage: G, A: 0, C: 0, G, U: 0, del: 0 }))
  eachThreshold('alkanilineseq', rows, 2, [
    ['minSignal', 30, 31],
    ['minScoreNC', 750, 751],
    ['minScoreSR', 0.75, 0.76],
  ])
})
