import { aggregateName } from '../../core/scores.js'
import type { ReplicateCondition, PositionCounts } from '../../core/transcripts.js'
import { columnsOf, type DataColumn, type DataType, PILEUP_COLUMNS, replicateColumn } from './data-types.js'

function isPileup(column: DataColumn): boolean {
  return (PILEUP_COLUMNS as readonly string[]).includes(column)
}

/** One condition's replicates on one transcript. Columns are made when first asked for; do not change them. */
export class Replicates {
  private readonly made = new Map<string, unknown>()

  constructor(
    private readonly counts: readonly PositionCounts[],
    private readonly length: number,
  ) {}

  /** Each replicate's values. Pileup columns are counts. */
  each(column: DataColumn): Float64Array[] {
    return this.once(`each ${column}`, () => this.counts.map((counts) => replicateColumn(counts, column)))
  }

  /** Each replicate's pileup depth: its four bases and its deletions. */
  depths(): Float64Array[] {
    return this.once('depths', () =>
      this.counts.map((_, r) => this.add(PILEUP_COLUMNS.map((column) => this.each(column)[r]!))),
    )
  }

  /** The sum over replicates of a column, or of the pileup depth. */
  total(column: DataColumn | 'depth'): Float64Array {
    return this.once(`total ${column}`, () =>
      this.add(column === 'depth' ? this.depths() : this.each(column)),
    )
  }

  /** Pileup columns are fractions of the depth, over the replicates that have any: NaN if none has. */
  mean(column: DataColumn): Float64Array {
    return this.once(`mean ${column}`, () => this.average(column, 0, (value) => value))
  }

  /** With divisor n − 1, so NaN for one replicate. */
  sd(column: DataColumn): Float64Array {
    const mean = this.mean(column)
    return this.once(`sd ${column}`, () =>
      this.average(column, 1, (value, i) => (value - mean[i]!) ** 2).map(Math.sqrt),
    )
  }

  private average(
    column: DataColumn,
    lost: number,
    term: (value: number, i: number) => number,
  ): Float64Array {
    const replicates = this.each(column)
    const depths = isPileup(column) ? this.depths() : null
    const averages = new Float64Array(this.length)
    for (let i = 0; i < this.length; i++) {
      let sum = 0
      let count = 0
      for (let r = 0; r < replicates.length; r++) {
        const depth = depths ? depths[r]![i]! : 1
        if (depth === 0) continue
        sum += term(replicates[r]![i]! / depth, i)
        count++
      }
      averages[i] = count > lost ? sum / (count - lost) : NaN
    }
    return averages
  }

  private add(columns: Float64Array[]): Float64Array {
    const sums = new Float64Array(this.length)
    for (const column of columns) for (let i = 0; i < sums.length; i++) sums[i]! += column[i]!
    return sums
  }

  private once<Value>(key: string, make: () => Value): Value {
    if (!this.made.has(key)) this.made.set(key, make())
    return this.made.get(key) as Value
  }
}

/** All that is known of one transcript in one sample. Every column runs 5' to 3'. */
export interface TranscriptData {
  /** In A, C, G, U and N. */
  sequence: string
  treated: Replicates
  control: Replicates | null
}

/** The treated fractions of A, C, G and U, with 0 where there is no depth. */
export function baseFractions({ treated }: TranscriptData): Record<string, Float64Array> {
  const bases = ['A', 'C', 'G', 'U'] as const
  return Object.fromEntries(bases.map((base) => [base, treated.mean(base).map((share) => share || 0)]))
}

/** A statistic of one data column over a condition's replicates. */
export interface Aggregate {
  name: string
  condition: ReplicateCondition
  column: DataColumn
  statistic: 'mean' | 'sd'
  /** Whether data.csv has it. The others are kept for plots. */
  isListed: boolean
}

/** The mean and standard deviation of the `listed` types, then the mean alone of the other `kept` ones. */
export function chooseAggregates(
  listed: DataType[],
  kept: DataType[],
  conditions: ReplicateCondition[],
): Aggregate[] {
  const all = new Map<string, Aggregate>()
  const add = (aggregate: Omit<Aggregate, 'name'>): void => {
    const name = aggregateName(aggregate.condition, aggregate.column, aggregate.statistic)
    if (!all.has(name)) all.set(name, { name, ...aggregate })
  }
  for (const condition of conditions) {
    for (const column of columnsOf(listed)) {
      add({ condition, column, statistic: 'mean', isListed: true })
      add({ condition, column, statistic: 'sd', isListed: true })
    }
  }
  for (const condition of ['treated' as const, ...conditions]) {
    for (const column of columnsOf(kept)) add({ condition, column, statistic: 'mean', isListed: false })
  }
  return [...all.values()]
}

/** NaN throughout for a sample that lacks the condition. */
export function aggregateOf(data: TranscriptData, { condition, column, statistic }: Aggregate): Float64Array {
  return data[condition]?.[statistic](column) ?? new Float64Array(data.sequence.length).fill(NaN)
}
