import { readTracks } from '../../jobs/inputs/modifications/tracks.js'
import { formatCount } from '../../core/wording.js'
import {
  type Block,
  type Citation,
  formatNumber,
  heatmap,
  lineChart,
  type MethodsText,
  type ReportContent,
  type Section,
  type VerdictItem,
} from '../../figures/index.js'
import type { StepContext } from '../../engine/definition.js'
import { curveFigures } from '../modifications/curve-figures.js'
import type { TrackOptions } from '../../options/modifications/tracks.js'
import { trackSection } from '../modifications/track-plots.js'
import type { DetectJob } from '../../options/detect/resolve.js'
import type { Comparison } from '../../analysis/modifications/comparison.js'
import { type Findings, SAVED_FINDINGS, SCORES_FILE } from '../../jobs/detect/step.js'

const MOST_DRAWN_COLUMNS = 6
const MOST_DRAWN_SITES = 120
const MOST_DRAWN_FILES = 8
const SITE_HEIGHT = 14

const RNAMODR: Citation = {
  authors: 'Ernst FGM, Lafontaine DLJ',
  year: 2019,
  title: 'RNAmodR: detection of post-transcriptional modifications in high throughput sequencing data',
  source: 'Bioconductor',
}

function callSection({ inputs }: DetectJob, { callCounts, highestCalls, mainScore }: Findings): Section[] {
  if (callCounts.length === 0) return []
  const mods = [...new Set(callCounts.flatMap(({ byModification }) => Object.keys(byModification)))]
  const hasSites = callCounts[0]!.sitesCalled !== undefined
  const blocks: Block[] = [
    {
      columns: ['Sample', 'Calls', ...mods, ...(hasSites ? ['At given sites'] : [])],
      rows: callCounts.map(({ sample, calls, byModification, sitesCalled }) => [
        sample,
        calls,
        ...mods.map((mod) => byModification[mod] ?? 0),
        ...(hasSites ? [sitesCalled!] : []),
      ]),
    },
  ]
  if (highestCalls.length > 0) {
    blocks.push({
      caption: 'The highest calls. calls.csv has them all.',
      columns: [
        'Sample',
        'Transcript',
        'Position',
        'Modification',
        mainScore!,
        ...(inputs.annotation ? ['Genomic position'] : []),
      ],
      rows: highestCalls.map((call) => [
        call.sample,
        call.transcript,
        call.transcriptPosition,
        call.mod,
        call.score,
        ...(inputs.annotation ? [`${call.chromosome}:${call.position} (${call.strand})`] : []),
      ]),
    })
  }
  return [{ title: 'Calls', blocks }]
}

function comparisonFigure(
  { column, sites, values }: Comparison,
  samples: readonly string[],
  normalize: boolean | string,
): Block {
  const shown = sites.slice(0, MOST_DRAWN_SITES)
  const cells = values.slice(0, shown.length).flat()
  const reach = cells.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0) || 1
  const baseline = normalize === true ? "each site's maximum" : `that of ${normalize}`
  const omitted =
    shown.length < sites.length
      ? ` These are the first ${shown.length} sites; comparison.csv has them all.`
      : ''
  return {
    name: `comparison-${column}`,
    caption: `${column} at the given sites${normalize === false ? '' : `, less ${baseline}`}.${omitted}`,
    chart: heatmap({
      values: cells,
      columns: samples.length,
      width: Math.min(640, 80 * samples.length),
      height: Math.max(shown.length, 4) * SITE_HEIGHT * (shown.length < 15 ? 1.6 : 1),
      x: { label: 'Sample', names: samples },
      y: { label: 'Site', names: shown },
      color:
        normalize === false
          ? { label: column }
          : { label: `Δ ${column}`, ramp: 'diverging', domain: [-reach, reach] },
      cellText: formatNumber,
    }),
  }
}

