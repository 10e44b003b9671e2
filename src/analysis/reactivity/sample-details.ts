import type { EventCounts, FragmentCounts } from '../../core/counts.js'
import type { Condition, DetailedProfile } from '../../core/detailed-profile.js'
import type { Strand } from '../../core/references.js'
import { rowsOf, type Tracks } from '../../core/tracks.js'
import { sum } from '../../stats/moments.js'
import { addToHeatmap, HEATMAP_CELLS } from './observations.js'

/** What the files tell beside their signals: their fragments, and the kinds of event in the treated ones. */
export class SampleDetails {
  /** Null for a condition of which some file does not say. */
  private readonly fragments: Partial<Record<Condition, FragmentCounts | null>> = {}
  /** Each file has its own, so that the sums do not depend on how the files' parts take turns. */
  private readonly heatmaps = new Map<object, Float64Array>()

  /** Once for each file. */
  addFragments(condition: Condition, added: FragmentCounts | undefined): void {
    const earlier = this.fragments[condition]
    const sumOn = (strand: Strand): Float64Array =>
      added![strand].map((count, reference) => count + (earlier?.[strand][reference] ?? 0))
    this.fragments[condition] = added && earlier !== null ? { '+': sumOn('+'), '-': sumOn('-') } : null
  }

  /** Once for each part of each treated file. */
  addEvents(file: object, events: EventCounts): void {
    if (!this.heatmaps.has(file)) this.heatmaps.set(file, new Float64Array(HEATMAP_CELLS))
    addToHeatmap(this.heatmaps.get(file)!, events)
  }

  /** As shares of the total. Undefined if no events were added. */
  heatmap(): Float64Array | undefined {
    const tables = [...this.heatmaps.values()]
    const table = tables[0]?.map((_, cell) => sum(tables.map((one) => one[cell]!)))
    const total = sum(table ?? [])
    return table?.map((count) => count / total)
  }

  fragmentsPerRow(tracks: Tracks): DetailedProfile['fragments'] {
    const rows = rowsOf(tracks)
    const known = Object.entries(this.fragments).flatMap(([condition, counts]) =>
      counts
        ? [[condition, Float64Array.from(rows, ({ reference, strand }) => counts[strand][reference]!)]]
        : [],
    )
    return Object.fromEntries(known) as DetailedProfile['fragments']
  }
}
