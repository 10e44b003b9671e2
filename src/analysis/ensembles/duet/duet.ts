import type { ListedPositions, StrandDuet } from '../../../core/duet.js'
import { weightedConfidence } from './confidence.js'
import { indexEvents } from './events.js'
import { mergeClusters } from './merge.js'
import type { DuetOptions } from './options.js'
import { clusterWindows } from './windows.js'

/** `words` are the strand's reads as `indexEvents` takes them. Its ensembles are numbered from `firstId`. */
export function duetOfStrand(
  listed: ListedPositions,
  words: Int32Array,
  options: DuetOptions,
  firstId = 1,
): StrandDuet {
  const index = indexEvents(words, listed.positions)
  const windows = clusterWindows(listed, index, options)
  const groups = mergeClusters(
    windows.flatMap((window) => window.clusters),
    listed,
    options,
  )
  const ensembles = groups.map(({ clusters, sites }, at) => ({
    id: `E${firstId + at}`,
    clusters,
    sites,
    windows: new Set(clusters.map((cluster) => cluster.windowStart)).size,
    reads: clusters.reduce((sum, cluster) => sum + cluster.members, 0),
    stopReads: sites.reduce((sum, site) => sum + site.stops, 0),
    mutationReads: sites.reduce((sum, site) => sum + site.mutations, 0),
    dualReads: clusters.reduce((sum, cluster) => sum + cluster.dualReads, 0),
    confidence: weightedConfidence(clusters, (cluster) => cluster.members),
  }))
  return { listed, windows, ensembles, readsWithEvents: index.readsWithEvents, dualReads: index.dualReads }
}
