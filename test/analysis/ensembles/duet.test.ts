import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { inRuns, siteConfidence } from '../../../src/analysis/ensembles/duet/confidence.js'
import { clusterKinds, standardize } from '../../../src/analysis/ensembles/duet/dbscan.js'
import { duetOfStrand } from '../../../src/analysis/ensembles/duet/duet.js'
import { mergeClusters } from '../../../src/analysis/ensembles/duet/merge.js'
import { duetSchema } from '../../../src/options/ensemble/schema.js'
import { resolveRequest } from '../../../src/options/resolve.js'

const DUET_DEFAULTS = resolveRequest(duetSchema, {}).options

/** Positions 1 to `length`, all listed. */
function listedOf(length, reactivityAt = (_position) => 0.5) {
  const positions = Int32Array.from({ length }, (_, at) => at + 1)
  const reactivity = Float64Array.from(positions, reactivityAt)
  return { reference: 0, strand: '+', positions, stop: reactivity, mutation: reactivity, reactivity }
}

/** A read is [its stop or 0, …its mismatches], 1-based. */
function duet(reads, listed = listedOf(100), options = {}) {
  const words = reads.flatMap(([stop, ...mismatches]) => [
    stop - 1,
    mismatches.length,
    ...mismatches.map((at) => at - 1),
  ])
  return duetOfStrand(listed, Int32Array.from(words), { ...DUET_DEFAULTS, ...options })
}

const copies = (count, read) => Array(count).fill(read)

describe('windows', () => {
  it('stop after the first that reaches the last listed position', () => {
    const { windows } = duet([], listedOf(230))
    expect(windows.map(({ start, end }) => `${start}-${end}`)).toEqual([
      '1-100',
      '51-150',
      '101-200',
      '151-230',
    ])
    expect(duet([], listedOf(100)).windows).toHaveLength(1)
  })

  it('follow the worked example', () => {
    const kinds = [
      [1, 0, 6],
      [0, 1, 5],
      [1, 1, 5],
      [0, 2, 2],
      [1, 3, 1],
    ]
    const [first] = standardize(kinds.map(([stops, mutations, reads]) => ({ stops, mutations, reads })))
    expect(first).toEqual([0.7638, -1.1359, -0.6794].map((value) => expect.closeTo(value, 4)))
    const reads = kinds.flatMap(([stops, mutations, count]) =>
      copies(count, [stops * 9, ...[20, 30, 40].slice(0, mutations)]),
    )
    const [window] = duet(reads).windows
    expect(window).toMatchObject({ status: 'OK', reads: 19, dualReads: 6, noise: { members: 3 } })
    expect(window.clusters.map(({ id, members }) => [id, members])).toEqual([
      [1, 6],
      [2, 5],
      [3, 5],
    ])
  })

  it('tell too few reads from scattered ones', () => {
    expect(duet(copies(4, [5])).windows[0]).toMatchObject({
      status: 'InsufficientReads',
      clusters: [],
      noise: null,
    })
    const scattered = duet([...copies(3, [5]), ...copies(3, [0, 7])]).windows[0]
    expect(scattered).toMatchObject({ status: 'LowDensity', clusters: [], noise: { members: 6 } })
  })

  it('count a read only where it has events, and once in the totals', () => {
    const result = duet(copies(5, [10, 60, 140, 400]), listedOf(230))
    expect(result.windows.map(({ reads, dualReads }) => [reads, dualReads])).toEqual([
      [5, 5],
      [5, 0],
      [5, 0],
      [0, 0],
    ])
    expect(result).toMatchObject({ readsWithEvents: 5, dualReads: 5 })
  })
})

it('clusters kinds as DBSCAN clusters the reads themselves', () => {
  function plainDbscan(reads, { epsilon, minSamples }) {
    const points = standardize(reads.map(([stops, mutations]) => ({ stops, mutations, reads: 1 })))
    const near = points.map((p) =>
      [...points.keys()].filter((q) => Math.hypot(...p.map((x, axis) => x - points[q][axis])) <= epsilon),
    )
    const ids = reads.map(() => 0)
    let clusters = 0
    for (const first of ids.keys()) {
      if (ids[first] || near[first].length < minSamples) continue
      ids[first] = ++clusters
      for (const queue = [first]; queue.length > 0;) {
        const read = queue.pop()
        if (near[read].length < minSamples) continue
        for (const other of near[read]) if (!ids[other]) ids[queue[queue.push(other) - 1]] = clusters
      }
    }
    return ids
  }
  const reads = fc.array(fc.tuple(fc.nat(1), fc.nat(9)), { minLength: 1, maxLength: 60, size: 'max' })
  const options = fc.record({
    epsilon: fc.constantFrom(0.41, 0.73, 2.21),
    minSamples: fc.integer({ min: 1, max: 8 }),
  })
  const property = fc.property(reads, options, (all, chosen) => {
    const keys = [...new Set(all.map(String))]
    const kinds = keys.map((key) => {
      const [stops, mutations] = key.split(',').map(Number)
      return { stops, mutations, reads: all.filter((read) => String(read) === key).length }
    })
    const ids = clusterKinds(kinds, chosen)
    expect(all.map((read) => ids[keys.indexOf(String(read))])).toEqual(plainDbscan(all, chosen))
  })
  fc.assert(property, { seed: 1, numRuns: 100 })
})

