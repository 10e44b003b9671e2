import { formatCount } from '../../core/wording.js'
import type { Counts } from '../../core/counts.js'
import type { CountingOptions } from '../../counting/options.js'
import {
  barChart,
  COLORS,
  type Figure,
  histogram,
  type ReportContent,
  type VerdictItem,
} from '../../figures/index.js'
import type { CountTask, JobSummary, SampleSummary, StepContext } from '../../engine/definition.js'
import { countingMethods } from '../profile/counting-methods.js'
import { type CountedSample, countedSample } from '../../analysis/reactivity/counted-sample.js'
import { countOverview } from '../profile/counts.js'

/** More lines than this could not be told apart. */
const MOST_FILES_DRAWN = 6
const MOST_BARS = 40

function readsFigure(samples: readonly SampleSummary[]): Figure {
  const [name, title] = ['reads-per-file', 'Reads per file']
  const used = samples.map(({ reads }) => reads.used)
  if (samples.length > MOST_BARS) {
    const chart = histogram({
      title,
      series: [{ values: used }],
      x: { label: 'Records used', log: true },
      countLabel: 'Files',
    })
    return { name, caption: `Records used in each of ${formatCount(samples.length)} files.`, chart }
  }
  const series = [
    { name: 'Used', values: used },
    { name: 'Dropped', values: samples.map(({ reads }) => reads.seen - reads.used), color: COLORS.orange },
  ]
  const categories = samples.map(({ file }) => file)
  const chart = barChart({
    title,
    categories,
    series,
    stacked: true,
    width: 600,
    axis: { label: 'Records', integer: true },
  })
  return { name, caption: 'Records used and dropped in each file.', chart }
}

function filesVerdict({ samples = [], failedSamples = [] }: JobSummary): VerdictItem {
  const value = `${formatCount(samples.length)} of ${formatCount(samples.length + failedSamples.length)}`
  const item = { label: 'Files counted', value }
  return failedSamples.length > 0
    ? { ...item, status: 'fail', detail: 'The warnings name those left out.' }
    : item
}

export async function buildReport(
  context: StepContext,
  summary: JobSummary,
  all: readonly { name: string; task: CountTask<Counts> }[],
): Promise<ReportContent> {
  const { samples = [] } = summary
  const counting = summary.options.counting as Partial<CountingOptions>
  const counted = all.filter(({ task }) => !context.failureOf(task))
  const drawn: CountedSample[] = []
  for (const { name, task } of counted.slice(0, MOST_FILES_DRAWN))
    drawn.push(countedSample(name, (await context.counts(task)).data))
  const notes = [
    ...(drawn.length < counted.length
      ? [
          `The figures that follow show the first ${drawn.length} files. The plot job draws any other from counts.h5.`,
        ]
      : []),
    ...(counting.pcrBiasCorrection ? ['Rates and depths are drawn before the correction for PCR bias.'] : []),
  ]
  return {
    title: 'Counts',
    verdict: [filesVerdict(summary)],
    sections: [
      { title: 'Files', blocks: [...(samples.length > 1 ? [readsFigure(samples)] : []), ...notes] },
      ...countOverview(drawn).sections,
    ],
    methods: countingMethods(counting),
  }
}
