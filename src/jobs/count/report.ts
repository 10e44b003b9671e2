import { type CountedSample, countedSample } from '../../analysis/reactivity/counted-sample.js'
import { addCountingFacts, NO_COUNTING_FACTS } from '../../analysis/reactivity/counting-facts.js'
import type { Signal } from '../../core/profile.js'
import type { CountingOptions } from '../../counting/options.js'
import type { TaskContext } from '../../engine/task.js'
import { buildReport, MOST_FILES_DRAWN } from '../../reports/count/report.js'
import type { ReportContent } from '../../reports/draw.js'
import type { CountSummary } from './summary.js'
import type { NamedCount } from './write-counts.js'

export async function gatherReport(
  args: { samples: NamedCount[]; counting: Partial<CountingOptions>; choices?: string },
  context: TaskContext,
): Promise<ReportContent> {
  const drawn: CountedSample[] = []
  let facts = NO_COUNTING_FACTS
  let signals: Signal[] = ['mutation']
  for (const { name, count } of args.samples) {
    if (await context.failureOf(count)) continue
    const { data } = await context.load(count)
    if (drawn.length < MOST_FILES_DRAWN) drawn.push(countedSample(name, data))
    if (data.pileup) signals = ['mutation', 'stop']
    facts = addCountingFacts(facts, data)
  }
  const { samples = [], failedSamples = [], outputs } = await context.summary()
  return buildReport({
    samples,
    failedFiles: failedSamples.length,
    drawn,
    counting: args.counting,
    choices: args.choices,
    done: { ...facts, signals },
    corrected: (outputs as CountSummary['outputs']).filter(({ pcrBias }) => pcrBias?.applied).length,
  })
}
