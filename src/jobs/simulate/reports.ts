import type { LabelingModel, LabelingTruth } from '../../analysis/simulation/labeling.js'
import type { ProbingOptions } from '../../analysis/simulation/options.js'
import type { ProbingPreview } from '../../analysis/simulation/truth-tables.js'
import type { TaskContext, TaskRef } from '../../engine/task.js'
import type { ReportContent } from '../../reports/draw.js'
import { labelingReport, probingReport } from '../../reports/simulate/report.js'

// A simulation returns null only when figures are off, and then there is no report.

export async function gatherProbing(
  args: { preview: TaskRef<ProbingPreview | null>; options: ProbingOptions },
  context: TaskContext<unknown>,
): Promise<ReportContent> {
  return probingReport((await context.load(args.preview))!, args.options)
}

export async function gatherLabeling(
  args: { truth: TaskRef<LabelingTruth | null>; model: LabelingModel },
  context: TaskContext<unknown>,
): Promise<ReportContent> {
  return labelingReport((await context.load(args.truth))!, args.model)
}
