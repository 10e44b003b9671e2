import type { Cluster, ListedPositions, DuetSite } from '../../../core/duet.js'
import { pearson } from '../../../stats/correlation.js'
import { Components } from './components.js'
import { supportOf, weightedConfidence } from './confidence.js'
import type { MergeOptions } from './options.js'

/** Window clusters that were merged, with their sites added up. */
export interface Group {
  clusters: Cluster[]
  sites: DuetSite[]
}

const LEAST_SIGNAL = 1e-6
const CONFLICT_DISTANCE = 5
const CONFLICT_SUPPORT = 3

interface Overlap {
  shared: number
  ofSmaller: number
  ofLarger: number
  /** Of the supports at the shared sites. NaN if there are under three, or either is constant. */
  correlation: number
  onlyFirst: DuetSite[]
  onlySecond: DuetSite[]
}

function overlapOf(first: readonly DuetSite[], second: readonly DuetSite[]): Overlap {
  const [x, y]: [number[], number[]] = [[], []]
  const [onlyFirst, onlySecond]: [DuetSite[], DuetSite[]] = [[], []]
  for (let i = 0, j = 0; i < first.length || j < second.length;) {
    const ahead = (first[i]?.index ?? Infinity) - (second[j]?.index ?? Infinity)
    if (ahead < 0) onlyFirst.push(first[i++]!)
    else if (ahead > 0) onlySecond.push(second[j++]!)
    else {
      x.push(supportOf(first[i++]!))
      y.push(supportOf(second[j++]!))
    }
  }
  return {
    shared: x.length,
    ofSmaller: x.length / Math.min(first.length, second.length),
    ofLarger: x.length / Math.max(first.length, second.length),
    correlation: x.length >= 3 ? pearson(x, y) : NaN,
    onlyFirst,
    onlySecond,
  }
}

function hasConflict({ onlyFirst, onlySecond }: Overlap, positions: Int32Array): boolean {
  const wellSupported = (sites: DuetSite[]): number[] =>
    sites.filter((site) => supportOf(site) >= CONFLICT_SUPPORT).map((site) => positions[site.index]!)
  const others = wellSupported(onlySecond)
  return wellSupported(onlyFirst).some((own) =>
    others.some((other) => Math.abs(own - other) <= CONFLICT_DISTANCE),
  )
}

/** Visits the pairs whose sites' extents overlap, as only those can share any. */
function forEachOverlapping(siteLists: readonly DuetSite[][], visit: (a: number, b: number) => void): void {
  const order = [...siteLists.keys()]
    .filter((at) => siteLists[at]!.length > 0)
    .sort((a, b) => siteLists[a]![0]!.index - siteLists[b]![0]!.index)
  order.forEach((a, rank) => {
    const last = siteLists[a]!.at(-1)!.index
    for (let next = rank + 1; next < order.length && siteLists[order[next]!]![0]!.index <= last; next++) {
      visit(a, order[next]!)
    }
  })
}

function linkWhere(siteLists: readonly DuetSite[][], areLinked: (overlap: Overlap) => boolean): Components {
  const components = new Components(siteLists.length)
  forEachOverlapping(siteLists, (a, b) => {
    if (components.find(a) === components.find(b)) return
    if (areLinked(overlapOf(siteLists[a]!, siteLists[b]!))) components.link(a, b)
  })
  return components
}

function join(groups: Group[]): Group {
  if (groups.length === 1) return groups[0]!
  const byIndex = new Map<number, DuetSite>()
  for (const site of groups.flatMap((group) => group.sites)) {
    const { index, stops, mutations } = site
    const earlier = byIndex.get(index)
    byIndex.set(
      index,
      earlier
        ? {
            index,
            stops: earlier.stops + stops,
            mutations: earlier.mutations + mutations,
            confidence: weightedConfidence([earlier, site], supportOf),
          }
        : site,
    )
  }
  const sites = [...byIndex.values()].sort((a, b) => a.index - b.index)
  return { clusters: groups.flatMap((group) => group.clusters), sites }
}

function signalSites(groups: Group[], { reactivity }: ListedPositions): DuetSite[][] {
  return groups.map(({ sites }) => sites.filter((site) => reactivity[site.index]! > LEAST_SIGNAL))
}

function linkAlikeClusters(
  groups: Group[],
  { positions }: ListedPositions,
  options: MergeOptions,
): Components {
  return linkWhere(
    groups.map((group) => group.sites),
    (overlap) =>
      (overlap.shared >= 5 || overlap.ofSmaller >= options.minSharedFraction) &&
      overlap.shared > 0 &&
      overlap.ofLarger >= options.minMaxFraction &&
      (Number.isNaN(overlap.correlation) || overlap.correlation >= options.minReactivityCorrelation) &&
      !hasConflict(overlap, positions),
  )
}

function linkBySignal(groups: Group[], listed: ListedPositions, options: MergeOptions): Components {
  return linkWhere(
    signalSites(groups, listed),
    ({ shared, ofSmaller, ofLarger, correlation }) =>
      shared >= 3 &&
      (ofSmaller >= options.minSharedFraction || ofLarger >= options.minMaxFraction) &&
      (correlation || 0) >= options.minReactivityCorrelation,
  )
}

function linkSmallToLarge(groups: Group[], listed: ListedPositions, options: MergeOptions): Components {
  const signals = signalSites(groups, listed)
  const isSmall = signals.map((sites) => sites.length <= options.maxSignalPositionsForMerge)
  const hosts = groups.map((): { large: number; shared: number; correlation: number }[] => [])
  const allSites = groups.map((group) => group.sites)
  forEachOverlapping(allSites, (a, b) => {
    if (isSmall[a] === isSmall[b]) return
    const { shared } = overlapOf(allSites[a]!, allSites[b]!)
    const correlation = overlapOf(signals[a]!, signals[b]!).correlation || 0
    if (shared > 0) hosts[isSmall[a] ? a : b]!.push({ large: isSmall[a] ? b : a, shared, correlation })
  })
  const components = new Components(groups.length)
  hosts.forEach((candidates, small) => {
    const [best] = candidates
      .sort((a, b) => b.shared - a.shared || b.correlation - a.correlation || a.large - b.large)
      .slice(0, 2)
      .sort((a, b) => b.correlation - a.correlation)
    if (best && best.correlation >= options.minSmallEnsembleCorrelation) components.link(small, best.large)
  })
  return components
}

/** Merges one strand's clusters, given by window and id, in three passes. Groups are in their first clusters' order. */
export function mergeClusters(
  clusters: readonly Cluster[],
  listed: ListedPositions,
  options: MergeOptions,
): Group[] {
  let groups = clusters.map((cluster): Group => ({ clusters: [cluster], sites: cluster.sites }))
  for (const pass of [linkAlikeClusters, linkBySignal, linkSmallToLarge]) {
    groups = pass(groups, listed, options).group(groups).map(join)
  }
  return groups
}
