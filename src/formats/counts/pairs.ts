import { InputError } from '../../core/errors.js'
import { formatCount, quote } from '../../core/wording.js'
import type { PairBlock, PairCounts } from '../../core/counts.js'
import type { ChunkedDataset, GroupWriter } from '../hdf5/datasets.js'
import { forEachRun, type Run, type TracksLayout } from '../hdf5/layout.js'
import type { GroupReader } from '../hdf5/read.js'
import type { StoredLayout } from '../hdf5/read-layout.js'
import { countType } from './events.js'

/** cmuts's rows × L × L × 2 × 2. */
const SQUARE = 'counts-2d'
/** In its place for long or many references: every block's band, end to end, as pairs × 2 × 2. */
const BANDS = 'pair-counts'
/** Row, number of positions and width of each block. */
const BLOCKS = 'pair-blocks'
const POSITIONS = 'pair-positions'
/** Per block: 0 if no molecule can have been counted twice. */
const REPEATS = 'pair-repeats'

/** Past this many rows × L², pairs are stored as bands. */
const MOST_SQUARE_PAIRS = 1_000_000_000
const MOST_PAIRS_READ = 50_000_000
const CHUNK_CELLS = 1 << 18

export interface RowBlock extends PairBlock {
  row: number
}

export function hasPairs(group: GroupReader): boolean {
  return group.has(SQUARE) || group.has(BANDS)
}

/** A run for each position of each block: its line of the square. `slot` numbers the lines. */
export function linesOf<Block extends RowBlock>(
  blocks: readonly Block[],
  length: number,
): { runs: Run[]; lines: [Block, number][] } {
  const lines = blocks.flatMap((block) => Array.from(block.positions, (_, i): [Block, number] => [block, i]))
  const runs = lines.map(([{ row, positions }, i], slot) => ({
    place: row * length + positions[i]!,
    slot,
    length: 1,
  }))
  return { runs: runs.sort((a, b) => a.place - b.place), lines }
}

function squareDataset(
  blocks: readonly RowBlock[],
  [rows, length]: number[],
  type: ChunkedDataset['type'],
): ChunkedDataset {
  const { runs, lines } = linesOf(blocks, length!)
  const lineCells = 4 * length!
  return {
    type,
    background: 0,
    shape: [rows!, length!, length!, 2, 2],
    chunkCells: Math.max(CHUNK_CELLS, lineCells),
    fill: (target, start) =>
      forEachRun(runs, start / lineCells, target.length / lineCells, (line, slot) => {
        const [{ positions, width, cells }, i] = lines[slot]!
        for (let j = Math.max(0, i - width + 1); j < Math.min(positions.length, i + width); j++) {
          const from = 4 * (j < i ? j * width + i - j : i * width + j - i)
          const to = line * lineCells + 4 * positions[j]!
          // Below the diagonal the table is transposed.
          target[to] = cells[from]!
          target[to + 1] = cells[from + (j < i ? 2 : 1)]!
          target[to + 2] = cells[from + (j < i ? 1 : 2)]!
          target[to + 3] = cells[from + 3]!
        }
      }),
  }
}

function bandRuns(blocks: readonly PairBlock[]): Run[] {
  let place = 0
  return blocks.map(({ cells }) => ({
    place: (place += cells.length) - cells.length,
    slot: place - cells.length,
    length: cells.length,
  }))
}

/** Visits the part of each block's cells that lies in a run of the joined bands. */
function forEachBand(
  blocks: readonly PairBlock[],
  runs: readonly Run[],
  start: number,
  count: number,
  visit: (cells: Float64Array, at: number) => void,
): void {
  runs.forEach(({ place, length }, index) => {
    const from = Math.max(start, place)
    const to = Math.min(start + count, place + length)
    if (from < to) visit(blocks[index]!.cells.subarray(from - place, to - place), from - start)
  })
}

/** Writes which row and positions each block has, and returns the blocks with their rows. */
export function writeBlockIndex<Block extends PairBlock>(
  group: GroupWriter,
  pairs: readonly Block[],
  layout: TracksLayout,
): (Block & RowBlock)[] {
  const rowIndex = new Map(layout.rows.map(({ reference, strand }, row) => [strand + reference, row]))
  const blocks = pairs.map((block) => ({ ...block, row: rowIndex.get(block.strand + block.reference)! }))
  const table = blocks.flatMap(({ row, positions, width }) => [row, positions.length, width])
  group.add(BLOCKS, { type: 'int32', values: table, shape: [blocks.length, 3] })
  group.add(POSITIONS, { type: 'int32', values: blocks.flatMap(({ positions }) => Array.from(positions)) })
  return blocks
}

