import type { FractionsResult } from '../../analysis/labeling/results.js'
import type { TaskContext, TaskRef } from '../../engine/task.js'
import type { ReportContent } from '../../reports/draw.js'
import { fractionsReport } from '../../reports/fractions/report.js'

export async function gatherReport(
  args: { result: TaskRef<FractionsResult> },
  context: TaskContext<unknown>,
): Promise<ReportContent> {
  const { warnings } = await context.summary()
  return fractionsReport(await context.load(args.result), warnings)
}
