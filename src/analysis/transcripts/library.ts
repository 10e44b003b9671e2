import type { Library } from '../../counting/options.js'
import type { SenseCounts } from '../../counting/transcripts/findings.js'
import {
  FEWEST_COMPARED,
  LEAST_MINORITY_IF_UNSTRANDED,
  MOST_MINORITY_IF_STRANDED,
} from '../diagnosis/chemistry/library.js'

export function forwardShare({ forward, reverse }: SenseCounts): number {
  return forward / (forward + reverse)
}

/** The library, from how its reads lie on annotated transcripts. Null if they leave it open. */
export function libraryOfSenses(senses: SenseCounts): Library | null {
  if (senses.forward + senses.reverse < FEWEST_COMPARED) return null
  const share = forwardShare(senses)
  const minority = Math.min(share, 1 - share)
  if (minority <= MOST_MINORITY_IF_STRANDED) return share > 0.5 ? 'forward' : 'reverse'
  return minority >= LEAST_MINORITY_IF_UNSTRANDED ? 'unstranded' : null
}
