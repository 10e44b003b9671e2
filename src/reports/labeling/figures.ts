import { binCounts } from '../../figures/charts/xy.js'
import { type Chart, type Citation, histogram, lineChart } from '../../figures/index.js'

const BINS = 20

/** How the features' fractions are spread. Several populations are lines, as their bars would hide one another. */
export function fractionsChart(title: string, series: { name: string; values: Float64Array }[]): Chart {
  const x = { label: 'Fraction', domain: [0, 1] as const }
  if (series.length === 1) return histogram({ title, series, bins: BINS, x, countLabel: 'Features' })
  const centres = Float64Array.from({ length: BINS }, (_, bin) => (bin + 0.5) / BINS)
  return lineChart({
    title,
    series: series.map(({ name, values }) => ({
      name,
      x: centres,
      y: binCounts(values, BINS, (share) => share),
    })),
    x,
    y: { label: 'Features', integer: true },
  })
}

export const EZBAKR_PAPER: Citation = {
  authors: 'Vock IW, Mabin JW, Machyna M, et al',
  year: 2025,
  title: 'Expanding and improving analyses of nucleotide recoding RNA-seq experiments with the EZbakR suite',
  source: 'PLOS Computational Biology',
  doi: '10.1371/journal.pcbi.1013179',
}
