import type { TrainingFindings } from '../../analysis/modifications/models/train-model.js'
import type { TaskContext, TaskRef } from '../../engine/task.js'
import type { ReportContent } from '../../reports/draw.js'
import { type TrainingMethod, trainReport } from '../../reports/train/report.js'

interface ReportArgs {
  training: TaskRef<TrainingFindings | null>
  method: TrainingMethod
}

export async function gatherReport(
  { training, method }: ReportArgs,
  context: TaskContext<unknown>,
): Promise<ReportContent> {
  const findings = await context.load(training)
  return trainReport(findings!, method)
}
