import type { Evaluation } from '../../analysis/evaluation/evaluate.js'
import { formatCount } from '../../core/wording.js'
import {
  BASE_COLORS,
  type Block,
  COLORS,
  type Figure,
  histogram,
  prChart,
  rocChart,
  type Section,
  type Table,
  type VerdictItem,
  type XySeries,
} from '../../figures/index.js'
import { median } from '../../stats/quantiles.js'
import { curvePoints } from '../../stats/roc.js'
import { type DrawnProfile, titled } from './drawn-profile.js'
import { MOST_REFERENCES_DRAWN, type RankedRow } from './ranked-rows.js'
import { placementName, structureBlock } from './structure-figures.js'
import { rowName } from './view.js'

const MOST_IN_VERDICT = 4
const MOST_OPEN = 3
/** Nucleotides of all the structures drawn in one report. Each adds about 170 bytes. */
const STRUCTURE_BUDGET = 12_000

const fixed = (value: number): string | null => (Number.isFinite(value) ? value.toFixed(3) : null)

function aucsOf(evaluations: readonly Evaluation[]): number[] {
  return evaluations.flatMap(({ curves }) => curves.slice(0, 1).map(({ scores }) => scores.auc))
}

export function evaluationVerdict(drawn: DrawnProfile, evaluations: readonly Evaluation[]): VerdictItem[] {
  if (evaluations.length > MOST_IN_VERDICT) {
    const aucs = aucsOf(evaluations)
    const detail = `Over the ${formatCount(aucs.length)} of ${formatCount(evaluations.length)} structures that could be scored. Chance is 0.5.`
    return [{ label: titled(drawn, 'Median AUC'), value: fixed(median(aucs)), detail }]
  }
  return evaluations.map(({ placement, curves: [overall], positions }): VerdictItem => {
    const label = titled(drawn, `AUC, ${rowName(drawn.profile.tracks, placement)}`)
    if (!overall)
      return { label, value: null, status: 'warn', detail: 'Too few bases have a reactivity to be scored.' }
    const { auc, aucLow, aucHigh } = overall.scores
    const interval = Number.isNaN(aucLow) ? '' : `95% CI ${fixed(aucLow)}–${fixed(aucHigh)}. `
    const detail = `${interval}${formatCount(positions.scored)} of ${formatCount(placement.slots.length)} bases of ${placement.structure.file} scored.`
    const isChance = aucLow <= 0.5 || auc <= 0.5
    return {
      label,
      value: fixed(auc),
      ...(isChance
        ? { status: 'warn', detail: `Not shown to be better than chance. ${detail}` }
        : { detail }),
    }
  })
}

/** Precision holds its value back to the previous recall, so the area drawn is the area reported. */
function asSteps(recall: Float64Array, precision: Float64Array): Pick<XySeries, 'x' | 'y'> {
  const length = 2 * (recall.length - 1)
  return {
    x: new Float64Array(length).map((_, i) => recall[(i + 1) >> 1]!),
    y: new Float64Array(length).map((_, i) => precision[(i >> 1) + 1]!),
  }
}

function curveFigures({ profile, prefix }: DrawnProfile, { curves, placement }: Evaluation): Figure[] {
  if (curves.length === 0) return []
  const reference = profile.tracks.references.names[placement.reference]!
  const name = rowName(profile.tracks, placement)
  const lines = curves.map(({ base, curve, scores }) => ({
    base: base === 'all' ? 'All' : base,
    color: BASE_COLORS[base] ?? COLORS.black,
    thin: base !== 'all',
    points: curvePoints(curve),
    scores,
  }))
  const { unpaired, paired } = curves[0]!.scores
  return [
    {
      name: `${prefix}roc-${reference}`,
      caption: `How well reactivity tells the ${formatCount(unpaired)} unpaired bases of ${name} from the ${formatCount(paired)} paired ones. The legend gives each area under the curve; the diagonal is chance.`,
      chart: rocChart({
        title: 'ROC curve',
        curves: lines.map(({ base, color, thin, points, scores }) => ({
          name: `${base} ${fixed(scores.auc)}`,
          color,
          thin,
          x: points.fpr,
          y: points.tpr,
        })),
      }),
    },
    {
      name: `${prefix}precision-recall-${reference}`,
      caption: `Precision and recall of calling a base of ${name} unpaired above each threshold. The legend gives each area. Chance is shown for all bases together.`,
      chart: prChart({
        title: 'Precision and recall',
        baseline: unpaired / (unpaired + paired),
        curves: lines.map(({ base, color, thin, points, scores }) => ({
          name: `${base} ${fixed(scores.prArea)}`,
          color,
          thin,
          ...asSteps(points.tpr, points.precision),
        })),
      }),
    },
  ]
}

