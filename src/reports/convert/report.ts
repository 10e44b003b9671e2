import type { NamedFile } from '../../core/files.js'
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
import { COUNT } from '../../formats/pileup/columns.js'
import { openPileupTable } from '../../formats/pileup/read.js'
import type { Place } from '../../formats/positions/place.js'
import { VALUE } from '../../formats/reactivity/source.js'
import { openReactivityTable } from '../../formats/reactivity/table.js'
import type { JobSummary, StepContext } from '../../engine/definition.js'
import { ARTIFACTS, type ConvertedReference, type ConvertSummary } from '../../jobs/convert/result.js'

const MOST_DRAWN = 6
const MOST_POSITIONS = 5000

/** The start of one strand of one reference, with up to three values for each position. */
interface Excerpt extends ConvertedReference {
  letters: string[]
  values: Float64Array[]
}

function emptyExcerpt(reference: ConvertedReference): Excerpt {
  const length = Math.min(reference.end - reference.start + 1, MOST_POSITIONS)
  const values = Array.from({ length: 3 }, () => new Float64Array(length).fill(NaN))
  return { ...reference, letters: Array.from({ length }, () => ' '), values }
}

/** Streams the table again, so that the report needs as little memory as the conversion. */
async function fillExcerpts(
  file: NamedFile,
  table: ConvertSummary['table'],
  excerpts: Excerpt[],
): Promise<void> {
  const put = ({ name, strand, position, letter }: Place, values: () => number[]): void => {
    const excerpt = excerpts.find((one) => one.name === name && one.strand === strand)
    if (!excerpt || position - excerpt.start >= MOST_POSITIONS) return
    excerpt.letters[position - excerpt.start] = String.fromCharCode(letter)
    values().forEach((value, i) => (excerpt.values[i]![position - excerpt.start] = value))
  }
  if (table === 'reactivity') {
    const source = await openReactivityTable(file, {})
    return source.scan((row) =>
      put(row, () => [row.values[VALUE.mutation.reactivity]!, row.values[VALUE.stop.reactivity]!]),
    )
  }
  const source = await openPileupTable(file)
  const rates = (counts: Float64Array): number[] => {
    const [depth, stops] = [counts[COUNT.depth]!, counts[COUNT.stops]!]
    return [
      counts[COUNT.mutations]! / (source.effectiveDepth ? counts[COUNT.effectiveDepth]! : depth),
      stops / (source.stopDepth ? counts[COUNT.stopDepth]! : depth + stops),
      depth,
    ]
  }
  return source.scan((row) => put(row, () => rates(row.counts)))
}

function panelsOf({ table, totals }: ConvertSummary, [mutation, stop, depth]: Float64Array[]): TrackPanel[] {
  const isPileup = table === 'pileup'
  const panel = (signal: string, values: Float64Array): TrackPanel => {
    const label = `${signal} ${isPileup ? 'rate' : 'reactivity'}`
    return {
      label,
      percent: isPileup,
      series: [{ values, draw: 'bars', classes: isPileup ? undefined : REACTIVITY_CLASSES }],
    }
  }
  const hasStops = !!(totals.stops ?? totals.stop)
  return [
    ...((totals.mutations ?? totals.mutation) || !hasStops ? [panel('Mutation', mutation!)] : []),
    ...(hasStops ? [panel('Stop', stop!)] : []),
    ...(isPileup
      ? [
          {
            label: 'Depth',
            series: [{ values: depth!.map((value) => value || 0), draw: 'line' as const }],
          },
        ]
      : []),
  ]
}

function figureOf(summary: ConvertSummary, { name, strand, start, end, letters, values }: Excerpt): Figure {
  const title = strand === '+' ? name : `${name} (− strand)`
  const isCut = start + letters.length <= end
  return {
    name: `converted-${name}${strand === '+' ? '' : '-minus'}`,
    caption: `${title}, as converted${isCut ? `: the first ${formatCount(letters.length)} positions from its first row` : ''}.`,
    chart: trackChart({ title, start, sequence: letters, panels: panelsOf(summary, values) }),
  }
}

function verdictOf({ format, table, rows, totals }: ConvertSummary): VerdictItem[] {
  const next = table === 'pileup' ? 'profile or compare' : 'normalize, evaluate, compare or plot'
  const common = [
    { label: 'Read as', value: format },
    { label: 'Rows', value: formatCount(rows), detail: `${ARTIFACTS[table]} can be given to ${next}.` },
  ]
  if (table === 'reactivity') {
    const share = Math.max(totals.mutation!, totals.stop!) / rows
    return [
      ...common,
      { label: 'Positions with a value', value: formatPercent(share), status: share > 0 ? 'info' : 'warn' },
    ]
  }
  return [
    ...common,
    { label: 'Mean depth', value: totals.depth! / rows },
    { label: 'Mutations', value: formatCount(totals.mutations!) },
    { label: 'Stops', value: formatCount(totals.stops!) },
  ]
}

export async function buildReport(context: StepContext, jobSummary: JobSummary): Promise<ReportContent> {
  const summary = jobSummary as JobSummary & ConvertSummary
  const { format, table, references } = summary
  const name = ARTIFACTS[table]
  const excerpts = references
    .toSorted((a, b) => b.rows - a.rows)
    .slice(0, MOST_DRAWN)
    .map(emptyExcerpt)
  await fillExcerpts({ name, path: context.earlierArtifact(name)! }, table, excerpts)
  const rows = references.map((one) => [one.name, one.strand, one.rows, one.start, one.end])
  return {
    title: 'Converted table',
    verdict: verdictOf(summary),
    sections: [
      {
        title: table === 'pileup' ? 'Counts' : 'Reactivities',
        blocks: excerpts.map((excerpt) => figureOf(summary, excerpt)),
      },
      {
        title: 'References',
        blocks: [{ columns: ['Reference', 'Strand', 'Rows', 'First position', 'Last position'], rows }],
      },
    ],
    methods: [
      `Data in the ${format} format were converted to a table of ${table === 'pileup' ? 'counts' : 'reactivities'} by position.`,
    ],
  }
}
