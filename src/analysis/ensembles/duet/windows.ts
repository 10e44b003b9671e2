import type { Cluster, DuetWindow, ListedPositions, DuetSite } from '../../../core/duet.js'
import { InputError } from '../../../core/errors.js'
import { formatCount } from '../../../core/wording.js'
import { mean } from '../../../stats/moments.js'
import { countBelow } from '../../../stats/ranks.js'
import { inRuns, siteConfidence, supportOf, weightedConfidence } from './confidence.js'
import { clusterKinds, isDual, type ReadKind } from './dbscan.js'
import type { EventIndex } from './events.js'
import type { WindowOptions } from './options.js'

const MOST_WINDOWS = 2_000_000

function countWindows(positions: Int32Array, { window, windowStep }: WindowOptions): number {
  const beyondFirst = positions.at(-1)! - positions[0]! + 1 - window
  return 1 + Math.max(0, Math.ceil(beyondFirst / windowStep))
}

export function checkWindowCount(rows: readonly ListedPositions[], options: WindowOptions): void {
  const windows = rows.reduce((sum, { positions }) => sum + countWindows(positions, options), 0)
  if (windows <= MOST_WINDOWS) return
  throw new InputError('LIMIT_EXCEEDED', {
    message: `There are ${formatCount(windows)} windows, and one job takes ${formatCount(MOST_WINDOWS)}. Give regions, or raise duet.windowStep.`,
    details: { windows, limit: MOST_WINDOWS },
  })
}

/** The reads among some events, by kind. Leaves in `codes` each read's mutations × 2 + stops. */
function kindsOf(events: Int32Array, codes: Int32Array): (ReadKind & { code: number })[] {
  for (const event of events) codes[event >> 1] = 0
  for (const event of events) codes[event >> 1]! += 2 - (event & 1)
  const byCode: { code: number; events: number; firstRead: number }[] = []
  for (const event of events) {
    const code = codes[event >> 1]!
    const kind = (byCode[code] ??= { code, events: 0, firstRead: Infinity })
    kind.events++
    kind.firstRead = Math.min(kind.firstRead, event >> 1)
  }
  return Object.values(byCode)
    .sort((a, b) => a.firstRead - b.firstRead)
    .map(({ code, events: count }) => {
      const [stops, mutations] = [code & 1, code >> 1]
      return { code, stops, mutations, reads: count / (stops + mutations) }
    })
}

/** The positions where each cluster has events, by cluster id. `from` and `to` bound the listed indices. */
function sitesByCluster(
  { starts, events }: EventIndex,
  [from, to]: [number, number],
  clusterOf: (read: number) => number,
): DuetSite[][] {
  const sites: DuetSite[][] = []
  for (let index = from; index < to; index++) {
    for (let at = starts[index]!; at < starts[index + 1]!; at++) {
      const own = (sites[clusterOf(events[at]! >> 1)] ??= [])
      if (own.at(-1)?.index !== index) own.push({ index, stops: 0, mutations: 0, confidence: 0 })
      if (events[at]! & 1) own.at(-1)!.stops++
      else own.at(-1)!.mutations++
    }
  }
  return sites
}

function totalsOf(
  kinds: readonly ReadKind[],
): Pick<Cluster, 'members' | 'stops' | 'mutations' | 'dualReads'> {
  const total = (perRead: (kind: ReadKind) => number): number =>
    kinds.reduce((sum, kind) => sum + kind.reads * perRead(kind), 0)
  return {
    members: total(() => 1),
    stops: total((kind) => kind.stops),
    mutations: total((kind) => kind.mutations),
    dualReads: total((kind) => Number(isDual(kind))),
  }
}

function clusterWindow(
  listed: ListedPositions,
  index: EventIndex,
  [start, end]: [number, number],
  options: WindowOptions,
  codes: Int32Array,
): DuetWindow {
  const from = countBelow(listed.positions, start)
  const to = countBelow(listed.positions, end + 1)
  const kinds = kindsOf(index.events.subarray(index.starts[from], index.starts[to]), codes)
  const { members: reads, dualReads } = totalsOf(kinds)
  const meanStopReactivity = mean(listed.stop.subarray(from, to))
  const meanMutationReactivity = mean(listed.mutation.subarray(from, to))
  const window = { start, end, reads, dualReads, meanStopReactivity, meanMutationReactivity }
  if (reads < options.minSamples) return { ...window, status: 'InsufficientReads', clusters: [], noise: null }

  const ids = clusterKinds(kinds, options)
  const idOfCode: number[] = []
  kinds.forEach(({ code }, at) => (idOfCode[code] = ids[at]!))
  const allSites = sitesByCluster(index, [from, to], (read) => idOfCode[codes[read]!]!)
  const [noise, ...clusters] = Array.from({ length: Math.max(...ids) + 1 }, (_, id): Cluster => {
    const sites = id === 0 ? [] : inRuns(allSites[id]!, (site) => listed.positions[site.index]!)
    for (const site of sites) site.confidence = siteConfidence(listed, site.index, supportOf(site))
    const totals = totalsOf(kinds.filter((_kind, at) => ids[at] === id))
    return { id, windowStart: start, ...totals, sites, confidence: weightedConfidence(sites, supportOf) }
  })
  const status = clusters.length > 0 ? 'OK' : 'LowDensity'
  return { ...window, status, clusters, noise: noise!.members > 0 ? noise! : null }
}

/** Clusters each window of one strand, in time proportional to its events. */
export function clusterWindows(
  listed: ListedPositions,
  index: EventIndex,
  options: WindowOptions,
): DuetWindow[] {
  const { positions } = listed
  const codes = new Int32Array(index.reads)
  return Array.from({ length: countWindows(positions, options) }, (_, number) => {
    const start = positions[0]! + number * options.windowStep
    const end = Math.min(start + options.window - 1, positions.at(-1)!)
    return clusterWindow(listed, index, [start, end], options, codes)
  })
}
