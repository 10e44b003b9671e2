import type { PairwiseMap } from '../../analysis/pairwise/maps.js'
import type { Sequences } from '../../core/references.js'
import type { StrandedInterval, Tracks } from '../../core/tracks.js'
import type { Section } from '../../figures/index.js'
import { type GroupReader, readHdf5 } from '../../formats/hdf5/read.js'
import { layoutByOrder, readLayout } from '../../formats/hdf5/read-layout.js'
import type { GroupedFile } from '../inputs/profiles.js'
import { matrixFigures, pairBlocks } from '../../reports/profile/pairwise.js'
import { viewName } from '../../reports/profile/view.js'

const LARGEST_SIZE = 600
const MOST_PAIRS = 200

type Pair = PairwiseMap['pairs'][number]

/** Visits the upper triangle of one row's matrix inside the view, by 0-based positions. */
function forEachPair(
  group: GroupReader,
  name: string,
  row: number,
  { start, end }: StrandedInterval,
  visit: (i: number, j: number, value: number) => void,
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

function strongest(pairs: Pair[]): Pair[] {
  return pairs.sort((a, b) => Math.abs(b.correlation) - Math.abs(a.correlation)).slice(0, MOST_PAIRS)
}

function viewSection(group: GroupReader, tracks: Tracks, row: number, view: StrandedInterval): Section {
  const binSize = Math.ceil((view.end - view.start) / LARGEST_SIZE)
  const size = Math.ceil((view.end - view.start) / binSize)
  let pairs: Pair[] = []
  const [correlation, mutualInformation] = ['covariance', 'mutual-information'].map((name) => {
    const image = new Float32Array(size * size).fill(NaN)
    forEachPair(group, name, row, view, (i, j, value) => {
      const down = Math.floor((i - view.start) / binSize)
      const across = Math.floor((j - view.start) / binSize)
      if (!(Math.abs(image[down * size + across]!) >= Math.abs(value)))
        image[down * size + across] = image[across * size + down] = value
      if (name !== 'covariance' || value === 0) return
      if (pairs.push({ i: i + 1, j: j + 1, correlation: value }) > 50 * MOST_PAIRS) pairs = strongest(pairs)
    })
    return image
  }) as [Float32Array, Float32Array]
  return {
    title: `Pairs of ${viewName(tracks, view)}`,
    blocks: [
      ...matrixFigures(tracks, view, { binSize, size, correlation, mutualInformation }),
      ...pairBlocks(tracks, view, strongest(pairs)),
    ],
  }
}

/** The correlation and mutual information of each view, if the file has them as square matrices. */
export async function pairSections(
  { file, group: wanted }: GroupedFile,
  sequences: Sequences | undefined,
  tracks: Tracks,
  views: readonly StrandedInterval[],
): Promise<Section[]> {
  if (file.format !== 'hdf5') return []
  return readHdf5(file, (root) => {
    const group = root.choose(['reactivity'], wanted, 'profile')
    if (group.has('covariance-bands')) {
      return [
        {
          title: 'Pairs',
          blocks: [
            'This file holds its pairwise statistics as bands, which only the report of its own job draws.',
          ],
        },
      ]
    }
    const [rows, side] = group.shape('reactivity')
    const isSquare = (name: string): boolean =>
      group.has(name) && group.shape(name).join() === [rows, side, side].join()
    if (!isSquare('covariance') || !isSquare('mutual-information')) return []
    const layout = group.has('names')
      ? readLayout(group, sequences)
      : layoutByOrder(group, 'reactivity', sequences)
    return views.flatMap((view) => {
      const row = layout.rows.findIndex(
        ({ reference, strand }) => reference === view.reference && strand === view.strand,
      )
      return row < 0 ? [] : [viewSection(group, tracks, row, view)]
    })
  })
}