describe('confidence', () => {
  it('follows the worked examples', () => {
    expect(inRuns([10, 12, 16, 30, 33], (position) => position)).toEqual([10, 12, 16])
    const listed = listedOf(20, (position) => (position === 12 ? 0.7 : 0.5))
    expect(siteConfidence(listed, 9, 20)).toBeCloseTo(0.457808, 6)
    expect(siteConfidence(listed, 8, 20)).toBeCloseTo(0.457808 - 0.06, 6)
  })

  it('is weighted by support, over the positions in runs', () => {
    const reads = [
      ...copies(10, [0, 10]),
      ...copies(20, [0, 12]),
      ...copies(30, [0, 16]),
      ...copies(40, [0, 30]),
    ]
    const [ensemble] = duet(reads).ensembles
    const weighted = [10, 20, 30].map((n) => n * (0.6 * (1 - Math.exp(-n / 50)) + 0.2))
    expect(ensemble.confidence).toBeCloseTo(weighted.reduce((a, b) => a + b) / 60, 9)
    expect(ensemble).toMatchObject({ id: 'E1', reads: 100, mutationReads: 60, stopReads: 0 })
  })
})

describe('merging', () => {
  /** Each cluster is its support by position. Gives the groups of cluster ids. */
  function merged(supports, { reactivity = 0, ...options } = {}) {
    const clusters = supports.map((support, at) => ({
      id: at + 1,
      sites: Object.entries(support).map(([position, mutations]) => ({
        index: position - 1,
        stops: 0,
        mutations,
        confidence: 0.5,
      })),
    }))
    const groups = mergeClusters(
      clusters,
      listedOf(100, () => reactivity),
      { ...DUET_DEFAULTS, ...options },
    )
    return groups.map((group) => group.clusters.map(({ id }) => id).sort((a, b) => a - b))
  }
  const first = { 10: 8, 12: 4, 14: 2, 16: 6 }
  const conflicting = { 12: 9, 14: 3, 15: 5, 16: 12 }
  const run = (start, length, supportAt) =>
    Object.fromEntries(Array.from({ length }, (_, at) => [start + at, supportAt(at)]))

  it('follows the worked example', () => {
    const second = { 12: 9, 14: 3, 16: 12, 18: 5 }
    expect(merged([first, second])).toEqual([[1, 2]])
    expect(merged([first, second], { minReactivityCorrelation: 0.99 })).toEqual([[1], [2]])
    expect(merged([first, second], { minMaxFraction: 0.8 })).toEqual([[1], [2]])
    expect(merged([first, second], { minSharedFraction: 0.8 })).toEqual([[1], [2]])
    expect(merged([first, conflicting])).toEqual([[1], [2]])
  })

  it('waives the correlation of constant supports in the first pass only', () => {
    expect(merged([first, { 12: 2, 14: 2, 16: 2 }])).toEqual([[1, 2]])
    expect(merged([first, { 12: 3, 14: 3, 15: 3, 16: 3 }], { reactivity: 1 })).toEqual([[1], [2]])
  })

  it('overlooks a conflict where the signal positions agree', () => {
    expect(merged([first, conflicting], { reactivity: 1 })).toEqual([[1, 2]])
  })

  it('joins a small group to the better correlated of the two large ones that share most', () => {
    const small = run(50, 5, (at) => [1, 3, 2, 5, 4][at])
    const hosts = [
      run(20, 35, (at) => 100 - at),
      run(51, 35, (at) => 1 + at),
      run(52, 35, (at) => [2, 5, 4][at % 3]),
    ]
    const options = { reactivity: 1, minSharedFraction: 1, minMaxFraction: 1 }
    expect(merged([small, ...hosts], options)).toEqual([[1, 3], [2], [4]])
    expect(merged([small, ...hosts], { ...options, minSmallEnsembleCorrelation: 0.7 })).toHaveLength(4)
    expect(merged([small, ...hosts], { ...options, maxSignalPositionsForMerge: 4 })).toHaveLength(4)
  })
})
