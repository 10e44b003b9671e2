import { baseCountName, compareNames, neededBases, type TalliedConversions } from '../../core/conversions.js'
import { type CountedRows, sortedRowNumbers } from '../../core/row-counter.js'
import { TableWriter, writeTable } from '../table/writer.js'

function countColumns(types: readonly string[]): string[] {
  return [...types, ...neededBases(types).map(baseCountName)]
}

/** Writes in order of feature name, so that the order of the reads changes nothing. */
function writeSample(
  csv: TableWriter,
  sample: string,
  counts: TalliedConversions,
  types: readonly string[],
): void {
  const { featureColumns: nameCount, featureNames, rows } = counts
  const { width } = rows
  const byName = [...featureNames.keys()].sort((a, b) => compareNames([featureNames[a]!], [featureNames[b]!]))
  const ranks = new Uint32Array(byName.length)
  byName.forEach((number, rank) => (ranks[number] = rank))
  const values = rows.values.map((value, i) => (i % width < nameCount ? ranks[value]! : value))
  const baseColumns = neededBases(types).map(
    (base) => types.length + types.findIndex((type) => type.startsWith(base)),
  )
  const columns = [...types.keys(), ...baseColumns]
  for (const row of sortedRowNumbers({ ...rows, values })) {
    csv.text(sample)
    for (let i = 0; i < nameCount; i++) csv.text(featureNames[byName[values[row * width + i]!]!]!)
    for (const column of columns) csv.number(values[row * width + nameCount + column]!)
    csv.number(rows.weights[row]!).endRow()
  }
}

/** Writes the conversions of several samples as one cB table. It holds one sample at a time. */
export async function writeCbTable(
  path: string,
  { featureColumns, types }: { featureColumns: readonly string[]; types: readonly string[] },
  samples: AsyncIterable<{ name: string; conversions: TalliedConversions }>,
): Promise<void> {
  const csv = new TableWriter(path, ['sample', ...featureColumns, ...countColumns(types), 'n'])
  try {
    for await (const { name, conversions } of samples) writeSample(csv, name, conversions, types)
  } finally {
    csv.close()
  }
}

/**
 * Writes one sample with the columns in the order of EZbakR's simulator. A row is the mutations of each type,
 * then the count of each needed base.
 */
export function writeSimulatedCbTable(
  path: string,
  { sample, types }: { sample: string; types: readonly string[] },
  features: Iterable<{ name: string; rows: CountedRows }>,
): void {
  writeTable(path, [...countColumns(types), 'feature', 'sample', 'n'], (csv) => {
    for (const { name, rows } of features) {
      const { width, values, weights } = rows
      for (const row of sortedRowNumbers(rows)) {
        for (let column = 0; column < width; column++) csv.number(values[row * width + column]!)
        csv.text(name).text(sample).number(weights[row]!).endRow()
      }
    }
  })
}
