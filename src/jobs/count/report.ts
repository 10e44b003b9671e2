import { type CountedSample, countedSample } from '../../analysis/reactivity/counted-sample.js'
import type { CountingOptions } from '../../counting/options.js'
import type { TaskContext } from '../../engine/task.js'
import { buildReport, MOST_FILES_DRAWN } from '../../reports/count/report.js'
import type { ReportContent } from '../../reports/draw.js'
import type { NamedCount } from './write-counts.js'

export async function gatherReport(
  args: { samples: NamedCount[]; counting: Partial<CountingOptions> },
  context: TaskContext,
): Promise<ReportContent> {
  const drawn: CountedSample[] = []
  for (const { name, count } of args.samples) {
    if (drawn.length === MOST_FILES_DRAWN) break
    if (!(await context.failureOf(count))) drawn.push(countedSample(name, (await context.load(count)).data))
  }
  const { samples = [], failedSamples = [] } = await context.summary()
  return buildReport({ samples, failedFiles: failedSamples.length, drawn, counting: args.counting })
}
