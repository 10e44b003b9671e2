import { reportStep } from './report.js'
import type { Step } from '../../engine/definition.js'

/** The last step of `profile`, `normalize` and `evaluate`, or none. */
export function profileReportSteps(figures: boolean): Step[] {
  if (!figures) return []
  return [
    reportStep(async (context, summary) =>
      (await import('../../reports/profile/report.js')).buildReport(context, summary),
    ),
  ]
}
