import type { ConversionVariant } from '../../core/conversions.js'
import { writeTable } from '../table/writer.js'

export interface FractionRows {
  sample: string
  /** Each feature's value in every feature column. */
  features: readonly { names: string[] }[]
  columns: Record<string, Float64Array>
}

interface RateRow {
  sample: string
  type: string
  pold: number | null
  pnew: number | null
  fraction: number | null
  reads: number
}

export interface SubstitutionRow {
  sample: string
  type: string
  count: number
  bases: number
  rate: number
}

export function writeFractionsTable(
  path: string,
  featureColumns: readonly string[],
  valueColumns: readonly string[],
  samples: Iterable<FractionRows>,
): void {
  writeTable(path, ['sample', ...featureColumns, ...valueColumns], (csv) => {
    for (const { sample, features, columns } of samples) {
      const values = valueColumns.map((name) => columns[name]!)
      features.forEach(({ names }, row) => {
        for (const text of [sample, ...names]) csv.text(text)
        for (const column of values) {
          // R reads this spelling as a number.
          if (column[row] === -Infinity) csv.verbatim('-Inf')
          else csv.number(column[row]!)
        }
        csv.endRow()
      })
    }
  })
}

/** Writes the fitted samples with every digit, so that giving the file to another job gives the same fractions. */
export function writeRatesTable(path: string, rates: readonly RateRow[]): void {
  writeTable(path, ['sample', 'type', 'pold', 'pnew', 'fraction', 'n'], (csv) => {
    for (const { sample, type, pold, pnew, fraction, reads } of rates) {
      if (pold === null) continue
      csv.text(sample).text(type)
      for (const value of [pold, pnew!, fraction!, reads]) csv.number(value, Infinity)
      csv.endRow()
    }
  })
}

export function writeSubstitutionsTable(path: string, substitutions: readonly SubstitutionRow[]): void {
  const rows = substitutions.map(({ sample, type, count, bases, rate }) => [sample, type, count, bases, rate])
  writeTable(path, ['sample', 'type', 'count', 'bases', 'rate'], rows)
}

/** `base` is the RNA's, as in the mutation type. */
export function writeVariantsTable(
  path: string,
  samples: readonly { name: string; variants: readonly ConversionVariant[] }[],
): void {
  const header = ['sample', 'reference', 'strand', 'position', 'base', 'type', 'conversions', 'depth']
  writeTable(path, header, (table) => {
    for (const { name, variants } of samples) {
      for (const { reference, strand, position, type, conversions, depth } of variants)
        table.row([name, reference, strand, position, type[0]!, type, conversions, depth])
    }
  })
}
