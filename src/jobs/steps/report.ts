import type { ReportContent } from '../../figures/report/content.js'
import type { JobSummary, Step, StepContext } from '../../engine/definition.js'

/** Says what is particular to one job type. Read counts, warnings, inputs and options are added for all. */
export type ReportBuilder = (context: StepContext, summary: JobSummary) => Promise<ReportContent>

export type ImageFormat = 'svg' | 'png'

/**
 * The last step of a job with `figures` on. It writes each figure as an artifact, and `report.html`. `build` must
 * import its module lazily, so that the chart library is loaded only when the step runs.
 */
export function reportStep(build: ReportBuilder, format: ImageFormat = 'svg'): Step {
  return {
    name: 'report',
    stage: 'report',
    async run(context) {
      const { writeReport } = await import('./write-report.js')
      const summary = await context.summary()
      // The summary was made before this step, yet the report must show this step's warnings too.
      const warn: StepContext['warn'] = (warning) => {
        if (!summary.warnings.some(({ message }) => message === warning.message))
          summary.warnings.push(warning)
        context.warn(warning)
      }
      const own = { ...context, warn }
      await writeReport(own, summary, await build(own, summary), format)
      return {}
    },
  }
}
