// What Duet finds on one strand, as its tables and its report take it.
import type { Strand } from './references.js'

/** The positions of one strand that have a reactivity of either signal. */
export interface ListedPositions {
  reference: number
  strand: Strand
  /** 1-based and rising. */
  positions: Int32Array
  stop: Float64Array
  mutation: Float64Array
  /** The larger of the two that are finite. */
  reactivity: Float64Array
}

/** What a cluster's reads show at one position. */
export interface DuetSite {
  /** An index into the listed positions. */
  index: number
  stops: number
  mutations: number
  confidence: number
}

export interface Cluster {
  /** From 1 within its window. 0 is the noise. */
  id: number
  windowStart: number
  members: number
  /** Summed over the members. */
  stops: number
  mutations: number
  dualReads: number
  sites: DuetSite[]
  confidence: number
}

export interface DuetWindow {
  /** 1-based and inclusive. */
  start: number
  end: number
  status: 'OK' | 'LowDensity' | 'InsufficientReads'
  reads: number
  dualReads: number
  meanStopReactivity: number
  meanMutationReactivity: number
  /** By id, without the noise. */
  clusters: Cluster[]
  noise: Cluster | null
}

/** Counts are sums over the clusters, so a read in two windows counts twice. */
export interface GlobalEnsemble {
  id: string
  clusters: Cluster[]
  sites: DuetSite[]
  windows: number
  reads: number
  stopReads: number
  mutationReads: number
  dualReads: number
  confidence: number
}

export interface StrandDuet {
  listed: ListedPositions
  windows: DuetWindow[]
  ensembles: GlobalEnsemble[]
  /** Each read counts once in these two. */
  readsWithEvents: number
  dualReads: number
}

/** By falling occupancy, so the primary ensemble is first. */
export function largestFirst(clusters: readonly Cluster[]): Cluster[] {
  return clusters.toSorted((a, b) => b.members - a.members)
}

export function noiseFraction({ noise, reads }: DuetWindow): number {
  return noise ? noise.members / reads : 0
}
