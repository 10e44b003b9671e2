import type { TaskContext, TaskRef } from '../../engine/task.js'
import type { ReportContent } from '../../reports/draw.js'
import { buildReport, type ProbnormResults, type ProbnormSettings } from '../../reports/probnorm/report.js'

export async function gatherReport(
  { results, ...settings }: ProbnormSettings & { results: TaskRef<ProbnormResults | null> },
  context: TaskContext,
): Promise<ReportContent> {
  return buildReport((await context.load(results))!, settings)
}
