import { neededBases } from '../../analysis/labeling/design.js'
import { compareNames } from '../../analysis/labeling/features.js'
import { BASE_LETTERS } from '../../core/bases.js'
import type { Warning } from '../../core/errors.js'
import { sortedRowNumbers } from '../../core/row-counter.js'
import { quote } from '../../core/wording.js'
import type { ConversionCounts } from '../../counting/tallies/conversions.js'
import { TableWriter, writeTable } from '../../formats/table/writer.js'
import { annotationWarnings } from '../../formats/transcripts/load-annotation.js'
import { sum } from '../../stats/moments.js'
import type { StepContext } from '../../engine/definition.js'
import type { AlignmentsPlan } from './alignments-plan.js'
import { percent } from '../../analysis/labeling/warnings.js'
import { CB_ARTIFACT } from '../../analysis/labeling/results.js'

/** A rate that sequencing errors alone do not reach. */
const CLEAR_CONVERSION_RATE = 0.005

const SUBSTITUTIONS = Array.from(
  { length: 16 },
  (_, cell) => BASE_LETTERS[cell >> 2]! + BASE_LETTERS[cell & 3]!,
)

function basesOf(substitutions: Float64Array, cell: number): number {
  return sum(substitutions.subarray(cell & ~3, (cell & ~3) + 4))
}

/** Reads put on the wrong strand show T>C as A>G. */
function doubtsAboutStrand(
  name: string,
  { substitutions }: ConversionCounts,
  types: readonly string[],
): Warning[] {
  const rateOf = (cell: number): number => substitutions[cell]! / basesOf(substitutions, cell)
  return types.flatMap((type) => {
    const cell = SUBSTITUTIONS.indexOf(type)
    const mirror = SUBSTITUTIONS.length - 1 - cell
    const isMirrored = rateOf(mirror) > Math.max(CLEAR_CONVERSION_RATE, rateOf(cell) / 2)
    if (!isMirrored || types.includes(SUBSTITUTIONS[mirror]!)) return []
    const message =
      `${quote(name)} has ${SUBSTITUTIONS[mirror]} at ${percent(rateOf(mirror))} and ${type} at ${percent(rateOf(cell))}, ` +
      'as if reads were on the wrong strand. Check counting.library, and give "annotation" for a genome.'
    return [{ code: 'WRONG_STRAND', message }]
  })
}

/** In order of feature name, so that the order of the reads changes nothing. */
function writeRows(
  csv: TableWriter,
  sample: string,
  counts: ConversionCounts,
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
  const countColumns = [...types.keys(), ...baseColumns]
  for (const row of sortedRowNumbers({ ...rows, values })) {
    csv.text(sample)
    for (let i = 0; i < nameCount; i++) csv.text(featureNames[byName[values[row * width + i]!]!]!)
    for (const column of countColumns) csv.number(values[row * width + nameCount + column]!)
    csv.number(rows.weights[row]!).endRow()
  }
}

/** Writes the samples' conversions as one cB table, and the rates of all twelve substitutions. */
export async function tabulateConversions(
  context: StepContext,
  { samples, annotationSource }: AlignmentsPlan,
  featureColumns: readonly string[],
  types: readonly string[],
): Promise<Record<string, unknown>> {
  const header = ['sample', ...featureColumns, ...types, ...neededBases(types).map((base) => `n${base}`), 'n']
  const csv = new TableWriter(context.artifactPath(CB_ARTIFACT), header)
  const substitutionRows: (string | number)[][] = []
  try {
    for (const { name, task } of samples) {
      const { data } = await context.counts(task)
      writeRows(csv, name, data, types)
      if (annotationSource && data.omissions) {
        for (const warning of annotationWarnings(annotationSource, data.omissions)) context.warn(warning)
      }
      for (const doubt of doubtsAboutStrand(name, data, types)) context.warn(doubt)
      SUBSTITUTIONS.forEach((type, cell) => {
        const [count, bases] = [data.substitutions[cell]!, basesOf(data.substitutions, cell)]
        if (type[0] !== type[1]) substitutionRows.push([name, type, count, bases, count / bases])
      })
    }
  } finally {
    csv.close()
  }
  writeTable(
    context.artifactPath('substitutions.csv'),
    ['sample', 'type', 'count', 'bases', 'rate'],
    substitutionRows,
  )
  return {}
}
