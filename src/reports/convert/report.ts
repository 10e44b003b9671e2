import { CONVERTED_TABLES, type ConvertedTable, type SignalExcerpt } from '../../core/conversion.js'
import { formatCount } from '../../core/wording.js'
import {
  type Figure,
  formatPercent,
  REACTIVITY_CLASSES,
  type ReportContent,
  trackChart,
  type TrackPanel,
  type VerdictItem,
} from '../../figures/index.js'

export interface ConvertResults {
  format: string
  converted: ConvertedTable
  excerpts: SignalExcerpt[]
}

function panelsOf({ table, totals }: ConvertedTable, { columns, depth }: SignalExcerpt): TrackPanel[] {
  const isPileup = table === 'pileup'
  const hasMutations = (isPileup ? totals.mutations : totals.mutation) > 0
  const hasStops = (isPileup ? totals.stops : totals.stop) > 0
  const signalPanel = (signal: string, values: Float64Array): TrackPanel => ({
    label: `${signal} ${isPileup ? 'rate' : 'reactivity'}`,
    percent: isPileup,
    series: [{ values, draw: 'bars', classes: isPileup ? undefined : REACTIVITY_CLASSES }],
  })
  const panels: TrackPanel[] = []
  if (hasMutations || !hasStops) panels.push(signalPanel('Mutation', columns.mutation))
  if (hasStops) panels.push(signalPanel('Stop', columns.stop))
  if (depth) panels.push({ label: 'Depth', series: [{ values: depth, draw: 'line' }] })
  return panels
}

function figureOf(converted: ConvertedTable, excerpt: SignalExcerpt): Figure {
  const { name, strand, start, end, letters } = excerpt
  const title = strand === '+' ? name : `${name} (− strand)`
  const isCut = start + letters.length <= end
  return {
    name: `converted-${name}${strand === '+' ? '' : '-minus'}`,
    caption: `${title}, as converted${isCut ? `: the first ${formatCount(letters.length)} positions from its first row` : ''}.`,
    chart: trackChart({ title, start, sequence: letters, panels: panelsOf(converted, excerpt) }),
  }
}

function verdictOf(format: string, { table, rows, totals }: ConvertedTable): VerdictItem[] {
  const next = table === 'pileup' ? 'profile or compare' : 'normalize, evaluate, compare or plot'
  const common = [
    { label: 'Read as', value: format },
    {
      label: 'Rows',
      value: formatCount(rows),
      detail: `${CONVERTED_TABLES[table]} can be given to ${next}.`,
    },
  ]
  if (table === 'reactivity') {
    const share = Math.max(totals.mutation, totals.stop) / rows
    return [
      ...common,
      { label: 'Positions with a value', value: formatPercent(share), status: share > 0 ? 'info' : 'warn' },
    ]
  }
  return [
    ...common,
    { label: 'Mean depth', value: totals.depth / rows },
    { label: 'Mutations', value: formatCount(totals.mutations) },
    { label: 'Stops', value: formatCount(totals.stops) },
  ]
}

export function buildReport({ format, converted, excerpts }: ConvertResults): ReportContent {
  const isPileup = converted.table === 'pileup'
  const rows = converted.references.map((one) => [one.name, one.strand, one.rows, one.start, one.end])
  return {
    title: 'Converted table',
    verdict: verdictOf(format, converted),
    sections: [
      {
        title: isPileup ? 'Counts' : 'Reactivities',
        blocks: excerpts.map((excerpt) => figureOf(converted, excerpt)),
      },
      {
        title: 'References',
        blocks: [{ columns: ['Reference', 'Strand', 'Rows', 'First position', 'Last position'], rows }],
      },
    ],
    methods: [
      `Data in the ${format} format were converted to a table of ${isPileup ? 'counts' : 'reactivities'} by position.`,
    ],
  }
}
