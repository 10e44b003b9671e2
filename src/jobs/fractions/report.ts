import type { FractionsResult } from '../../analysis/labeling/results.js'
import type { TaskContext, TaskRef } from '../../engine/task.js'
import type { ReportContent } from '../../reports/draw.js'
import { fractionsReport } from '../../reports/fractions/report.js'
import type { FractionsSummary } from './summary.js'

export async function gatherReport(
  args: { result: TaskRef<FractionsResult> },
  context: TaskContext<unknown>,
): Promise<ReportContent> {
  const summary = await context.summary()
  const { variants = [] } = summary as Pick<FractionsSummary, 'variants'>
  const maskedPositions = summary.options.maskVariants ? variants.map(({ positions }) => positions) : []
  return fractionsReport(await context.load(args.result), summary.checks ?? [], maskedPositions)
}
