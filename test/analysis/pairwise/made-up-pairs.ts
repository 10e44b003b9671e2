import { analyzePairs } from '../../../src/analysis/pairwise/analyze.js'
import { sequencesOf, tracksOf } from '../../support/made-up-counts.js'

/** A block in which `tableOf(i, j)` gives [neither, only i, only j, both] for 0-based positions i ≤ j. */
export function blockOf(positions, tableOf, width = positions.length) {
  const cells = new Float64Array(positions.length * width * 4)
  positions.forEach((first, i) => {
    positions.slice(i, i + width).forEach((second, gap) => {
      const [neither, onlyI, onlyJ, both] = tableOf(first, second)
      cells.set([neither, onlyJ, onlyI, both], (i * width + gap) * 4)
    })
  })
  return { reference: 0, strand: '+', positions: Int32Array.from(positions), width, cells, repeats: false }
}

/** Every position has `events` in `depth` fragments. `bothOf` may set a pair's joint events, 1-based. */
export function evenBlock(length, depth, events, bothOf = (_i, _j) => undefined) {
  return blockOf([...Array(length).keys()], (i, j) => {
    const both = i === j ? events : (bothOf(i + 1, j + 1) ?? (events * events) / depth)
    return [depth - 2 * events + both, events - both, events - both, both]
  })
}

export function analyze(block, { untreated = null, called = Infinity, ...settings } = {}) {
  const length = block.positions.at(-1) + 1
  const input = {
    tracks: tracksOf(sequencesOf({ rna: 'A'.repeat(length) })),
    treated: [block],
    untreated: untreated && [untreated],
    valid: new Uint8Array(length).fill(1),
    called: new Float64Array(length).fill(called),
  }
  const defaults = {
    alpha: 0.05,
    test: 'exact',
    minDistance: 7,
    maxDistance: null,
    ring: false,
    admitsPoorBases: false,
    hiddenReach: 0,
  }
  return analyzePairs(input, { ...defaults, ...settings })
}
