import { excerptRates } from '../../analysis/pileup/excerpt-rates.js'
import { CONVERTED_TABLES } from '../../core/conversion.js'
import type { TaskContext, TaskRef } from '../../engine/task.js'
import { readPileupExcerpts, readReactivityExcerpts } from '../../formats/foreign/excerpts.js'
import { buildReport } from '../../reports/convert/report.js'
import type { ReportContent } from '../../reports/draw.js'
import type { Converted } from './convert-file.js'

export async function gatherReport(
  { results }: { results: TaskRef<Converted> },
  context: TaskContext,
): Promise<ReportContent> {
  const { format, converted } = await context.load(results)
  const { table, references } = converted
  const file = await context.openArtifact(results, CONVERTED_TABLES[table])
  const excerpts =
    table === 'pileup'
      ? (await readPileupExcerpts(file, references)).map(excerptRates)
      : await readReactivityExcerpts(file, references)
  return buildReport({ format, converted, excerpts })
}
