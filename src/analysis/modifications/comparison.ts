import type { ScoreColumns } from '../../core/scores.js'
import type { ModificationSite } from '../../core/sites.js'

/** One column at the given sites. */
export interface SiteComparison {
  column: string
  /** A label for each site. */
  sites: string[]
  /** A row for each site, with a cell for each sample. */
  values: number[][]
}

/** One site's values in each sample, less that of one sample or less their maximum. Missing values stay so. */
function subtractBaseline(values: readonly number[], baseline: number | 'max'): number[] {
  const level = baseline === 'max' ? Math.max(...values.filter(Number.isFinite)) : values[baseline]!
  return values.map((value) => value - level)
}

/**
 * `normalize` names the sample whose value is subtracted, or is true to subtract each site's maximum. `aliases` are
 * the names to show for transcripts.
 */
export function compareSites(
  scores: ScoreColumns,
  column: string,
  sites: readonly ModificationSite[],
  normalize: boolean | string,
  aliases: ReadonlyMap<string, string>,
): SiteComparison {
  const baseline = typeof normalize === 'string' ? scores.samples.indexOf(normalize) : 'max'
  const rows = sites.map(({ transcript, index }) =>
    scores.samples.map((_, sample) => scores.valueAt(column, sample, transcript, index)),
  )
  return {
    column,
    sites: sites.map(({ transcript: { name }, index, mod, activity }) =>
      [aliases.get(name) ?? name, index + 1, mod, activity && `(${activity})`].filter(Boolean).join(' '),
    ),
    values: normalize === false ? rows : rows.map((row) => subtractBaseline(row, baseline)),
  }
}
