import { excerptSlots, joinSlots } from './batches.js'
import { CONDITIONS, type DetailedProfile, type PerRow } from './detailed-profile.js'
import type { Factors } from './factors.js'
import { loadPart, type Part, type Parts } from './parts.js'
import type { Segment } from './tracks.js'
import type { Profile } from './profile.js'

function endToEnd(lists: readonly (Float64Array | undefined)[]): Float64Array | undefined {
  if (lists.length === 1 || !lists[0]) return lists[0]
  const joined = new Float64Array(lists.reduce((sum, list) => sum + list!.length, 0))
  let at = 0
  for (const list of lists) {
    joined.set(list!, at)
    at += list!.length
  }
  return joined
}

/** What a profile knows by row or as a whole. Factors that vary by position are left without their values. */
export function perRowOf(parts: Parts<DetailedProfile>): PerRow {
  const joined = (field: 'reads' | 'snr' | 'meanSnr'): Float64Array | undefined =>
    endToEnd(parts.map((part) => part[field]?.()))
  const fragments = parts.map((part) => part.fragments?.() ?? {})
  const known = CONDITIONS.filter((condition) => fragments[0]![condition])
  const factors = parts.flatMap((part): Factors[] => {
    const own = part.factors?.()
    if (!own) return []
    return [own.per === 'slot' ? { ...own, values: new Float64Array(0) } : own]
  })
  const first = factors[0]
  return {
    reads: joined('reads'),
    snr: joined('snr'),
    meanSnr: joined('meanSnr'),
    fragments: Object.fromEntries(known.map((name) => [name, endToEnd(fragments.map((own) => own[name]))])),
    factors: first && {
      per: first.per,
      values: first.per === 'row' ? endToEnd(factors.map(({ values }) => values))! : first.values,
      byBase: endToEnd(factors.map(({ byBase }) => byBase)),
    },
    heatmap: parts[0]!.heatmap?.(),
    snrCurves: parts[0]!.snrCurves?.(),
  }
}

/** A part without its details. */
export function valuesOf(part: Part<Profile>): Profile {
  const { tracks, signal, reactivity, error, depth } = part
  return loadPart<Profile>({ tracks, signal, reactivity, error, depth })
}

/** The values, errors and depths of some parts as one profile. */
export function joinedValues(parts: Parts<Profile>): Profile {
  return joinSlots(parts.map(valuesOf))
}

/** The profile with all of its rows, but only some of its segments. A single part is given back whole. */
export function excerptOf(
  parts: Parts<DetailedProfile>,
  isKept: (segment: Segment) => boolean,
): DetailedProfile {
  if (parts.length === 1) return loadPart(parts[0]!)
  const columns = excerptSlots(parts, isKept, (part) => ({
    ...valuesOf(part),
    conditions: part.conditions?.(),
    terminations: part.terminations?.(),
  }))
  return { ...columns, ...perRowOf(parts) }
}
