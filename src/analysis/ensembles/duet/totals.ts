import { largestFirst, noiseFraction, type StrandDuet } from '../../../core/duet.js'
import type { Strand } from '../../../core/references.js'
import { HIGH_CONFIDENCE } from './confidence.js'
import { DUET_CAUTION } from './options.js'

const MOST_DRAWN = 12
const MOST_ENSEMBLES_DRAWN = 10

export interface DuetSummary {
  caution: string
  windows: number
  windowsWithClusters: number
  clusters: number
  globalEnsembles: number
  readsWithSignal: number
  dualSignalReads: number
  dualSignalFraction: number
  /** Over every position of every cluster. `high` is 0.7 or more. */
  positionConfidence: { count: number; mean: number; high: number; highFraction: number }
}

/** What the report draws of one strand. */
export interface DrawnStrand {
  reference: string
  strand: Strand
  reads: number
  /** Per window: its centre, and three shares of its reads. */
  windows: Record<'centre' | 'primary' | 'dual' | 'noise', number[]>
  /** The largest. */
  ensembles: {
    id: string
    windows: number
    clusters: number
    reads: number
    positions: number
    confidence: number
  }[]
}

function drawnStrand(
  reference: string,
  { listed, windows, ensembles, readsWithEvents }: StrandDuet,
): DrawnStrand {
  const largest = ensembles.toSorted((a, b) => b.reads - a.reads).slice(0, MOST_ENSEMBLES_DRAWN)
  return {
    reference,
    strand: listed.strand,
    reads: readsWithEvents,
    windows: {
      centre: windows.map(({ start, end }) => (start + end) / 2),
      primary: windows.map(({ clusters, reads }) => (largestFirst(clusters)[0]?.members ?? NaN) / reads),
      dual: windows.map(({ dualReads, reads }) => dualReads / reads),
      noise: windows.map((window) => (window.status === 'InsufficientReads' ? NaN : noiseFraction(window))),
    },
    ensembles: largest.map(({ id, windows: spanned, clusters, reads, sites, confidence }) => {
      return { id, windows: spanned, clusters: clusters.length, reads, positions: sites.length, confidence }
    }),
  }
}

/** Adds up the strands, and keeps the deepest for the report. */
export class DuetTotals {
  drawn: DrawnStrand[] = []
  readonly counts = {
    windows: 0,
    windowsWithClusters: 0,
    clusters: 0,
    globalEnsembles: 0,
    readsWithSignal: 0,
    dualSignalReads: 0,
  }
  private readonly sites = { count: 0, sum: 0, high: 0 }

  add(reference: string, result: StrandDuet): void {
    const { counts, sites } = this
    counts.windows += result.windows.length
    counts.globalEnsembles += result.ensembles.length
    counts.readsWithSignal += result.readsWithEvents
    counts.dualSignalReads += result.dualReads
    for (const { clusters } of result.windows) {
      counts.windowsWithClusters += Number(clusters.length > 0)
      counts.clusters += clusters.length
      for (const { confidence } of clusters.flatMap((cluster) => cluster.sites)) {
        sites.count++
        sites.sum += confidence
        sites.high += Number(confidence >= HIGH_CONFIDENCE)
      }
    }
    if (result.ensembles.length === 0) return
    this.drawn = [...this.drawn, drawnStrand(reference, result)]
      .sort((a, b) => b.reads - a.reads)
      .slice(0, MOST_DRAWN)
  }

  summary(): DuetSummary {
    const { count, sum, high } = this.sites
    return {
      caution: DUET_CAUTION,
      ...this.counts,
      dualSignalFraction: this.counts.dualSignalReads / this.counts.readsWithSignal,
      positionConfidence: { count, mean: sum / count, high, highFraction: high / count },
    }
  }
}
