import type { NamedFile } from '../../core/files.js'
import type { PairScan, PairStatistic, PairVisitor } from '../../core/pair-matrices.js'
import type { Sequences } from '../../core/references.js'
import type { StrandedInterval } from '../../core/tracks.js'
import { layoutByOrder, readLayout } from '../hdf5/read-layout.js'
import { type GroupReader, readHdf5 } from '../hdf5/read.js'

/** cmuts stores the correlation under the name `covariance`. */
const DATASETS: Record<PairStatistic, string> = {
  correlation: 'covariance',
  mutualInformation: 'mutual-information',
}

export interface PairReading {
  group?: string
  sequences?: Sequences
  intervals: readonly StrandedInterval[]
}

/** Visits the upper triangle of one row's matrix inside the interval. */
function forEachPair(
  group: GroupReader,
  name: string,
  row: number,
  { start, end }: StrandedInterval,
  visit: PairVisitor,
): void {
  const side = group.shape(name)[1]!
  const [first, last] = [(row * side + start) * side, (row * side + end) * side]
  group.scan(
    name,
    (from, length) => from < last && from + length > first,
    (cells, from) => {
      for (let cell = Math.max(first, from); cell < Math.min(last, from + cells.length); cell++) {
        const value = cells[cell - from]!
        const j = cell % side
        const i = Math.floor(cell / side) - row * side
        if (j > i && j < end && Number.isFinite(value)) visit(i, j, value)
      }
    },
  )
}

function hasSquareMatrices(group: GroupReader): boolean {
  const [rows, side] = group.shape('reactivity')
  const square = [rows, side, side].join()
  return Object.values(DATASETS).every((name) => group.has(name) && group.shape(name).join() === square)
}

/**
 * Reduces the pairwise matrices of a reactivity.h5 over each interval that has them, without holding one whole.
 * A scan works only while `reduce` runs. Matrices that are stored as bands are not read, and give `'bands'`.
 */
export function readPairMatrices<Reduced>(
  file: NamedFile,
  { group: wanted, sequences, intervals }: PairReading,
  reduce: (interval: StrandedInterval, scan: PairScan) => Reduced,
): Promise<Reduced[] | 'bands'> {
  return readHdf5(file, (root) => {
    const group = root.choose(['reactivity'], wanted, 'profile')
    if (group.has('covariance-bands')) return 'bands'
    if (!hasSquareMatrices(group)) return []
    const { rows } = group.has('names')
      ? readLayout(group, sequences)
      : layoutByOrder(group, 'reactivity', sequences)
    return intervals.flatMap((interval) => {
      const row = rows.findIndex(
        ({ reference, strand }) => reference === interval.reference && strand === interval.strand,
      )
      if (row < 0) return []
      const scan: PairScan = (statistic, visit) =>
        forEachPair(group, DATASETS[statistic], row, interval, visit)
      return [reduce(interval, scan)]
    })
  })
}
