// A report draws a few references and sums up the rest. A profile in parts is reduced to those two things.
import type { NormalizationOptions } from '../../analysis/reactivity/options.js'
import { type DetailedProfile, hasScaledValues } from '../../core/detailed-profile.js'
import { type InParts, type Parts, partsOf } from '../../core/parts.js'
import { excerptOf } from '../../core/profile-parts.js'
import { mayHold, rowsOf, type Segment } from '../../core/tracks.js'
import { sum } from '../../stats/moments.js'
import { deepestRows, imagedRows, rankRows } from './ranked-rows.js'
import { highValue } from './scales.js'
import { knownPerRow, type Survey, surveyProfile } from './survey.js'
import { LONGEST_WHOLE_VIEW, peakSlot } from './view.js'

/** All that a report needs from the positions that it does not draw one by one. */
export interface ProfileDigest {
  /** By row: how many positions have a reactivity. */
  known: number[]
  /** What the colour classes are scaled by. */
  high: number
  hasScaledValues: boolean
  /** The bounds of the clipping at which some value lies. */
  reachedBounds: number[]
  survey: Survey
}

export function digestOf(
  profile: InParts<DetailedProfile>,
  clipping?: Pick<NormalizationOptions, 'clipLow' | 'clipHigh'> | null,
): ProfileDigest {
  const known = knownPerRow(profile)
  const bounds = [clipping?.clipLow, clipping?.clipHigh].filter((bound) => typeof bound === 'number')
  return {
    known,
    high: highValue(profile),
    hasScaledValues: hasScaledValues(profile),
    reachedBounds: bounds.filter((bound) =>
      partsOf(profile).some((part) => part.reactivity().includes(bound)),
    ),
    survey: surveyProfile(profile, sum(known)),
  }
}

const segmentKey = ({ reference, strand, start }: Segment): string => `${reference}${strand}${start}`

/** Of a long reference only a window is drawn, in the segment where each strand is deepest. */
function deepestSegments(parts: Parts<DetailedProfile>, reference: number): Segment[] {
  return parts.flatMap((part) => {
    const tracks = part.tracks()
    if (!mayHold(tracks, reference)) return []
    const row = rowsOf(tracks).find((one) => one.reference === reference && one.to > one.from)
    if (!row) return []
    const peak = peakSlot(part.conditions!()!.treated!.depth, row)
    return [row.segments.findLast(({ offset }) => offset <= peak)!]
  })
}

/** Tells the segments that the report of a counted profile draws. */
export function drawnSegments(
  parts: Parts<DetailedProfile>,
  { known }: ProfileDigest,
): (segment: Segment) => boolean {
  const outline = excerptOf(parts, () => false)
  const { lengths } = outline.tracks.references
  const isShort = (reference: number): boolean => lengths[reference]! <= LONGEST_WHOLE_VIEW
  const rows = rankRows(outline, 'both', known)
  const viewed = deepestRows(rows).map(({ reference }) => reference)
  const whole = new Set([...viewed, ...imagedRows(rows).map(({ reference }) => reference)].filter(isShort))
  const long = viewed.filter((reference) => !isShort(reference))
  const windows = new Set(long.flatMap((reference) => deepestSegments(parts, reference)).map(segmentKey))
  return (segment) => whole.has(segment.reference) || (windows.size > 0 && windows.has(segmentKey(segment)))
}
