import { SAVED_PAIRWISE } from '../../analysis/pairwise/input.js'
import type { PairwiseMap } from '../../analysis/pairwise/maps.js'
import type { PairwiseSummary } from '../../analysis/pairwise/summary.js'
import type { Check } from '../../analysis/reactivity/checks.js'
import { type DetailedProfile, SAVED_PROFILES } from '../../core/detailed-profile.js'
import { formatCount } from '../../core/wording.js'
import {
  formatNumber,
  formatPercent,
  type MethodsText,
  type ReportContent,
  type Section,
  type VerdictItem,
} from '../../figures/index.js'
import type { JobSummary, StepContext } from '../../engine/definition.js'
import { SAVED_EVALUATIONS } from '../../jobs/steps/plan-evaluation.js'
import type { SignalEvaluation } from '../../analysis/evaluation/evaluate.js'
import { evaluationSections, evaluationVerdict } from './evaluation.js'
import {
  countingMethods,
  evaluationMethods,
  normalizationMethods,
  pairwiseMethods,
  reactivityMethods,
} from './methods.js'
import { pairwiseSection, pairwiseVerdict } from './pairwise.js'
import type { Subject } from './reference-figures.js'
import { deepestViews, overviewSection, subjectsOf, titled, viewSections } from './sections.js'
import { type RankedRow, rankRows } from './view.js'

/** The groups of options that the `profile`, `normalize` and `evaluate` jobs may have. */
interface OptionGroups {
  counting?: Parameters<typeof countingMethods>[0] | null
  reactivity?: Parameters<typeof reactivityMethods>[0] | null
  normalization?: Parameters<typeof normalizationMethods>[0] | null
  pairwise?: Parameters<typeof pairwiseMethods>[0] | null
  evaluation?: Parameters<typeof evaluationMethods>[0] | null
}

const CHECKS: Record<Check['name'], { label: string; format: (value: number) => string; bound: string }> = {
  depth: { label: 'Median depth', format: (value) => formatNumber(Math.round(value)), bound: 'at least' },
  signalAboveBackground: {
    label: 'Treated over untreated',
    format: (value) => `${value.toFixed(2)}×`,
    bound: 'at least',
  },
  highBackground: { label: 'High background', format: formatPercent, bound: 'at most' },
  replicates: { label: 'Replicate correlation', format: (value) => value.toFixed(3), bound: 'at least' },
}

function checkVerdict(
  subject: Subject,
  { name, value, threshold, verdict, message, likelyCause }: Check,
): VerdictItem {
  const { label, format, bound } = CHECKS[name]
  return {
    label: titled(subject, label),
    value: Number.isFinite(value) ? format(value) : null,
    status: verdict,
    detail: `${message} Wanted: ${bound} ${format(threshold)}. ${likelyCause ?? ''}`.trim(),
  }
}

function coverageVerdict(subject: Subject, rows: readonly RankedRow[]): VerdictItem {
  const known = rows.reduce((sum, row) => sum + row.known, 0)
  const { lengths } = subject.profile.tracks.references
  const positions = rows.reduce((sum, row) => sum + lengths[row.reference]!, 0)
  const withValues = new Set(rows.filter((row) => row.known > 0).map((row) => row.reference)).size
  const where =
    lengths.length > 1 ? `, on ${formatCount(withValues)} of ${formatCount(lengths.length)} references` : ''
  return {
    label: titled(subject, 'Positions with a reactivity'),
    value: known,
    status: known === 0 ? 'warn' : 'info',
    detail: `${formatPercent(known / positions)} of ${formatCount(positions)}${where}.`,
  }
}

function methodsOf(
  { options, samples = [], warnings }: JobSummary,
  profiles: readonly DetailedProfile[],
): MethodsText[] {
  const { counting, reactivity, normalization, pairwise, evaluation } = options as OptionGroups
  return [
    ...(counting && samples.length > 0 ? countingMethods(counting) : []),
    ...(reactivity ? reactivityMethods(reactivity, profiles) : []),
    ...(normalization ? normalizationMethods(normalization, profiles, warnings) : []),
    ...(pairwise ? pairwiseMethods(pairwise) : []),
    ...(evaluation ? evaluationMethods(evaluation) : []),
  ]
}

const TITLES: Record<string, string> = {
  normalize: 'Normalised profile',
  evaluate: 'Agreement with known structures',
}

/** The report of a `profile`, `normalize` or `evaluate` job: whichever of their stages ran. */
export async function buildReport(context: StepContext, summary: JobSummary): Promise<ReportContent> {
  const profiles = await context.load<DetailedProfile[]>(SAVED_PROFILES)
  const evaluations = summary.evaluation ? await context.load<SignalEvaluation[]>(SAVED_EVALUATIONS) : []
  const checks = (summary.checks ?? []) as Check[]
  const pairwise = summary.pairwise as PairwiseSummary | null | undefined
  const verdict: VerdictItem[] = []
  const sections: Section[] = []
  for (const subject of subjectsOf(profiles)) {
    const { signal } = subject.profile
    const rows = rankRows(subject.profile)
    const scored = evaluations.filter((one) => one.signal === signal)
    verdict.push(
      ...checks.filter((one) => one.signal === signal).map((check) => checkVerdict(subject, check)),
      ...evaluationVerdict(subject, scored),
      coverageVerdict(subject, rows),
    )
    const structures = evaluationSections(subject, scored, rows)
    if (summary.type === 'evaluate') sections.push(...structures)
    else
      sections.push(
        overviewSection(subject, rows),
        ...viewSections(subject, deepestViews(subject, rows)),
        ...structures,
      )
  }
  if (pairwise) {
    verdict.push(pairwiseVerdict(pairwise))
    sections.push(
      pairwiseSection(profiles[0]!.tracks, pairwise, await context.load<PairwiseMap[]>(SAVED_PAIRWISE)),
    )
  }
  return {
    title: TITLES[summary.type] ?? 'Reactivity profile',
    verdict,
    sections,
    methods: methodsOf(summary, profiles),
  }
}