export function writePairs(group: GroupWriter, pairs: PairCounts, layout: TracksLayout): void {
  const blocks = writeBlockIndex(group, pairs, layout)
  group.add(REPEATS, { type: 'uint8', values: blocks.map(({ repeats }) => Number(repeats !== false)) })
  const type = blocks.some(({ cells }) => countType(cells) === 'float64') ? 'float64' : 'float32'
  if (layout.kind === 'padded' && layout.shape[0]! * layout.shape[1]! ** 2 <= MOST_SQUARE_PAIRS) {
    return group.add(SQUARE, squareDataset(blocks, layout.shape, type))
  }
  const runs = bandRuns(blocks)
  group.add(BANDS, {
    type,
    background: 0,
    shape: [runs.reduce((sum, run) => sum + run.length, 0) / 4, 2, 2],
    chunkCells: CHUNK_CELLS,
    fill(target, start) {
      forEachBand(blocks, runs, start, target.length, (cells, at) => target.set(cells, at))
      return true
    },
  })
}

type BlockOutline = Omit<RowBlock, 'cells'>

function storedOutlines(group: GroupReader, { rows, tracks }: StoredLayout): BlockOutline[] {
  const table = group.numbers(BLOCKS)
  const allPositions = Int32Array.from(group.numbers(POSITIONS))
  const outlines: BlockOutline[] = []
  for (let i = 0, next = 0; i < table.length; i += 3) {
    const [row, count, width] = [table[i]!, table[i + 1]!, table[i + 2]!]
    const positions = allPositions.slice(next, (next += count))
    const length = tracks.references.lengths[rows[row]?.reference ?? -1] ?? -1
    const areRising = positions.every(
      (position, k) => position > (positions[k - 1] ?? -1) && position < length,
    )
    if (length < 0 || positions.length !== count || !areRising || !Number.isInteger(width) || width < 0) {
      throw group.invalid(`has ${quote(BLOCKS)} that do not fit its rows`)
    }
    outlines.push({ reference: rows[row]!.reference, strand: rows[row]!.strand, row, positions, width })
  }
  return outlines
}

function wholeOutlines({ rows, tracks }: StoredLayout): BlockOutline[] {
  return rows.map(({ reference, strand }, row) => {
    const width = tracks.references.lengths[reference]!
    return { reference, strand, row, width, positions: Int32Array.from({ length: width }, (_, i) => i) }
  })
}

function readSquare(group: GroupReader, blocks: readonly RowBlock[], [rows, length]: number[]): void {
  if (group.shape(SQUARE).join() !== [rows, length, length, 2, 2].join()) {
    throw group.invalid(`does not have a 2 × 2 table per pair of positions in ${quote(SQUARE)}`)
  }
  const { runs, lines } = linesOf(blocks, length!)
  const lineCells = 4 * length!
  group.scan(
    SQUARE,
    (start, count) => forEachRun(runs, start / lineCells, count / lineCells),
    (source, start) =>
      forEachRun(runs, start / lineCells, source.length / lineCells, (line, slot) => {
        const [{ positions, width, cells }, i] = lines[slot]!
        for (let j = i; j < Math.min(positions.length, i + width); j++) {
          const from = line * lineCells + 4 * positions[j]!
          for (let cell = 0; cell < 4; cell++) cells[4 * (i * width + j - i) + cell] = source[from + cell]!
        }
      }),
  )
}

export function readPairs(group: GroupReader, layout: StoredLayout): PairCounts {
  const outlines = group.has(BLOCKS) ? storedOutlines(group, layout) : wholeOutlines(layout)
  const pairs = outlines.reduce((sum, { positions, width }) => sum + positions.length * width, 0)
  if (pairs > MOST_PAIRS_READ) {
    throw new InputError('LIMIT_EXCEEDED', {
      message:
        `${quote(group.file.name)} holds more than ${formatCount(MOST_PAIRS_READ)} pairs of positions. ` +
        'Count the alignments here with pairwise.regions or pairwise.maxDistance.',
      details: { file: group.file.name, limit: MOST_PAIRS_READ },
    })
  }
  const repeats = group.has(REPEATS) ? group.numbers(REPEATS) : []
  const blocks = outlines.map((one, index) => ({
    ...one,
    ...(repeats[index] === 0 && { repeats: false }),
    cells: new Float64Array(4 * one.positions.length * one.width),
  }))
  if (group.has(SQUARE)) readSquare(group, blocks, layout.shape)
  else {
    if (group.shape(BANDS).join() !== [pairs, 2, 2].join())
      throw group.invalid(`has ${quote(BANDS)} that do not fit ${quote(BLOCKS)}`)
    const runs = bandRuns(blocks)
    group.scan(
      BANDS,
      () => true,
      (source, start) =>
        forEachBand(blocks, runs, start, source.length, (cells, at) =>
          cells.set(source.subarray(at, at + cells.length)),
        ),
    )
  }
  if (blocks.some(({ cells }) => !cells.every(Number.isFinite)))
    throw group.invalid('has pair counts that are not numbers')
  return blocks.filter(({ cells }) => cells.some((cell) => cell !== 0)).map(({ row, ...block }) => block)
}
