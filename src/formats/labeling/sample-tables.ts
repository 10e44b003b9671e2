import type { Rates } from '../../analysis/labeling/reads.js'
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { listSome, quote, suggest } from '../../core/wording.js'
import { pastLimit } from '../limits.js'
import { openTable, type TableRow } from '../table/reader.js'
import type { FractionsOptions, PerSample } from '../../options/fractions/resolve.js'

export interface SampleFacts {
  /** For each mutation type. NaN is labelled for a time that was not given. */
  times: number[]
  /** Its values of the grouping factors, as one string. */
  group: string
}

const MOST_ROWS = 100_000

function checkNew(seen: Map<string, unknown>, name: string, row: TableRow, file: NamedFile): void {
  if (seen.has(name))
    throw row.error(`${quote(name)} is listed twice. Keep one row for it.`, 'DUPLICATE_NAME')
  if (seen.size === MOST_ROWS)
    throw pastLimit(file, 'has too many rows', MOST_ROWS, 'rows', 'List only the samples in use.')
}

export async function readSampleTable(
  file: NamedFile,
  types: readonly string[],
  groupingFactors: readonly string[],
): Promise<Map<string, SampleFacts>> {
  const table = await openTable(file, {
    columns: ['sample', 'tl', ...types.map((type) => `tl_${type}`), ...groupingFactors],
    rowNames: 'sample',
  })
  const sample = table.require('sample')
  const timeColumns = types.map((type) =>
    table.find(`tl_${type}`) < 0 ? table.require('tl') : table.find(`tl_${type}`),
  )
  const factors = groupingFactors.map((name) => table.require(name))
  const facts = new Map<string, SampleFacts>()
  const readRow = (row: TableRow): void => {
    checkNew(facts, row.name(sample), row, file)
    const times = timeColumns.map((column) => {
      if (row.number(column) >= 0) return row.number(column)
      throw row.cellError(column, 'a label time, or 0 for no label')
    })
    facts.set(row.name(sample), { times, group: JSON.stringify(factors.map((column) => row.text(column))) })
  }
  // A sample named "total" may have the sum of the others' times by chance, and a row for no sample is never used.
  await table.forEachRow(readRow, { keepTotals: true })
  return facts
}

/** For each type, the rates by sample. */
export async function readRatesTable(
  file: NamedFile,
  types: readonly string[],
): Promise<Map<string, Rates>[]> {
  const table = await openTable(file, { columns: ['sample', 'type', 'pold', 'pnew'], rowNames: 'sample' })
  const [sample, oldColumn, newColumn] = [
    table.require('sample'),
    table.require('pold'),
    table.require('pnew'),
  ]
  const typeColumn = types.length > 1 ? table.require('type') : table.find('type')
  const rates = types.map(() => new Map<string, Rates>())
  await table.forEachRow((row) => {
    const ofType = rates[typeColumn < 0 ? 0 : types.indexOf(row.name(typeColumn).toUpperCase())]
    if (!ofType) return
    const [pold, pnew] = [row.number(oldColumn), row.number(newColumn)]
    if (!(pold > 0 && pold < 1)) throw row.cellError(oldColumn, 'a rate between 0 and 1')
    if (!(pnew > pold && pnew < 1)) throw row.cellError(newColumn, 'a rate between pold and 1')
    checkNew(ofType, row.name(sample), row, file)
    ofType.set(row.name(sample), { pold, pnew })
  })
  return rates
}

/** The entry of each sample. `source` is a quoted file or field, and `what` the thing that it should give. */
export function lookUpAll<Value>(
  entries: ReadonlyMap<string, Value>,
  samples: readonly string[],
  source: string,
  what: string,
): Value[] {
  const missing = samples.filter((name) => !entries.has(name))
  if (missing.length === 0) return samples.map((name) => entries.get(name)!)
  const unused = [...entries.keys()].filter((name) => !samples.includes(name))
  throw new InputError('SAMPLE_MISSING', {
    message:
      `${source} gives no ${what} for ${listSome(missing.map(quote))}.` +
      (suggest(missing[0]!, unused) || ' Give one for every sample.'),
    details: { samples: missing.slice(0, 100) },
  })
}

export function valuesBySample(given: PerSample, samples: readonly string[], field: string): number[] {
  if (typeof given === 'number') return samples.map(() => given)
  return lookUpAll(new Map(Object.entries(given)), samples, quote(field), 'value')
}

/** From the sample table if there is one, else from `labelTime`. */
export async function factsOfSamples(
  file: NamedFile | null,
  samples: readonly string[],
  types: readonly string[],
  { labelTime, groupingFactors }: FractionsOptions,
): Promise<SampleFacts[]> {
  if (file)
    return lookUpAll(
      await readSampleTable(file, types, groupingFactors),
      samples,
      quote(file.name),
      'label time',
    )
  return valuesBySample(labelTime ?? NaN, samples, 'labelTime').map((time) => ({
    times: types.map(() => time),
    group: '',
  }))
}

export function isLabeled({ times }: SampleFacts): boolean {
  return times.some((time) => time !== 0)
}