function siteSections(job: DetectJob, { comparisons, evaluations, samples }: Findings): Section[] {
  if (!job.sites) return []
  const { normalize } = job.sites.comparison
  const compared = comparisons
    .slice(0, MOST_DRAWN_COLUMNS)
    .map((one) => comparisonFigure(one, samples, normalize))
  const curves = evaluations.slice(0, MOST_DRAWN_COLUMNS).flatMap(({ column, samples, curves, mean }) => {
    const named = samples.map((scores, i) => ({ ...scores, name: scores.sample, curve: curves[i]! }))
    return curveFigures(column, `${column} against the given sites`, named, mean)
  })
  const table: Block = {
    columns: ['Sample', 'Score', 'Sites', 'Other positions', 'ROC AUC', 'Average precision'],
    rows: evaluations.flatMap(({ samples }) =>
      samples.map((one) => [
        one.sample,
        one.column,
        one.positives,
        one.negatives,
        one.auc,
        one.averagePrecision,
      ]),
    ),
  }
  const caution =
    job.models.length > 0
      ? [
          'If the model was trained on these sites, these figures overstate it. Its train job reports held-out ones.',
        ]
      : []
  return [
    { title: 'Given sites', blocks: compared },
    ...(evaluations.length > 0 ? [{ title: 'Evaluation', blocks: [...caution, table, ...curves] }] : []),
  ]
}

function lengthSection({ readLengths }: Findings): Section[] {
  if (readLengths.length === 0) return []
  const series = readLengths.slice(0, MOST_DRAWN_FILES).map(({ name, lengths, records }) => {
    return {
      name,
      x: lengths,
      y: records,
      draw: lengths.length > 40 ? ('line' as const) : ('line-and-points' as const),
    }
  })
  const chart = lineChart({
    series,
    x: { label: 'Read length', integer: true },
    y: { label: 'Records', domain: [0, null] },
  })
  const caption = 'Lengths of the reads that were used. A read under two transcripts counts for each.'
  return [{ title: 'Read lengths', blocks: [{ name: 'read-lengths', caption, chart }] }]
}

function verdictOf(job: DetectJob, { callCounts, transcripts, sites, evaluations }: Findings): VerdictItem[] {
  const items: VerdictItem[] = [{ label: 'Transcripts', value: transcripts }]
  if (job.findMod) {
    const detail = callCounts
      .slice(0, 6)
      .map(({ sample, calls }) => `${sample}: ${formatCount(calls)}`)
      .join('; ')
    items.unshift({ label: 'Calls', value: callCounts.reduce((sum, { calls }) => sum + calls, 0), detail })
  }
  if (job.sites) items.push({ label: 'Given sites', value: sites })
  const first = evaluations[0]?.samples[0]
  if (first)
    items.push({
      label: 'Average precision',
      value: first.averagePrecision,
      detail: `${first.column} in ${first.sample}; ROC AUC ${formatNumber(first.auc)}.`,
    })
  return items
}

function methodsOf(job: DetectJob, settings: Record<string, unknown>): MethodsText[] {
  const { filters } = job.inputs
  const counting = filters
    ? `Reads of mapping quality at least ${filters.minQuality} and length ${filters.maxLength === null ? `at least ${filters.minLength}` : `${filters.minLength} to ${filters.maxLength}`} ` +
      `were counted once for each transcript that they overlap (${filters.library} library), with mates as one fragment and bases of quality under ${filters.minBaseQuality} left out of the pileup.`
    : 'Counts along transcripts were read from a table.'
  const thresholds = Object.keys(job.settings)
    .filter((name) => typeof settings[name] === 'number')
    .map((name) => `${name} ${formatNumber(settings[name] as number)}`)
  const scoring =
    job.detectorName === null
      ? ''
      : ` and scored with the detector ${job.detectorName}${thresholds.length > 0 ? ` (${thresholds.join(', ')})` : ''}`
  return [counting, { text: `Replicates were averaged${scoring}, following RNAmodR.`, cite: [RNAMODR] }]
}

export async function detectReport(
  context: StepContext,
  job: DetectJob,
  tracks: TrackOptions,
): Promise<ReportContent> {
  const findings = await context.load<Findings>(SAVED_FINDINGS)
  const { options } = await context.summary()
  return {
    title: job.detectorName === null ? 'Reads along transcripts' : `Modifications: ${job.detectorName}`,
    verdict: verdictOf(job, findings),
    sections: [
      ...callSection(job, findings),
      ...siteSections(job, findings),
      trackSection(
        await readTracks({ name: SCORES_FILE, path: context.earlierArtifact(SCORES_FILE)! }, tracks),
        tracks.colors,
      ),
      ...lengthSection(findings),
    ],
    methods: methodsOf(job, options.settings as Record<string, unknown>),
  }
}
