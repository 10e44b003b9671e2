import type { DetailedProfile } from '../../core/detailed-profile.js'
import type { StrandedInterval } from '../../core/tracks.js'
import type { Section } from '../../figures/index.js'
import { type DrawnProfile, titled } from './drawn-profile.js'
import { coverageFigures, manyProfilesFigures, readsFigures, terminationsFigures } from './library-figures.js'
import {
  againstUntreatedFigures,
  mutationTypesFigure,
  ratesByBaseFigures,
  snrFigures,
} from './quality-figures.js'
import { deepestRows, type RankedRow } from './ranked-rows.js'
import { reactivityFigures, SHORT_VIEW, tracksFigures } from './view-figures.js'
import { referencesTable } from './references-table.js'
import { viewName, viewOf } from './view.js'
import type { Survey } from './survey.js'

/** Nucleotides drawn one by one, with letters, in one report. Each adds about 130 bytes. */
const LETTER_BUDGET = 10_000
const OPEN_REFERENCES = 3
/** A longer table would push the figures off the screen, so it follows them. */
const SHORT_TABLE = 5

export function overviewSection(drawn: DrawnProfile, rows: readonly RankedRow[], survey: Survey): Section {
  const { profile, prefix } = drawn
  const { tracks, heatmap, conditions } = profile
  const table = referencesTable(profile, rows)
  const counted = !profile.reads
    ? 'in the shallowest sample'
    : conditions?.untreated
      ? 'treated plus untreated'
      : 'as the profile gives it'
  return {
    title: titled(drawn, 'Overview'),
    blocks: [
      ...(rows.length <= SHORT_TABLE ? [table] : []),
      ...manyProfilesFigures(drawn, rows),
      ...snrFigures(drawn),
      ...againstUntreatedFigures(drawn, survey),
      ...(heatmap ? [mutationTypesFigure(`${prefix}mutation-types`, 'treated', heatmap)] : []),
      ...ratesByBaseFigures(drawn, survey),
      ...readsFigures(prefix, tracks, rows, counted),
      ...coverageFigures(drawn, rows, survey),
      ...terminationsFigures(prefix, rows.length, survey),
      ...(rows.length > SHORT_TABLE ? [table] : []),
    ],
  }
}

export function deepestViews(profile: DetailedProfile, rows: readonly RankedRow[]): StrandedInterval[] {
  const depth = profile.conditions?.treated?.depth ?? profile.depth ?? profile.reactivity
  return deepestRows(rows.filter(({ from, to }) => to > from)).map((row) =>
    viewOf(profile.tracks, row, depth),
  )
}

/** A short view is drawn base by base. A long one is drawn on one line, and base by base while the budget lasts. */
export function viewSections(
  drawn: DrawnProfile,
  views: readonly StrandedInterval[],
  open = OPEN_REFERENCES,
): Section[] {
  let letters = LETTER_BUDGET
  return views.flatMap((view, index): Section[] => {
    const name = viewName(drawn.profile.tracks, view)
    const length = view.end - view.start
    const section = { title: titled(drawn, name), folded: index >= open }
    if (length <= SHORT_VIEW) {
      return [
        { ...section, blocks: [...reactivityFigures(drawn, view), ...tracksFigures(drawn, view, false)] },
      ]
    }
    const whole = { ...section, blocks: tracksFigures(drawn, view, true) }
    if (length > letters) return [whole]
    letters -= length
    return [
      whole,
      {
        title: titled(drawn, `${name}, base by base`),
        folded: true,
        blocks: reactivityFigures(drawn, view),
      },
    ]
  })
}
