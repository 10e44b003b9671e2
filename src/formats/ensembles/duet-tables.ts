import {
  type Cluster,
  type DuetWindow,
  largestFirst,
  noiseFraction,
  type StrandDuet,
} from '../../core/duet.js'
import { TableWriter } from '../table/writer.js'

// ModTector's columns, with its NA and its six decimals.
const WINDOW = 'ChrID,Strand,WindowStart,WindowEnd,Status,ReadCount'
const MEANS = 'MeanStopReactivity,MeanMutationReactivity'
const HEADERS = {
  'duet.csv': `${WINDOW},EnsembleCount,PrimaryEnsembleID,PrimaryOccupancy,NoiseFraction,DualSignalFraction,${MEANS},ClusterSummary,GlobalEnsembles`,
  'duet_summary.csv': `${WINDOW},EnsembleID,GlobalEnsembleID,IsNoise,Members,Occupancy,ClusterConfidence,MeanStopCount,MeanMutationCount,DualSignalFraction,${MEANS}`,
  'duet_global.csv':
    'ChrID,Strand,GlobalEnsembleID,WindowCount,ClusterCount,ReadCount,TotalStopReads,TotalMutationReads,DualSignalReads,UniquePositions,Confidence',
  'duet_global_per_base.csv':
    'ChrID,Strand,Position,GlobalEnsembleID,StopReads,MutationReads,StopReactivity,MutationReactivity,PositionConfidence',
}
const ABSENT = 'NA'
const DECIMALS = 6
/** From EnsembleID to DualSignalFraction. */
const CLUSTER_COLUMNS = 9

/** Begins a row with its reference and strand. */
type StartRow = (table: keyof typeof HEADERS) => TableWriter

function fixed(row: TableWriter, ...values: number[]): TableWriter {
  for (const value of values) row.fixed(value, DECIMALS)
  return row
}

function windowCells(row: TableWriter, { start, end, status, reads }: DuetWindow): TableWriter {
  return row.number(start).number(end).verbatim(status).number(reads)
}

function clusterSummary(window: DuetWindow): string {
  if (window.status === 'InsufficientReads') return ABSENT
  const parts = largestFirst(window.clusters).map(({ id, members, confidence, stops, mutations }) => {
    const perRead = `stop=${(stops / members).toFixed(2)},mut=${(mutations / members).toFixed(2)}`
    return `c${id}(occ=${(members / window.reads).toFixed(3)},conf=${confidence.toFixed(3)},${perRead})`
  })
  return [...parts, `noise=${noiseFraction(window).toFixed(3)}`].join(';')
}

function writeWindow(startRow: StartRow, window: DuetWindow, globalIds: Map<Cluster, string>): void {
  const { clusters, noise, reads, meanStopReactivity, meanMutationReactivity } = window
  const primary = largestFirst(clusters)[0]
  const row = windowCells(startRow('duet.csv'), window)
    .number(clusters.length)
    .number(primary?.id ?? NaN)
  fixed(row, (primary?.members ?? NaN) / reads, noiseFraction(window), window.dualReads / reads)
  fixed(row, meanStopReactivity, meanMutationReactivity)
    .verbatim(clusterSummary(window))
    .verbatim(clusters.map((cluster) => `c${cluster.id}->${globalIds.get(cluster)}`).join(';') || ABSENT)
    .endRow()

  const all = noise ? [...clusters, noise] : clusters
  for (const cluster of all.length > 0 ? all : [null]) {
    const line = windowCells(startRow('duet_summary.csv'), window)
    if (cluster) {
      const { id, members, confidence, stops, mutations, dualReads } = cluster
      line
        .number(id)
        .verbatim(globalIds.get(cluster) ?? ABSENT)
        .verbatim(String(cluster === noise))
        .number(members)
      fixed(line, members / reads, confidence, stops / members, mutations / members, dualReads / members)
    } else for (let column = 0; column < CLUSTER_COLUMNS; column++) line.verbatim(ABSENT)
    fixed(line, meanStopReactivity, meanMutationReactivity).endRow()
  }
}

function writeEnsembles(startRow: StartRow, { ensembles, listed }: StrandDuet): void {
  for (const ensemble of ensembles) {
    const { id, windows, clusters, reads, stopReads, mutationReads, dualReads, sites, confidence } = ensemble
    const row = startRow('duet_global.csv').verbatim(id)
    for (const count of [windows, clusters.length, reads, stopReads, mutationReads, dualReads, sites.length])
      row.number(count)
    fixed(row, confidence).endRow()
    for (const site of sites) {
      const line = startRow('duet_global_per_base.csv').number(listed.positions[site.index]!).verbatim(id)
      line.number(site.stops).number(site.mutations)
      fixed(line, listed.stop[site.index]!, listed.mutation[site.index]!, site.confidence).endRow()
    }
  }
}

/** Streams the four tables, one strand at a time. */
export class DuetTables {
  private readonly writers: Map<string, TableWriter>

  constructor(pathOf: (name: string) => string) {
    this.writers = new Map(
      Object.entries(HEADERS).map(([name, header]) => [
        name,
        new TableWriter(pathOf(name), header.split(','), { missing: ABSENT }),
      ]),
    )
  }

  add(reference: string, result: StrandDuet): void {
    const startRow: StartRow = (table) =>
      this.writers.get(table)!.text(reference).strand(result.listed.strand)
    const globalIds = new Map(
      result.ensembles.flatMap(({ id, clusters }) => clusters.map((cluster) => [cluster, id])),
    )
    for (const window of result.windows) writeWindow(startRow, window, globalIds)
    writeEnsembles(startRow, result)
  }

  close(): void {
    for (const writer of this.writers.values()) writer.close()
  }
}
