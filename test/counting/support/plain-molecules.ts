// The rules of counting.umi, done slowly on copies as the test made them: { name, umi, reference, first, last }.
// A read is null, or has its true 5' `end`, `isReverse`, and whether it `passes` the filters.
import { groupBy } from '../../../src/core/group-by.js'

const endOf = (read) => read && `${read.end}${read.isReverse ? '-' : '+'}`
const placeOf = (reference, first, last) => `${reference} ${endOf(first)} ${endOf(last)}`
const passing = ({ first, last }) => Number(first?.passes ?? 0) + Number(last?.passes ?? 0)
const sortable = (umi) => umi.replaceAll('N', 'Z').padStart(30, '0')
const areNeighbours = (a, b) =>
  a.length === b.length && a.split('').filter((letter, i) => letter !== b[i]).length === 1

function directionalClusters(copies) {
  const nodes = [...groupBy<any, string>(copies, ({ umi }) => umi)].map(([umi, members]) => ({
    umi,
    members,
  }))
  nodes.sort((a, b) => b.members.length - a.members.length || (sortable(a.umi) < sortable(b.umi) ? -1 : 1))
  const taken = new Set()
  return nodes.flatMap((root) => {
    if (taken.has(root)) return []
    const reached = new Set([root])
    for (const from of reached) {
      for (const to of nodes)
        if (areNeighbours(from.umi, to.umi) && from.members.length >= 2 * to.members.length - 1)
          reached.add(to)
    }
    const cluster = nodes.filter((node) => reached.has(node) && !taken.has(node))
    for (const node of cluster) taken.add(node)
    return [cluster]
  })
}

/** For each molecule, the copies that may stand for it. */
export function plainMolecules(copies) {
  const usable = copies.filter(({ umi }) => umi !== null && umi.split('N').length <= 2)
  const readsOfPairs = new Set(
    usable
      .filter((copy) => copy.first && copy.last && passing(copy) > 0)
      .flatMap(({ reference, first, last, umi }) => [
        placeOf(reference, first, null) + umi,
        placeOf(reference, null, last) + umi,
      ]),
  )
  const places = groupBy<any, string>(usable, ({ reference, first, last }) => placeOf(reference, first, last))
  return [...places].flatMap(([place, there]) =>
    directionalClusters(there)
      .filter((cluster) => !cluster.some(({ umi }) => readsOfPairs.has(place + umi)))
      .map((cluster) => {
        const most = Math.max(...cluster.flatMap(({ members }) => members.map(passing)))
        const best = cluster.map(({ members }) => members.filter((copy) => passing(copy) === most))
        return best.find((members) => members.length > 0)!
      }),
  )
}
