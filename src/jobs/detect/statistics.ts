import { formatCount, quote } from '../../core/wording.js'
import { TableWriter, writeTable } from '../../formats/table/writer.js'
import { mean } from '../../stats/moments.js'
import { quantileOfSorted, sortedFinite } from '../../stats/quantiles.js'
import type { StepContext } from '../../engine/definition.js'
import type { Analysis } from './scope.js'
import type { ColumnStore } from '../../formats/scores/column-store.js'

/** One file's records of each stored length, summed over its transcripts. */
export interface LengthHistogram {
  name: string
  lengths: number[]
  records: number[]
}

const FILE_COLUMNS = ['sample', 'condition', 'replicate', 'file']

/** Reads on each reference and transcript, and their lengths. A table of counts has none of these. */
export async function writeReadStatistics(
  context: StepContext,
  { job, transcripts }: Analysis,
): Promise<LengthHistogram[]> {
  if (job.inputs.alignments.length === 0) return []
  const open = (name: string, columns: string[]): TableWriter =>
    new TableWriter(context.artifactPath(name), [...FILE_COLUMNS, ...columns])
  const byReference = open('reference-reads.csv', ['reference', 'length', 'mapped', 'unmapped'])
  const byTranscript = open('transcript-reads.csv', ['transcript', 'length', 'reads'])
  const byLength = open('read-lengths.csv', ['transcript', 'read_length', 'records'])
  const histograms: LengthHistogram[] = []
  try {
    for (const { sample, condition, replicate, task } of job.inputs.alignments) {
      const { references, unplaced, transcripts: counted } = (await context.counts(task)).data
      const file = [sample, condition, replicate, task.alignments.name]
      references.names.forEach((name, i) =>
        byReference.row([...file, name, references.lengths[i], references.mapped[i], references.unmapped[i]]),
      )
      byReference.row([...file, '*', null, 0, unplaced])
      const reads = new Map(counted.map(({ name, reads }) => [name, reads]))
      for (const { name, length } of transcripts)
        byTranscript.row([...file, name, length, reads.get(name) ?? 0])
      const totals = new Map<number, number>()
      for (const { name, readLengths } of counted) {
        for (const [length, records] of readLengths) {
          byLength.row([...file, name, length, records])
          totals.set(length, (totals.get(length) ?? 0) + records)
        }
      }
      const lengths = [...totals.keys()].sort((a, b) => a - b)
      histograms.push({
        name: `${sample}, ${condition} ${replicate}`,
        lengths,
        records: lengths.map((length) => totals.get(length)!),
      })
    }
  } finally {
    for (const table of [byReference, byTranscript, byLength]) table.close()
  }
  return histograms
}

export function writeColumnSummary(context: StepContext, { detector }: Analysis, store: ColumnStore): void {
  const header = ['sample', 'column', 'values', 'min', 'q1', 'median', 'mean', 'q3', 'max']
  writeTable(context.artifactPath('column-summary.csv'), header, (table) => {
    store.samples.forEach((sample, number) => {
      for (const column of store.columns) {
        const values = sortedFinite(store.read(column, number))
        const [min, q1, median, q3, max] = [0, 0.25, 0.5, 0.75, 1].map((share) =>
          quantileOfSorted(values, share),
        )
        table.row([sample, column, values.length, min, q1, median, mean(values), q3, max])
        if (column !== detector?.mainScore || values.length === store.length) continue
        const message = `${quote(sample)} has no ${column} at ${formatCount(store.length - values.length)} of ${formatCount(store.length)} positions, where data that it needs is missing.`
        context.warn({ code: 'SCORES_MISSING', message })
      }
    })
  })
}