function scoresTable({ curves, positions, placement }: Evaluation): Table {
  const reasons: [number, string][] = [
    [positions.missing, 'without a reactivity'],
    [positions.unselected, 'not selected'],
    [positions.differing, 'unlike the reference'],
    [positions.outside, 'outside the profile'],
  ]
  const leftOut = reasons.flatMap(([count, reason]) => (count > 0 ? [`${formatCount(count)} ${reason}`] : []))
  return {
    caption:
      `Matched by ${placement.matchedBy}${placement.shift === 0 ? '' : `, shifted by ${placement.shift}`}. ` +
      `Bases left out: ${leftOut.join(', ') || 'none'}. The last four columns are at the threshold of best F1.`,
    columns: [
      'Bases',
      'Unpaired',
      'Paired',
      'AUC',
      '95% CI',
      'PR area',
      'Threshold',
      'F1',
      'Sensitivity',
      'Specificity',
    ],
    rows: curves.map(({ base, scores }) => [
      base === 'all' ? 'All' : base,
      scores.unpaired,
      scores.paired,
      fixed(scores.auc),
      Number.isNaN(scores.aucLow) ? null : `${fixed(scores.aucLow)}–${fixed(scores.aucHigh)}`,
      fixed(scores.prArea),
      scores.threshold,
      ...[scores.f1, scores.sensitivity, scores.specificity].map(fixed),
    ]),
  }
}

function aucHistogram({ prefix }: DrawnProfile, evaluations: readonly Evaluation[]): Figure {
  const values = aucsOf(evaluations)
  return {
    name: `${prefix}auc-per-structure`,
    caption: `ROC AUC of ${formatCount(values.length)} structures. evaluation.csv has each one.`,
    chart: histogram({
      title: 'Agreement with the structures',
      series: [{ values }],
      x: { label: 'AUC', domain: [0, 1] },
      countLabel: 'Structures',
      guides: [{ x: 0.5, label: 'Chance' }],
    }),
  }
}

/** The structures of the deepest references, each with its drawing, curves and scores. */
export function evaluationSections(
  drawn: DrawnProfile,
  evaluations: readonly Evaluation[],
  rows: readonly RankedRow[],
): Section[] {
  const ranks = new Map(rows.map(({ strand, reference }, rank) => [strand + reference, rank]))
  const rankOf = ({ placement }: Evaluation): number => ranks.get(placement.strand + placement.reference)!
  const shown = evaluations.toSorted((a, b) => rankOf(a) - rankOf(b)).slice(0, MOST_REFERENCES_DRAWN)
  let budget = STRUCTURE_BUDGET
  const sections = shown.map((evaluation, index): Section => {
    const { placement, curves } = evaluation
    const drawing: Block =
      budget > 0
        ? structureBlock(drawn, placement)
        : 'To keep this report small the structure is not drawn. The plot job draws it.'
    budget -= placement.slots.length
    return {
      title: titled(drawn, placementName(drawn.profile, placement)),
      folded: index >= MOST_OPEN,
      blocks: [
        drawing,
        ...curveFigures(drawn, evaluation),
        ...(curves.length > 0 ? [scoresTable(evaluation)] : []),
      ],
    }
  })
  if (evaluations.length <= MOST_IN_VERDICT) return sections
  return [{ title: titled(drawn, 'All structures'), blocks: [aucHistogram(drawn, evaluations)] }, ...sections]
}
