import type { DetailedProfile } from '../../core/detailed-profile.js'
import type { StrandedInterval } from '../../core/tracks.js'
import type { Section } from '../../figures/index.js'
import { coverageFigures, manyProfilesFigures, readsFigures, terminationsFigures } from './library-figures.js'
import {
  againstUntreatedFigures,
  mutationTypesFigure,
  ratesByBaseFigures,
  snrFigures,
} from './quality-figures.js'
import { reactivityFigures, SHORT_VIEW, type Subject, tracksFigures } from './reference-figures.js'
import { referencesTable } from './references-table.js'
import { classesFor, MOST_REFERENCES_DRAWN, type RankedRow, viewName, viewOf } from './view.js'

/** Nucleotides drawn one by one, with letters, in one report. Each adds about 130 bytes. */
const LETTER_BUDGET = 10_000
const OPEN_REFERENCES = 3
/** A longer table would push the figures off the screen, so it follows them. */
const SHORT_TABLE = 5

/** One per signal, mutation first. The stop profile's figures take a prefix only when there are two. */
export function subjectsOf(profiles: readonly DetailedProfile[]): Subject[] {
  return profiles.map((profile, i) => ({
    profile,
    classes: classesFor(profile),
    prefix: i > 0 ? `${profile.signal}-` : '',
  }))
}

export function titled({ prefix }: Subject, title: string): string {
  return prefix ? `${title} (RT stops)` : title
}

export function overviewSection(subject: Subject, rows: readonly RankedRow[]): Section {
  const { profile, prefix } = subject
  const { tracks, heatmap, conditions, terminations } = profile
  const table = referencesTable(profile, rows)
  const depth = conditions?.treated?.depth ?? profile.depth
  const counted = !profile.reads
    ? 'in the shallowest sample'
    : conditions?.untreated
      ? 'treated plus untreated'
      : 'as the profile gives it'
  return {
    title: titled(subject, 'Overview'),
    blocks: [
      ...(rows.length <= SHORT_TABLE ? [table] : []),
      ...manyProfilesFigures(subject, rows),
      ...snrFigures(subject),
      ...againstUntreatedFigures(subject, rows),
      ...(heatmap ? [mutationTypesFigure(`${prefix}mutation-types`, 'treated', heatmap)] : []),
      ...ratesByBaseFigures(subject, rows),
      ...readsFigures(prefix, tracks, rows, counted),
      ...coverageFigures(subject, rows),
      ...terminationsFigures(prefix, tracks, rows, { depth, terminations }),
      ...(rows.length > SHORT_TABLE ? [table] : []),
    ],
  }
}

export function deepestViews({ profile }: Subject, rows: readonly RankedRow[]): StrandedInterval[] {
  const depth = profile.conditions?.treated?.depth ?? profile.depth ?? profile.reactivity
  const withData = rows.filter(({ known, reads, from, to }) => to > from && (known > 0 || reads > 0))
  return withData.slice(0, MOST_REFERENCES_DRAWN).map((row) => viewOf(profile.tracks, row, depth))
}

/** A short view is drawn base by base. A long one is drawn on one line, and base by base while the budget lasts. */
export function viewSections(
  subject: Subject,
  views: readonly StrandedInterval[],
  open = OPEN_REFERENCES,
): Section[] {
  let letters = LETTER_BUDGET
  return views.flatMap((view, index): Section[] => {
    const name = viewName(subject.profile.tracks, view)
    const length = view.end - view.start
    const section = { title: titled(subject, name), folded: index >= open }
    if (length <= SHORT_VIEW) {
      return [
        { ...section, blocks: [...reactivityFigures(subject, view), ...tracksFigures(subject, view, false)] },
      ]
    }
    const whole = { ...section, blocks: tracksFigures(subject, view, true) }
    if (length > letters) return [whole]
    letters -= length
    return [
      whole,
      {
        title: titled(subject, `${name}, base by base`),
        folded: true,
        blocks: reactivityFigures(subject, view),
      },
    ]
  })
}
