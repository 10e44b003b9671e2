import type { NamedFile } from '../../core/files.js'
import { LEAF, type Tree } from '../../core/models.js'
import { quote } from '../../core/wording.js'
import { pastLimit } from '../limits.js'
import { openTable } from '../table/reader.js'
import { type FeatureCheck, invalidModel, treeProblem } from './model-file.js'

const MOST_NODES = 5_000_000
const COLUMNS = ['tree', 'node', 'feature', 'value', 'left', 'right'] as const

/** A forest grown elsewhere, as a row for each node. */
export async function readForestTable(
  file: NamedFile,
  featureProblem: FeatureCheck,
): Promise<{ features: string[]; trees: Tree[] }> {
  const table = await openTable(file, { columns: COLUMNS })
  if (COLUMNS.some((name) => table.find(name) < 0)) {
    throw invalidModel(
      file,
      `is not a model. A forest given as a table has the columns ${COLUMNS.join(', ')}.`,
    )
  }
  const at = Object.fromEntries(COLUMNS.map((name) => [name, table.find(name)])) as Record<
    (typeof COLUMNS)[number],
    number
  >
  const features = new Map<string, number>()
  const trees = new Map<string, Tree>()
  let nodes = 0
  await table.forEachRow((row) => {
    if (++nodes > MOST_NODES)
      throw pastLimit(file, 'has too many nodes', MOST_NODES, 'nodes', 'Use fewer trees.')
    const name = row.name(at.tree)
    if (!trees.has(name)) trees.set(name, { feature: [], value: [], left: [], right: [] })
    const tree = trees.get(name)!
    if (row.integer(at.node) !== tree.feature.length) {
      throw row.cellError(
        at.node,
        `${tree.feature.length}, as the nodes of a tree are listed in order from 0`,
        'MODEL_INVALID',
      )
    }
    if (Number.isNaN(row.number(at.value))) throw row.cellError(at.value, 'a number', 'MODEL_INVALID')
    const feature = row.text(at.feature).replace(/^NA$/, '')
    if (feature && !features.has(feature)) {
      const unknown = featureProblem([feature])
      if (unknown) throw row.error(unknown, 'MODEL_INVALID')
      features.set(feature, features.size)
    }
    tree.feature.push(features.get(feature) ?? LEAF)
    tree.value.push(row.number(at.value))
    tree.left.push(feature ? row.integer(at.left) : 0)
    tree.right.push(feature ? row.integer(at.right) : 0)
  })
  if (features.size === 0)
    throw invalidModel(file, 'has no tree that splits on a feature. Send the whole forest.')
  for (const [name, tree] of trees) {
    const problem = treeProblem(tree, features.size)
    if (problem)
      throw invalidModel(file, `is malformed: tree ${quote(name)} ${problem}. Send the whole forest.`)
  }
  return { features: [...features.keys()], trees: [...trees.values()] }
}
