import type { LabelingModel, LabelingTruth } from '../../analysis/simulation/labeling.js'
import type { ProbingOptions } from '../../analysis/simulation/options.js'
import type { ProbingPreview, RnaPreview } from '../../analysis/simulation/truth-tables.js'
import { formatCount } from '../../core/wording.js'
import {
  type Block,
  COLORS,
  formatPercent,
  histogram,
  type ReportContent,
  trackChart,
} from '../../figures/index.js'
import { EZBAKR_PAPER, fractionsChart } from '../labeling/figures.js'

function rateFigure({ name, strand, sequence, structures }: RnaPreview): Block {
  const panels = structures.map(({ share, unpairedRates, pairedRates }, part) => ({
    label: structures.length > 1 ? `Structure ${part + 1} (${formatPercent(share)})` : 'True rate',
    percent: true,
    stacked: true,
    series: [
      { name: 'Unpaired', values: unpairedRates, color: COLORS.orange },
      { name: 'Paired', values: pairedRates, color: COLORS.blue },
    ],
  }))
  const title = strand === '+' ? name : `${name}, minus strand`
  return {
    name: `true-rates-${name}${strand === '+' ? '' : '-minus'}`,
    caption: `The chance that the probe marks each position of ${title}.`,
    chart: trackChart({ title, sequence, panels }),
  }
}

export function probingReport({ conditions, rnas }: ProbingPreview, options: ProbingOptions): ReportContent {
  const unit = options.paired ? 'read pairs' : 'reads'
  return {
    title: 'Simulated probing experiment',
    verdict: [
      { label: 'References', value: options.references, detail: `${formatCount(options.length)} nt each` },
      {
        label: `Simulated ${unit}`,
        value: options.reads,
        detail: `In each of: ${conditions.join(', ')}`,
      },
    ],
    sections: [{ title: 'True rates', blocks: rnas.map(rateFigure) }],
    methods: [
      `${formatCount(options.reads)} ${unit} of up to ${formatCount(options.readLength)} nt were simulated for each sample ` +
        `with seed ${options.seed}. The probe marked unpaired bases at a mean rate of ${formatPercent(options.unpairedRate)} ` +
        `and paired bases at ${formatPercent(options.pairedRate)}, over a background of ${formatPercent(options.backgroundRate)}.`,
    ],
  }
}

export function labelingReport(
  { populations, readCounts, reads }: LabelingTruth,
  model: LabelingModel,
): ReportContent {
  const { types, featureCount } = model
  const series = populations.map(({ name, fractions }) => ({ name, values: fractions }))
  const blocks: Block[] = [
    {
      name: 'true-fractions',
      caption: "Each population's true share of a feature's reads.",
      chart: fractionsChart('True fractions', series),
    },
    {
      name: 'reads-per-feature',
      caption: 'The number of reads simulated for each feature.',
      chart: histogram({
        title: 'Depth',
        series: [{ values: readCounts }],
        bins: 25,
        x: { label: 'Reads' },
        countLabel: 'Features',
      }),
    },
  ]
  const rates = types.map(
    (type, i) => `${type} ${formatPercent(model.highRates[i]!)} and ${formatPercent(model.lowRates[i]!)}`,
  )
  return {
    title: 'Simulated metabolic labelling',
    verdict: [
      { label: 'Features', value: featureCount },
      { label: 'Simulated reads', value: reads },
    ],
    sections: [{ title: 'Ground truth', blocks }],
    methods: [
      {
        text:
          `Reads of ${formatCount(model.readLength)} nt were simulated with seed ${model.seed} as a mixture of ` +
          `${populations.length} populations, with high and low conversion rates of ${rates.join('; ')}.`,
        cite: [EZBAKR_PAPER],
      },
    ],
  }
}
