import type { JobSummary } from '../../core/summary.js'
import { formatCount } from '../../core/wording.js'
import { barChart, COLORS, type Figure, type ReportContent } from '../../figures/index.js'
import { formatPercent } from '../../figures/text.js'
import type { AlignedSampleSummary } from '../../options/alignment-summary.js'
import { alignedSamples } from './methods.js'

const MOST_BARS = 40

function readsFigure(samples: readonly AlignedSampleSummary[]): Figure {
  const shown = samples.slice(0, MOST_BARS)
  const ledgers = shown.map(({ reads }) => reads)
  const unaligned = ledgers.map(({ dropped }) => dropped.unmapped ?? 0)
  const chart = barChart({
    title: 'Reads per sample',
    categories: shown.map(({ name }) => name),
    series: [
      { name: 'Aligned', values: ledgers.map(({ used }) => used) },
      { name: 'Not aligned', values: unaligned, color: COLORS.orange },
      { name: 'Too short', values: ledgers.map(({ seen, used }, i) => seen - used - unaligned[i]!) },
    ],
    stacked: true,
    width: 600,
    axis: { label: 'Reads', integer: true },
  })
  const subject = shown.length < samples.length ? `the first ${MOST_BARS} samples` : 'each sample'
  return {
    name: 'reads-per-sample',
    caption: `What became of the reads of ${subject}. A pair is two.`,
    chart,
  }
}

export function alignReport(summary: JobSummary): ReportContent {
  const samples = alignedSamples(summary)
  const seen = samples.reduce((sum, { reads }) => sum + reads.seen, 0)
  const used = samples.reduce((sum, { reads }) => sum + reads.used, 0)
  return {
    title: 'Alignment',
    verdict: [
      { label: 'Samples', value: samples.length },
      {
        label: 'Reads aligned',
        value: used,
        detail: `${formatPercent(used / seen)} of ${formatCount(seen)}.`,
      },
    ],
    sections: [{ title: 'Reads', blocks: [readsFigure(samples)] }],
    methods: [],
  }
}
