import { subtractBaseline } from './sites.js'
import { genomicPositionOf } from '../../core/transcripts.js'
import { writeTable } from '../../formats/table/writer.js'
import type { StepContext } from '../../engine/definition.js'
import { PLACE_COLUMNS, writePlace } from '../../formats/modifications/place-columns.js'
import { checkNames } from '../../core/known-names.js'
import type { Analysis } from '../../jobs/detect/scope.js'
import type { ColumnStore } from '../../formats/scores/column-store.js'
import type { SiteOptions } from '../../options/detect/resolve.js'

/** One column at the sites: a row for each site, a cell for each sample. */
export interface Comparison {
  column: string
  sites: string[]
  values: number[][]
}

/** `all` stands for `everything`. */
export function chooseColumns(
  field: string,
  given: string[],
  everything: readonly string[],
  store: ColumnStore,
): string[] {
  const columns = [...new Set(given.flatMap((name) => (name === 'all' ? everything : [name])))]
  checkNames(field, columns, store.columns, 'columns')
  return columns
}

export function compareSites(
  context: StepContext,
  { sites, detector, study }: Analysis,
  { columns: given, normalize, alias }: SiteOptions['comparison'],
  store: ColumnStore,
): Comparison[] {
  const { samples } = store
  const columns = chooseColumns(
    'comparison.columns',
    given ?? [detector?.mainScore ?? store.columns[0]!],
    detector?.scores ?? store.columns,
    store,
  )
  if (typeof normalize === 'string') checkNames('comparison.normalize', [normalize], samples, 'samples')
  const aliases = new Map(Object.entries(alias))
  checkNames('comparison.alias', [...aliases.keys()], [...study.catalogue.byName.keys()], 'transcripts')
  const baseline = typeof normalize === 'string' ? samples.indexOf(normalize) : 'max'
  const labels = sites.map(({ transcript: { name }, index, mod, activity }) =>
    [aliases.get(name) ?? name, index + 1, mod, activity && `(${activity})`].filter(Boolean).join(' '),
  )
  const comparisons = columns.map((column) => {
    const rows = sites.map(({ transcript, index }) =>
      samples.map((_, sample) => store.valueAt(column, sample, transcript, index)),
    )
    return {
      column,
      sites: labels,
      values: normalize === false ? rows : rows.map((row) => subtractBaseline(row, baseline)),
    }
  })
  const header = ['column', ...PLACE_COLUMNS.slice(1), 'alias', 'mod', 'activity']
  writeTable(context.artifactPath('comparison.csv'), [...header, ...samples], (table) => {
    for (const { column, values } of comparisons) {
      sites.forEach(({ transcript, index, mod, activity }, row) => {
        writePlace(table, column, transcript, index, genomicPositionOf(transcript, index))
          .text(aliases.get(transcript.name) ?? '')
          .text(mod ?? '')
          .text(activity ?? '')
        for (const value of values[row]!) table.number(value, Infinity)
        table.endRow()
      })
    }
  })
  return comparisons
}
