import { summarizeReferences } from '../../analysis/reactivity/references.js'
import type { DetailedProfile } from '../../core/detailed-profile.js'
import type { TaskOutputs } from '../../engine/task.js'
import type { ReferenceSummary } from '../../core/reference-summary.js'
import { writeReferencesTable } from '../../formats/profile/references-table.js'
import { type InParts, partsOf } from '../../core/parts.js'

const MOST_IN_SUMMARY = 1000

/** Writes every row to `references.csv`, and returns the first of each signal for the summary. */
export function listReferences(
  context: TaskOutputs,
  profiles: readonly InParts<DetailedProfile>[],
): ReferenceSummary[] {
  const bySignal = profiles.map((profile) => partsOf(profile).flatMap(summarizeReferences))
  writeReferencesTable(context.artifactPath('references.csv'), bySignal.flat())
  return bySignal.flatMap((rows) => rows.slice(0, MOST_IN_SUMMARY))
}
