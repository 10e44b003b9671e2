import type { DetectionFindings } from '../../analysis/modifications/findings.js'
import { fullReadLength } from '../../analysis/modifications/read-ends.js'
import { countUnmasked } from '../../analysis/modifications/samples.js'
import { columnStatistics, lengthHistogram } from '../../analysis/modifications/statistics.js'
import type { ScoreColumns } from '../../core/scores.js'
import { formatCount, quote } from '../../core/wording.js'
import type { TaskContext, TaskOutputs } from '../../engine/task.js'
import { ReadTables } from '../../formats/modifications/read-tables.js'
import { writeTable } from '../../formats/table/writer.js'
import type { DetectionScope } from './scope.js'

const STATISTICS = ['values', 'min', 'q1', 'median', 'mean', 'q3', 'max'] as const

type ReadStatistics = Pick<DetectionFindings, 'readLengths' | 'pairs' | 'loneMates' | 'ignoredLengths'>

/** Reads on each reference and transcript, and their lengths. A table of counts has none of these. */
export async function writeReadStatistics(
  context: TaskContext<unknown>,
  { job, transcripts }: DetectionScope,
): Promise<ReadStatistics> {
  const found: ReadStatistics = { readLengths: [], pairs: 0, loneMates: 0, ignoredLengths: [] }
  if (!job.counting) return found
  const tables = new ReadTables((name) => context.artifactPath(name), transcripts)
  try {
    for (const { sample, condition, replicate, file, count } of job.replicates) {
      const { data } = await context.load(count)
      tables.write([sample, condition, replicate, file.name], data)
      found.readLengths.push({
        name: `${sample}, ${condition} ${replicate}`,
        ...lengthHistogram(data.transcripts),
      })
      found.pairs += data.readEnds.pairs
      found.loneMates += data.readEnds.loneMates
      const ignored = job.counting.ignoreReadLengthEnds ? fullReadLength(data.readEnds.unpaired) : null
      if (ignored !== null && !found.ignoredLengths.includes(ignored)) found.ignoredLengths.push(ignored)
    }
  } finally {
    tables.close()
  }
  return found
}

export function writeColumnSummary(context: TaskOutputs, scope: DetectionScope, scores: ScoreColumns): void {
  const positions = countUnmasked(scope.counted, scope.transcripts)
  writeTable(context.artifactPath('column-summary.csv'), ['sample', 'column', ...STATISTICS], (table) => {
    scores.samples.forEach((sample, number) => {
      for (const column of scores.columns) {
        const statistics = columnStatistics(scores.read(column, number))
        table.row([sample, column, ...STATISTICS.map((name) => statistics[name])])
        if (column !== scope.detector?.mainScore || statistics.values === positions) continue
        const message = `${quote(sample)} has no ${column} at ${formatCount(positions - statistics.values)} of ${formatCount(positions)} positions, where data that it needs is missing.`
        context.warn({ code: 'SCORES_MISSING', message })
      }
    })
  })
}
