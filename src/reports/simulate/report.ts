import { populationName } from '../../analysis/labeling/design.js'
import { drawFractions, drawReadCounts } from '../../analysis/simulation/labeling.js'
import type { ProbingOptions } from '../../analysis/simulation/options.js'
import { drawTruth, isPaired, type Transcript } from '../../analysis/simulation/truth.js'
import { formatCount } from '../../core/wording.js'
import {
  type Block,
  COLORS,
  formatPercent,
  histogram,
  type ReportContent,
  trackChart,
} from '../../figures/index.js'
import { sum } from '../../stats/moments.js'
import { EZBAKR_PAPER, fractionsChart } from '../labeling/figures.js'
import { givenStructures } from '../../jobs/simulate/given-structures.js'
import type { LabelingSettings } from '../../options/simulate/labeling-options.js'
import { conditionsOf } from '../../options/simulate/probing-options.js'
import { rnaOf } from '../../formats/truth-files.js'

const MOST_RNAS_DRAWN = 4

function rateFigure(transcript: Transcript, name: string, { mixture }: ProbingOptions): Block {
  const panels = transcript.modification.map((rates, part) => {
    const where = (paired: boolean): Float32Array =>
      rates.map((rate, i) => (isPaired(transcript, part, i) === paired ? rate : 0))
    return {
      label:
        mixture.length > 1 ? `Structure ${part + 1} (${formatPercent(mixture[part]!.share)})` : 'True rate',
      percent: true,
      stacked: true,
      series: [
        { name: 'Unpaired', values: where(false), color: COLORS.orange },
        { name: 'Paired', values: where(true), color: COLORS.blue },
      ],
    }
  })
  const title = transcript.strand === '+' ? name : `${name}, minus strand`
  return {
    name: `true-rates-${name}${transcript.strand === '+' ? '' : '-minus'}`,
    caption: `The chance that the probe marks each position of ${title}.`,
    chart: trackChart({ title, sequence: rnaOf(transcript.letters), panels }),
  }
}

export function probingReport(options: ProbingOptions): ReportContent {
  const { references, transcripts } = drawTruth(options, givenStructures(options)[0] ?? null)
  const figures = transcripts
    .slice(0, MOST_RNAS_DRAWN)
    .map((one) => rateFigure(one, references.names[one.reference]!, options))
  const unit = options.paired ? 'read pairs' : 'reads'
  return {
    title: 'Simulated probing experiment',
    verdict: [
      { label: 'References', value: options.references, detail: `${formatCount(options.length)} nt each` },
      {
        label: `Simulated ${unit}`,
        value: options.reads,
        detail: `In each of: ${conditionsOf(options).join(', ')}`,
      },
    ],
    sections: [{ title: 'True rates', blocks: figures }],
    methods: [
      `${formatCount(options.reads)} ${unit} of up to ${formatCount(options.readLength)} nt were simulated for each sample ` +
        `with seed ${options.seed}. The probe marked unpaired bases at a mean rate of ${formatPercent(options.unpairedRate)} ` +
        `and paired bases at ${formatPercent(options.pairedRate)}, over a background of ${formatPercent(options.backgroundRate)}.`,
    ],
  }
}

export function labelingReport({ model }: LabelingSettings): ReportContent {
  const { types, populations, featureCount } = model
  const fractions = drawFractions(model)
  const readCounts = drawReadCounts(model)
  const series = populations.map((population, j) => ({
    name: populationName(types, population),
    values: Float64Array.from(fractions, (row) => row[j]!),
  }))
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
      { label: 'Simulated reads', value: sum(readCounts) },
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
