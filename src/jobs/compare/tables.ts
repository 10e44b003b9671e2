import {
  type Comparison,
  groupDeviations,
  type Groups,
  proportionAt,
  rateFold,
  reactivityFold,
  sumCounts,
} from '../../analysis/comparison/compare.js'
import type { Mode } from '../../analysis/comparison/modes.js'
import type { Region } from '../../analysis/comparison/results.js'
import type { Signal } from '../../core/profile.js'
import { forEachByPosition } from '../../formats/positions/in-order.js'
import { tableLetter } from '../../formats/positions/place.js'
import { type TableWriter, writeTable } from '../../formats/table/writer.js'
import type { Sample } from './samples.js'

const DECIMALS = 6

/** The columns that are a mode's own, between the position and the test. */
interface ModeColumns {
  header: string[]
  write(table: TableWriter, slot: number): void
  /** The larger of the fold changes of mutations and stops. */
  fold?(slot: number): number
}

function countColumns(
  { tracks }: Comparison,
  groups: Groups<Sample>,
  prefixes: [string, string],
): ModeColumns {
  const sums = groups.map((group) => ({
    stop: sumCounts(group.map(({ signals }) => signals!.stop)),
    mutation: sumCounts(group.map(({ signals }) => signals!.mutation)),
  }))
  const foldOf = (signal: Signal, slot: number): number =>
    rateFold(proportionAt(sums[0]![signal], slot), proportionAt(sums[1]![signal], slot))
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
      const [stopFold, mutationFold] = [foldOf('stop', slot), foldOf('mutation', slot)]
      table
        .fixed(stopFold, DECIMALS)
        .fixed(mutationFold, DECIMALS)
        .fixed((stopFold + mutationFold) / 2, DECIMALS)
    },
    fold: (slot) => Math.max(foldOf('stop', slot) || 0, foldOf('mutation', slot) || 0),
  }
}

function reactivityColumns({ means }: Comparison, columns: Record<string, Float64Array>): ModeColumns {
  const values = Object.values(columns)
  return {
    header: [...Object.keys(columns), 'FoldChange'],
    write(table, slot) {
      for (const column of values) table.fixed(column[slot]!, DECIMALS)
      table.fixed(reactivityFold(means[0]![slot]!, means[1]![slot]!), DECIMALS)
    },
  }
}

const MODE_COLUMNS: Record<Mode, (comparison: Comparison, groups: Groups<Sample>) => ModeColumns> = {
  'mod-vs-unmod': (comparison, groups) => countColumns(comparison, groups, ['Mod', 'Unmod']),
  'biological-replicates': (comparison, groups) => countColumns(comparison, groups, ['Group1', 'Group2']),
  'reactivity-groups': (comparison, groups) =>
    reactivityColumns(comparison, {
      Group1_Mean_Reactivity: comparison.means[0]!,
      Group1_Std_Reactivity: groupDeviations(groups[0], comparison.tested),
      Group2_Mean_Reactivity: comparison.means[1]!,
      Group2_Std_Reactivity: groupDeviations(groups[1], comparison.tested),
    }),
  'reactivity-results': (comparison) =>
    reactivityColumns(comparison, { Reactivity1: comparison.means[0]!, Reactivity2: comparison.means[1]! }),
}

export interface RowsWritten {
  rowsWritten: number
  /** Significant positions that `minFold` kept out of the table. */
  significantNotWritten: number
}

export function writeComparison(
  path: string,
  comparison: Comparison,
  groups: Groups<Sample>,
  { mode, minFold }: { mode: Mode; minFold: number | null },
): RowsWritten {
  const { tracks, tested, statistic, pValue, adjustedP, significant, effect } = comparison
  const own = MODE_COLUMNS[mode](comparison, groups)
  const testHeader = ['Test_Statistic', 'P_Value', 'Adjusted_P', 'Significant', 'Effect_Size']
  const written = { rowsWritten: 0, significantNotWritten: 0 }
  writeTable(path, ['ChrID', 'Strand', 'Position', ...own.header, ...testHeader], (table) =>
    forEachByPosition(tracks, (slot, name, strand, position) => {
      if (!tested[slot]) return
      if (minFold !== null && own.fold!(slot) < minFold) {
        written.significantNotWritten += significant[slot]!
        return
      }
      own.write(table.text(name).strand(strand).number(position), slot)
      table.fixed(statistic[slot]!, DECIMALS).exponential(pValue[slot]!).exponential(adjustedP[slot]!)
      table
        .text(significant[slot] ? 'true' : 'false')
        .fixed(effect[slot]!, DECIMALS)
        .endRow()
      written.rowsWritten++
    }),
  )
  return written
}

export function writeRegions(path: string, regions: readonly Region[], names: readonly string[]): void {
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
