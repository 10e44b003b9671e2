import { type Check, judged } from '../../../core/checks.js'

export const MOST_UNLISTED_SHARE = 1 / 4

/** `unlistedShare` is that of the signal on strands without a reactivity. It is NaN if the reads have no signal. */
export function duetChecks(unlistedShare: number): Check[] {
  const hasSignal = !Number.isNaN(unlistedShare)
  const clustered = {
    name: 'readsClustered',
    verdict: !hasSignal ? 'fail' : unlistedShare < MOST_UNLISTED_SHARE ? 'pass' : 'warn',
    value: 1 - unlistedShare,
    threshold: 1 - MOST_UNLISTED_SHARE,
    message: hasSignal
      ? `${Math.round(100 * (1 - unlistedShare))}% of the reads' signal lies on strands that have reactivities.`
      : 'No read has a stop or a mismatch.',
  } as const
  const message =
    'Duet groups reads by their numbers of stops and mutations, which is no evidence of structures.'
  return [
    judged(
      { name: 'method', verdict: 'warn', value: NaN, threshold: NaN, message },
      'For a claim about structures, set method to mixture.',
      'method',
    ),
    hasSignal
      ? judged(
          clustered,
          'The rest was not clustered. If the library is not stranded, set counting.library to unstranded.',
          'counting.library',
        )
      : judged(clustered, 'The sample may not have been probed.'),
  ]
}
