import { OMISSION_REASONS } from '../../analysis/probnorm/probnorm.js'
import { formatCount } from '../../core/wording.js'
import {
  COLORS,
  CONDITION_COLORS,
  type Figure,
  formatNumber,
  histogram,
  REACTIVITY_CLASSES,
  type ReportContent,
  scatterChart,
  type Section,
  trackChart,
} from '../../figures/index.js'
import type { JobSummary, StepContext } from '../../engine/definition.js'
import type { ProbnormJobOptions } from '../../options/probnorm/resolve.js'
import { type DrawnTranscript, type ProbnormSummary, SAVED_TRANSCRIPTS } from '../../jobs/probnorm/output.js'

const UNFOLDED = 3
/** The one-sided 5% point of the normal distribution. */
const Z_05 = 1.6448536269514722

function tracksFigure({ name, counts, result }: DrawnTranscript, shift: boolean): Figure {
  const column = (at: (entry: number) => number): Float64Array =>
    Float64Array.from(result.usable, (_, i) => at(i)).subarray(shift ? 1 : 0)
  const ifUsable = (values: Float64Array): Float64Array =>
    column((i) => (result.usable[i] ? values[i]! : NaN))
  const treated = column((i) => counts.treated[i]!)
  const control = column((i) => counts.control[i]! * result.factor)
  return {
    name: `probnorm-${name}`,
    caption:
      'Stops, their fold change and the reactivity. Positions that failed the quality filter have no data.',
    chart: trackChart({
      title: name,
      panels: [
        {
          label: 'Stops',
          log: true,
          series: [
            { name: 'Scaled control', values: control, draw: 'line', color: CONDITION_COLORS.untreated },
            { name: 'Treated', values: treated, draw: 'line', color: CONDITION_COLORS.treated },
          ],
        },
        {
          label: 'log2 fold change',
          guides: [{ y: Z_05 * result.sigma, label: 'p = 0.05' }],
          series: [{ values: ifUsable(result.foldChange), draw: 'bars', color: COLORS.green }],
        },
        {
          label: 'Reactivity',
          series: [{ values: ifUsable(result.reactivity), draw: 'bars', classes: REACTIVITY_CLASSES }],
        },
      ],
    }),
  }
}

function fitFigures({ name, counts, result }: DrawnTranscript): Figure[] {
  const usable = (values: ArrayLike<number>): Float64Array =>
    Float64Array.from(values).filter((_, i) => result.usable[i])
  const scaledControl = usable(counts.control).map((count) => count * result.factor)
  return [
    {
      name: `fold-changes-${name}`,
      caption: `The peak is taken as unmodified, and the half below it gives the background: σ = ${formatNumber(result.sigma)}.`,
      chart: histogram({
        title: `${name}: fold changes`,
        series: [{ values: usable(result.foldChange), color: COLORS.green }],
        x: { label: 'log2 (treated / scaled control)' },
        countLabel: 'Positions',
        guides: [{ x: 0 }, { x: Z_05 * result.sigma, label: 'p = 0.05' }],
      }),
    },
    {
      name: `scaling-${name}`,
      caption: `After scaling the control by ${formatNumber(result.factor)}, unmodified positions lie along the diagonal.`,
      chart: scatterChart({
        title: `${name}: scaling`,
        series: [{ x: scaledControl, y: usable(counts.treated) }],
        x: { label: 'Scaled control stops', log: true },
        y: { label: 'Treated stops', log: true },
        diagonal: true,
      }),
    },
  ]
}

function fitsSection({ transcripts }: ProbnormSummary): Section {
  const rows = transcripts.map(({ name, length, omitted, usableEntries, factor, sigma, scale, cap }) => [
    name,
    length,
    ...[usableEntries, factor, sigma, scale, cap].map((value) => value ?? null),
    omitted ? `Omitted: ${OMISSION_REASONS[omitted]}` : 'Normalised',
  ])
  const columns = ['Transcript', 'Length', 'Usable', 'Control factor', 'σ', 'Scale', 'Cap', 'Outcome']
  return {
    title: 'Transcripts',
    blocks: [{ columns, rows, caption: 'transcripts.csv has the fit of every transcript.' }],
  }
}

function methodsOf(options: ProbnormJobOptions): string[] {
  const { minCoverage, minUsablePercent, maxPValue, shift } = options
  const coverage = minCoverage > 0 ? ` and a coverage of at least ${formatCount(minCoverage)}` : ''
  return [
    'Stop counts were normalised per transcript by the probNORM method (Chełkowska-Pauszek and the Zywicki lab, ' +
      'github.com/zywicki-lab/probNORM): the control was scaled by the mode of the treated/control ratios, and ' +
      'one-sided p-values, not corrected for multiple testing, came from a normal fit to the log2 ratios below it.',
    `Positions with stops${coverage} in both samples were usable, and a transcript needed ${minUsablePercent}% of them.`,
    `Stops were assigned to ${shift ? 'the nucleotide before the read start' : 'the read start'}` +
      `${maxPValue < 1 ? `, and those with p > ${maxPValue} were left out` : ''}.`,
  ]
}

export async function buildReport(
  context: StepContext,
  jobSummary: JobSummary,
  options: ProbnormJobOptions,
): Promise<ReportContent> {
  const summary = jobSummary as JobSummary & ProbnormSummary
  const { transcriptsRead, transcriptsOmitted, transcriptsNormalized } = summary
  const drawn = await context.load<DrawnTranscript[]>(SAVED_TRANSCRIPTS)
  const whichDrawn =
    transcriptsNormalized > drawn.length ? ` The ${drawn.length} with most stops are drawn.` : ''
  return {
    title: 'probNORM',
    verdict: [
      {
        label: 'Transcripts normalised',
        value: transcriptsNormalized,
        status: transcriptsNormalized > 0 ? 'pass' : 'fail',
        detail: `Of ${formatCount(transcriptsRead)} read.${whichDrawn}`,
      },
      {
        label: 'Transcripts omitted',
        value: transcriptsOmitted,
        status: transcriptsOmitted > 0 ? 'warn' : 'pass',
        ...(transcriptsOmitted > 0 && { detail: 'The table of transcripts gives the reason for each.' }),
      },
    ],
    sections: [
      fitsSection(summary),
      ...drawn.map((transcript, rank) => ({
        title: transcript.name,
        folded: rank >= UNFOLDED,
        blocks: [tracksFigure(transcript, options.shift), ...fitFigures(transcript)],
      })),
    ],
    methods: methodsOf(options),
  }
}
