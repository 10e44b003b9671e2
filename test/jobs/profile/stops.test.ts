import { beforeAll, describe, expect, it } from 'vitest'
import { pearson } from '../../../src/stats/correlation.js'
import { mean } from '../../../src/stats/moments.js'
import { madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { run } from '../../support/run.js'

/** A stop at the RNA's last two bases leaves no read long enough to count. */
const UNREADABLE = { blank3p: 2 }

const excess = (row) => Number(row.reactivity)
const key = (row) => `${row.strand}${row.position}`

/** On each strand, Pearson's r between a profile and what was planted, and the share of positions with a value. */
function recovery(rows, truth, expected = excess) {
  const found = new Map(rows.map((row) => [key(row), parseFloat(row.reactivity)]))
  return ['+', '-'].map((strand) => {
    const planted = truth.filter((row) => row.strand === strand)
    const values = planted.map((row) => found.get(key(row)) ?? NaN)
    const r = pearson(values, planted.map(expected))
    return { r, scored: values.filter(Number.isFinite).length / values.length }
  })
}

/** ln(count + 1) over its mean, for the stops that planted rates give `molecules`, and its Poisson variance. 3' end first. */
function plantedLogStops(rates, molecules) {
  let running = molecules
  const counts = rates.map((rate, i) => {
    // The simulated enzyme never stops at its first base, and a read of one base is dropped.
    const stopped = i === 0 ? 0 : running * rate
    running -= stopped
    return i < UNREADABLE.blank3p ? 0 : stopped
  })
  const scale = mean(counts.map(Math.log1p))
  return counts.map((count) => ({
    value: Math.log1p(count) / scale,
    variance: count / ((count + 1) * scale) ** 2,
  }))
}

async function experiment(fields) {
  const simulated = await run('simulate', {
    seed: 5,
    length: 150,
    strand: 'both',
    fragments: 'amplicon',
    library: 'forward',
    reads: 30_000,
    ...fields,
  })
  const request = {
    reference: simulated.path('reference.fa'),
    treated: [simulated.path('treated.bam')],
    untreated: [simulated.path('untreated.bam')],
    preset: 'rt-stop',
    figures: false,
  }
  // Counted once, so that each method costs no scan.
  const counted = await run('profile', { ...request, signal: 'both', formats: ['counts', 'csv'] })
  const group = (name) => [{ file: counted.path('counts.h5'), group: name }]
  return {
    simulated,
    counted,
    request,
    fromCounts: { ...request, treated: group('treated'), untreated: group('untreated') },
  }
}

describe('stops', () => {
  it('land one base 5′ of the read, on either strand', async () => {
    const references = { r: 'ACGTTGCA'.repeat(5) }
    const reads = (count, record) =>
      Array.from({ length: count }, (_, i) => ({
        name: `${record.flag}-${record.position}-${record.cigar}-${i}`,
        reference: 'r',
        ...record,
      }))
    const bam = madeUpBam(references, [
      ...reads(30, { flag: 0, position: 11, cigar: '30M' }),
      ...reads(70, { flag: 0, position: 1, cigar: '40M' }),
      ...reads(20, { flag: 16, position: 1, cigar: '25M' }),
      ...reads(80, { flag: 16, position: 1, cigar: '40M' }),
    ])
    const { rows } = await run('profile', {
      reference: madeUpFasta(references).path,
      treated: [bam.path],
      preset: 'rt-stop',
      normalization: { method: 'raw' },
      figures: false,
    })
    const stopped = rows('reactivity.csv').filter((row) => row.reactivity !== '0')
    expect(stopped.map((row) => [key(row), row.reactivity, row.treated_depth])).toEqual([
      ['+10', '0.3', '100'],
      ['-26', '0.2', '100'],
    ])
  })

  describe('that are simulated', () => {
    const reads = 50_000
    let stops
    beforeAll(async () => {
      stops = await experiment({ signal: 'stop', length: 80, reads })
    })

    // Each against what it estimates: for rouskin, that is the rate with its background.
    it.each([
      [{ method: 'subtract' }, excess],
      [{ method: 'kfactor' }, excess],
      [{ method: 'kfactor', kPredictionMethod: 'distribution' }, excess],
      [{ method: 'rouskin' }, (row) => Number(row.treated_rate)],
      [{ method: 'probnorm' }, excess],
    ])('are recovered on both strands by %o', async (reactivity, expected) => {
      const { rows } = await run('profile', {
        ...stops.fromCounts,
        reactivity: { ...reactivity, ...UNREADABLE },
      })
      for (const { r, scored } of recovery(
        rows('reactivity.csv'),
        stops.simulated.rows('true-rates.csv'),
        expected,
      )) {
        expect(r).toBeGreaterThan(0.9)
        expect(scored).toBeGreaterThan(0.9)
      }
    })

    it.each(['+', '-'])(
      "give ding the planted counts' score to within Poisson noise, on %s",
      async (strand) => {
        const { rows } = await run('profile', {
          ...stops.fromCounts,
          reactivity: { method: 'ding', ...UNREADABLE },
          normalization: { method: 'raw' },
        })
        const [found, planted] = [rows('reactivity.csv'), stops.simulated.rows('true-rates.csv')].map(
          (all) => {
            const own = all.filter((row) => row.strand === strand)
            return strand === '+' ? own.toReversed() : own
          },
        )
        const [treated, untreated] = ['treated_rate', 'untreated_rate'].map((column) =>
          plantedLogStops(
            planted.map((row) => Number(row[column])),
            reads / 2,
          ),
        )
        const positions = [...planted.keys()].slice(UNREADABLE.blank3p, -1)
        const meanSquaredZ = (shift) =>
          mean(
            positions.map((i) => {
              const expected = Math.max(0, treated[i].value - untreated[i].value)
              return (
                (parseFloat(found[i + shift].reactivity) - expected) ** 2 /
                (treated[i].variance + untreated[i].variance)
              )
            }),
          )
        // n squared standard normals have a mean of 1 ± √(2/n), and the floor at 0 can only lower it.
        const bound = 1 + 4 * Math.sqrt(2 / positions.length)
        expect(meanSquaredZ(0)).toBeLessThan(bound)
        expect(meanSquaredZ(1)).toBeGreaterThan(bound)
      },
    )

    it('are recovered with k chosen from the structure, with a warning', async () => {
      const { rows, summary } = await run('profile', {
        ...stops.fromCounts,
        structures: [stops.simulated.path('structures.db')],
        reactivity: { method: 'kfactor', kPredictionMethod: 'recursive', ...UNREADABLE },
      })
      expect(summary.fits).toMatchObject([{ signal: 'stop', kMethod: 'recursive' }])
      expect(summary.warnings.map((warning) => warning.code)).toContain('EVALUATION_NOT_INDEPENDENT')
      for (const { r } of recovery(rows('reactivity.csv'), stops.simulated.rows('true-rates.csv')))
        expect(r).toBeGreaterThan(0.9)
    })

    it('give the same profile from alignments, counts and pileup tables', async () => {
      const { reference, treated, untreated } = stops.request
      const tables = await run('count', {
        reference,
        alignments: [...treated, ...untreated],
        tally: 'pileup',
        preset: 'rt-stop',
      })
      const fromTables = await run('profile', {
        ...stops.request,
        treated: [tables.path('treated.csv')],
        untreated: [tables.path('untreated.csv')],
      })
      const expected = stops.counted.text('stop-reactivity.csv')
      expect(fromTables.text('reactivity.csv')).toBe(expected)
      expect((await run('profile', stops.fromCounts)).text('reactivity.csv')).toBe(expected)
    })
  })
})

describe('simulated mutations', () => {
  let mutations
  beforeAll(async () => {
    mutations = await experiment({ signal: 'mutation', reads: 12_000, deletionShare: 0, insertionShare: 0 })
  })

  it.each(['subtract', 'siegfried', 'kfactor', 'zubradt'])(
    'are recovered on both strands by %s',
    async (method) => {
      const { rows } = await run('profile', {
        ...mutations.fromCounts,
        signal: 'mutation',
        reactivity: { method },
      })
      for (const { r, scored } of recovery(
        rows('reactivity.csv'),
        mutations.simulated.rows('true-rates.csv'),
      )) {
        expect(r).toBeGreaterThan(0.95)
        expect(scored).toBeGreaterThan(0.9)
      }
    },
  )
})
