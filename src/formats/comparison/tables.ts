// The tables of a comparison, with ModTector's columns.
import type { Changes, Comparison, DifferingRegion, RateChanges } from '../../core/comparison.js'
import { forEachByPosition } from '../positions/in-order.js'
import { tableLetter } from '../positions/place.js'
import { type TableWriter, writeTable } from '../table/writer.js'

const DECIMALS = 6
const TEST_HEADER = ['Test_Statistic', 'P_Value', 'Adjusted_P', 'Significant', 'Effect_Size']

/** The columns that are a mode's own, between the position and the test. */
interface ModeColumns {
  header: string[]
  write(table: TableWriter, slot: number): void
}

function countColumns({ tracks }: Comparison, { mode, sums, folds, score }: RateChanges): ModeColumns {
  const prefixes = mode === 'mod-vs-unmod' ? ['Mod', 'Unmod'] : ['Group1', 'Group2']
  return {
    header: [
      'RefBase',
      ...prefixes.flatMap((prefix) => ['Stop', 'Mutation', 'Depth'].map((name) => prefix + name)),
      'StopFoldChange',
      'MutationFoldChange',
      'ModificationScore',
    ],
    write(table, slot) {
      table.letter(tableLetter(tracks.letters[slot]!))
      for (const { stop, mutation } of sums) {
        table.number(stop.events[slot]!).number(mutation.events[slot]!).number(mutation.depth[slot]!)
      }
      table.fixed(folds.stop[slot]!, DECIMALS)
      table.fixed(folds.mutation[slot]!, DECIMALS)
      table.fixed(score[slot]!, DECIMALS)
    },
  }
}

function decimalColumns(columns: Record<string, Float64Array>): ModeColumns {
  const values = Object.values(columns)
  return {
    header: Object.keys(columns),
    write(table, slot) {
      for (const column of values) table.fixed(column[slot]!, DECIMALS)
    },
  }
}

function modeColumns(comparison: Comparison, changes: Changes): ModeColumns {
  const { means } = comparison
  switch (changes.mode) {
    case 'reactivity-results':
      return decimalColumns({ Reactivity1: means[0], Reactivity2: means[1], FoldChange: changes.fold })
    case 'reactivity-groups':
      return decimalColumns({
        Group1_Mean_Reactivity: means[0],
        Group1_Std_Reactivity: changes.deviations[0],
        Group2_Mean_Reactivity: means[1],
        Group2_Std_Reactivity: changes.deviations[1],
        FoldChange: changes.fold,
      })
    default:
      return countColumns(comparison, changes)
  }
}

/** Writes a row for each slot where `written` is 1. */
export function writeComparison(
  path: string,
  comparison: Comparison,
  changes: Changes,
  written: Uint8Array,
): void {
  const { tracks, statistic, pValue, adjustedP, significant, effect } = comparison
  const own = modeColumns(comparison, changes)
  writeTable(path, ['ChrID', 'Strand', 'Position', ...own.header, ...TEST_HEADER], (table) =>
    forEachByPosition(tracks, (slot, name, strand, position) => {
      if (!written[slot]) return
      own.write(table.text(name).strand(strand).number(position), slot)
      table.fixed(statistic[slot]!, DECIMALS).exponential(pValue[slot]!).exponential(adjustedP[slot]!)
      table.text(significant[slot] ? 'true' : 'false')
      table.fixed(effect[slot]!, DECIMALS).endRow()
    }),
  )
}

export function writeRegions(
  path: string,
  regions: readonly DifferingRegion[],
  names: readonly string[],
): void {
  writeTable(path, ['ChrID', 'Strand', 'Start', 'End', 'Length', 'Statistic', 'Threshold'], (table) => {
    for (const { reference, strand, start, end, statistic, threshold } of regions) {
      table
        .text(names[reference]!)
        .strand(strand)
        .number(start + 1)
        .number(end)
        .number(end - start)
      table.fixed(statistic, DECIMALS).fixed(threshold, DECIMALS).endRow()
    }
  })
}

export function writeMatrix(path: string, names: readonly string[], matrix: readonly number[][]): void {
  writeTable(path, [], (table) => {
    for (const name of ['Sample', ...names]) table.text(name)
    table.endRow()
    for (const [i, row] of matrix.entries()) {
      table.text(names[i]!)
      for (const value of row) table.fixed(value, DECIMALS)
      table.endRow()
    }
  })
}
