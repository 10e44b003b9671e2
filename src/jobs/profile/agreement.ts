import { agreementChecks } from '../../analysis/diagnosis/agreement.js'
import type { Check } from '../../core/checks.js'
import type { ReadFindings } from '../../core/diagnosis.js'
import type { Profile } from '../../core/profile.js'
import { indexByName } from '../../core/references.js'
import { slotOf } from '../../core/tracks.js'
import type { ProfileOptions } from '../../options/profile/checks.js'

/** Holds the job's options against the diagnosis. `profile` tells which positions got a value. */
export function checkAgreement(
  findings: ReadFindings | null,
  options: ProfileOptions,
  { tracks, reactivity }: Profile,
): Check[] {
  const indices = findings?.diagnosis.primers.value?.length ? indexByName(tracks.references) : undefined
  const hasValue = (reference: string, position: number): boolean =>
    (['+', '-'] as const).some((strand) =>
      Number.isFinite(reactivity[slotOf(tracks.segments, indices!.get(reference)!, strand, position - 1)]),
    )
  const { preset, signals, counting } = options
  return agreementChecks(findings, { preset, signals, ...counting, ...options.reactivity, hasValue })
}
