import { formatCount } from '../../core/wording.js'
import type { SampleSummary } from '../../core/summary.js'
import type { CountingOptions } from '../../counting/options.js'
import {
  barChart,
  COLORS,
  type Figure,
  histogram,
  type ReportContent,
  type VerdictItem,
} from '../../figures/index.js'
import { type CountingDone, countingMethods } from '../profile/counting-methods.js'
import type { CountedParts } from '../../analysis/reactivity/counted-sample.js'
import { countOverview } from '../profile/counts.js'

/** More lines than this could not be told apart. */
export const MOST_FILES_DRAWN = 6
const MOST_BARS = 40

export interface CountResults {
  samples: readonly SampleSummary[]
  failedFiles: number
  /** The first few of the files that were counted. */
  drawn: CountedParts
  counting: Partial<CountingOptions>
  done: Omit<CountingDone, 'samples'>
  /** How many files were corrected for PCR bias. */
  corrected: number
  /** A sentence on what the preset `auto` chose. */
  choices?: string
}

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

function filesVerdict({ samples, failedFiles }: CountResults): VerdictItem {
  const value = `${formatCount(samples.length)} of ${formatCount(samples.length + failedFiles)}`
  const item = { label: 'Files counted', value }
  return failedFiles > 0 ? { ...item, status: 'fail', detail: 'The warnings name those left out.' } : item
}

function pcrBiasMethods({ samples, corrected }: CountResults): string[] {
  if (corrected === 0) return []
  const files =
    corrected < samples.length
      ? ` in ${formatCount(corrected)} of the ${formatCount(samples.length)} files`
      : ''
  return [`Depths were corrected for PCR bias${files}.`]
}

export function buildReport(results: CountResults): ReportContent {
  const { samples, drawn, counting, done, corrected } = results
  const notes = [
    ...(MOST_FILES_DRAWN < samples.length
      ? [
          `The figures that follow show the first ${MOST_FILES_DRAWN} files. The plot job draws any other from counts.h5.`,
        ]
      : []),
    ...(corrected > 0 ? ['Rates and depths are drawn before the correction for PCR bias.'] : []),
  ]
  return {
    title: 'Counts',
    verdict: [filesVerdict(results)],
    sections: [
      { title: 'Files', blocks: [...(samples.length > 1 ? [readsFigure(samples)] : []), ...notes] },
      ...countOverview(drawn).sections,
    ],
    methods: [
      ...(results.choices ? [results.choices] : []),
      ...countingMethods(counting, { ...done, samples }),
      ...pcrBiasMethods(results),
    ],
  }
}
