import { CONDITIONS, type DetailedProfile } from '../../core/detailed-profile.js'
import { type InParts, type Part, partsOf } from '../../core/parts.js'
import { type TrackColumns, trackHeader, writeTrackRows } from '../positions/write-columns.js'
import { writeTable } from '../table/writer.js'

function columnsOf(part: Part<DetailedProfile>): TrackColumns {
  const conditions = part.conditions?.() ?? {}
  const rates = CONDITIONS.flatMap((condition) =>
    Object.entries(conditions[condition] ?? {}).map(([field, column]) => [`${condition}_${field}`, column]),
  )
  const depth = rates.length > 0 ? null : part.depth()
  return {
    reactivity: part.reactivity(),
    error: part.error(),
    ...(depth ? { depth } : (Object.fromEntries(rates) as TrackColumns)),
    ...(part.signal() === 'stop' && { signal: 'stop' }),
  }
}

/** Writes `reactivity.csv`. It has each condition's rate and depth, or else the one depth that the profile has. */
export function writeProfileTable(path: string, profile: InParts<DetailedProfile>): void {
  const parts = partsOf(profile)
  writeTable(path, trackHeader(columnsOf(parts[0]!)), (table) => {
    for (const part of parts) writeTrackRows(table, part.tracks(), columnsOf(part))
  })
}
