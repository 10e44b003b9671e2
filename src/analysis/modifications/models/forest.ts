// Measured on 3,392 rows of 16 features: ml-random-forest 2.1 takes 0.19 s a tree, and decision-tree 1.0 takes 0.44 s
// and splits on equal values, not on thresholds. This takes about 1 ms, and a cross-validated model has 3,000 trees.
import { type FeatureColumns, LEAF, type Tree } from '../../../core/models.js'
import type { Random } from '../../../stats/random.js'

export interface ForestOptions {
  trees: number
  featuresPerSplit: number
  /** A node of at most this many rows is a leaf. */
  nodeSize: number
}

/** A feature's distinct values, and for each row 2 × the rank of its value + its label. */
interface RankedFeature {
  values: Float64Array
  keys: Uint32Array
}

interface Split {
  feature: number
  /** The ranks on either side of the cut. */
  below: number
  above: number
  gain: number
}

function rankFeature(column: Float64Array, labels: Uint8Array, rows: Uint32Array): RankedFeature {
  const sorted = Float64Array.from(rows, (row) => column[row]!).sort()
  const values = sorted.filter((value, i) => value !== sorted[i - 1])
  const ranks = new Map(Array.from(values, (value, rank) => [value, rank]))
  const keys = new Uint32Array(column.length)
  for (const row of rows) keys[row] = 2 * ranks.get(column[row]!)! + labels[row]!
  return { values, keys }
}

class TreeGrower {
  private readonly features: RankedFeature[]
  private readonly order: number[]
  private readonly sortedKeys: Uint32Array
  private readonly keyCounts: Uint32Array

  constructor(
    columns: FeatureColumns,
    private readonly labels: Uint8Array,
    rows: Uint32Array,
    private readonly options: ForestOptions,
    private readonly random: Random,
  ) {
    this.features = columns.map((column) => rankFeature(column, labels, rows))
    this.order = columns.map((_, feature) => feature)
    this.sortedKeys = new Uint32Array(rows.length)
    this.keyCounts = new Uint32Array(2 * rows.length)
  }

  /** Reorders `bag`. */
  grow(bag: Uint32Array): Tree {
    const tree: Tree = { feature: [], value: [], left: [], right: [] }
    const nodes = [bag]
    for (const rows of nodes) {
      let positives = 0
      for (let i = 0; i < rows.length; i++) positives += this.labels[rows[i]!]!
      const isLeaf = rows.length <= this.options.nodeSize || positives === 0 || positives === rows.length
      const split = isLeaf ? null : this.bestSplit(rows, positives)
      tree.feature.push(split ? split.feature : LEAF)
      tree.value.push(split ? this.thresholdOf(split) : positives / rows.length)
      tree.left.push(split ? nodes.length : 0)
      tree.right.push(split ? nodes.length + 1 : 0)
      if (split) nodes.push(...this.partition(rows, split))
    }
    return tree
  }

  private thresholdOf({ feature, below, above }: Split): number {
    const { values } = this.features[feature]!
    const middle = (values[below]! + values[above]!) / 2
    // Between adjacent doubles the midpoint may round up, which would send both to the left.
    return middle < values[above]! ? middle : values[below]!
  }

  private partition(rows: Uint32Array, { feature, below }: Split): [Uint32Array, Uint32Array] {
    const { keys } = this.features[feature]!
    let left = 0
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i]!
      if (keys[row]! >>> 1 > below) continue
      rows[i] = rows[left]!
      rows[left++] = row
    }
    return [rows.subarray(0, left), rows.subarray(left)]
  }

  private bestSplit(rows: Uint32Array, positives: number): Split | null {
    const { order } = this
    let best: Split | null = null
    for (let drawn = 0; drawn < this.options.featuresPerSplit; drawn++) {
      const pick = drawn + this.random.below(order.length - drawn)
      const feature = order[pick]!
      order[pick] = order[drawn]!
      order[drawn] = feature
      const keys = this.sortKeys(this.features[feature]!, rows)
      let leftPositives = 0
      for (let left = 1; left < rows.length; left++) {
        leftPositives += keys[left - 1]! & 1
        const below = keys[left - 1]! >>> 1
        const above = keys[left]! >>> 1
        if (below === above) continue
        const gain = leftPositives ** 2 / left + (positives - leftPositives) ** 2 / (rows.length - left)
        if (!best || gain > best.gain) best = { feature, below, above, gain }
      }
    }
    return best
  }

  /** By counting, unless the node is so small that comparing is quicker. */
  private sortKeys({ keys, values }: RankedFeature, rows: Uint32Array): Uint32Array {
    const { sortedKeys, keyCounts } = this
    if (rows.length * 8 < values.length) {
      for (let i = 0; i < rows.length; i++) sortedKeys[i] = keys[rows[i]!]!
      return sortedKeys.subarray(0, rows.length).sort()
    }
    for (let i = 0; i < rows.length; i++) keyCounts[keys[rows[i]!]!]!++
    for (let key = 0, filled = 0; filled < rows.length; key++) {
      for (; keyCounts[key]! > 0; keyCounts[key]!--) sortedKeys[filled++] = key
    }
    return sortedKeys
  }
}

function predictTree({ feature, value, left, right }: Tree, columns: FeatureColumns, row: number): number {
  let node = 0
  while (feature[node] !== LEAF)
    node = columns[feature[node]!]![row]! <= value[node]! ? left[node]! : right[node]!
  return value[node]!
}

export function predictForest(trees: readonly Tree[], columns: FeatureColumns): Float64Array {
  const sums = new Float64Array(columns[0]!.length)
  for (const tree of trees) {
    for (let row = 0; row < sums.length; row++) sums[row]! += predictTree(tree, columns, row)
  }
  return sums.map((sum) => sum / trees.length)
}

/**
 * Breiman's (2001) regression forest on labels of 0 and 1. A row that `rows` lists twice counts twice.
 * `outOfBagError` is the mean squared error of each row under the trees that did not draw it.
 */
export function trainForest(
  columns: FeatureColumns,
  labels: Uint8Array,
  rows: Uint32Array,
  options: ForestOptions,
  random: Random,
): { trees: Tree[]; outOfBagError: number } {
  const grower = new TreeGrower(columns, labels, rows, options, random)
  const distinct = [...new Set(rows)]
  const lastDrawnBy = new Int32Array(labels.length).fill(-1)
  const sums = new Float64Array(labels.length)
  const votes = new Uint32Array(labels.length)
  const bag = new Uint32Array(rows.length)
  const trees = Array.from({ length: options.trees }, (_, number) => {
    for (let i = 0; i < bag.length; i++) {
      bag[i] = rows[random.below(rows.length)]!
      lastDrawnBy[bag[i]!] = number
    }
    const tree = grower.grow(bag)
    for (const row of distinct) {
      if (lastDrawnBy[row] === number) continue
      sums[row]! += predictTree(tree, columns, row)
      votes[row]!++
    }
    return tree
  })
  const errors = distinct
    .filter((row) => votes[row])
    .map((row) => (sums[row]! / votes[row]! - labels[row]!) ** 2)
  return { trees, outOfBagError: errors.reduce((sum, error) => sum + error, 0) / errors.length }
}
