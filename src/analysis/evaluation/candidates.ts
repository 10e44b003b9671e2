import { withoutExtension } from '../../core/files.js'
import type { Structure } from '../../core/structure.js'
import type { Tracks } from '../../core/tracks.js'
import { encodeBases } from './alignment.js'
import { type PlacementOptions, referenceFinder, withOwnSequence } from './placement.js'
import { RowFinder } from './row-finder.js'

/**
 * Every reference on which `placeStructures` could place a structure, for tracks that are in parts. On an excerpt with
 * these it places them as on the whole. Only a structure that names no reference is sought by its sequence.
 */
export function candidateReferences(
  structures: readonly Structure[],
  parts: readonly (() => Tracks)[],
  { reference = null, strand = null, autoShift = true }: Partial<PlacementOptions> = {},
): Set<number> {
  const finder = referenceFinder(parts[0]!().references)
  if (reference !== null) return new Set([finder.byName(reference) ?? -1])
  const unnamed = structures.filter(({ name }) => finder.byTitle(name) === undefined)
  const candidates = new Set([
    ...structures.map(({ name }) => finder.byTitle(name) ?? -1),
    ...unnamed.map(({ file }) => finder.byName(withoutExtension(file)) ?? -1),
  ])
  const sought = unnamed.map((record) => encodeBases(withOwnSequence(record, finder).sequence))
  for (const tracks of sought.length > 0 ? parts : []) {
    const rows = new RowFinder(tracks(), strand, autoShift)
    for (const bases of sought) for (const { row } of rows.anywhere(bases)) candidates.add(row.reference)
  }
  return candidates
}
