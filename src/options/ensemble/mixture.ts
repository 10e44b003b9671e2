import type { MixtureSettings } from '../../analysis/ensembles/mixture/fit-region.js'
import { maskedByEvent } from '../../analysis/ensembles/mixture/limits.js'
import type { CountingOptions } from '../../counting/options.js'
import { conflict } from '../conflicts.js'
import { checkedCounting, countingInForce } from '../counting.js'
import { PRESETS } from '../presets.js'
import { checkedNormalization } from '../reactivity/normalization.js'
import type { ProfileFormatName } from '../reactivity/profile-files.js'
import { RELEASED_PROFILE_NAMES } from '../reactivity/settings.js'
import { withReleasedNames } from '../aliases.js'
import type { ResolvedRequest } from '../resolve.js'
import { checkedRegions } from './regions.js'
import type { ensembleSchema } from './schema.js'

const EVENTS_ONLY = { events: true, pileup: false }

export interface CheckedMixture {
  /** Its `regions` are the job's. */
  counting: CountingOptions
  settings: MixtureSettings
  formats: ProfileFormatName[]
  /** As the summary lists them. */
  options: Record<string, unknown>
}

/** The options of the method `mixture`, once it is sure that they go together. */
export function checkedMixture(
  request: ResolvedRequest<typeof ensembleSchema>,
  hasControl: boolean,
): CheckedMixture {
  const { method, preset, mask, maskVariants, minDepth, mixture, figures } = request.options
  request.refuseGiven(['duet', 'profile', 'reactivity'], 'unless "method" is duet')
  if (!hasControl) request.refuseChanged(['mixture.maxBackground'], 'without "untreated"')
  request.refuseChanged(['counting.deletionSpread'], 'on single reads, whose deletions stay where aligned')
  if (preset === null)
    throw conflict('preset', 'A mixture is counted by a preset. Name one, or leave it out.')
  if (preset !== 'auto' && PRESETS[preset].signal === 'stop') {
    throw conflict(
      'preset',
      `A read has one stop at most, so a mixture needs mutations and cannot use the preset ${preset}. Choose another preset, or the method duet.`,
    )
  }
  const regions = checkedRegions(request)
  const counting = { ...checkedCounting(request, request.options.counting, EVENTS_ONLY), regions }
  const normalization = checkedNormalization(request, request.options.normalization)
  // The summary and the table name each structure by its CSV.
  const formats = [...new Set<ProfileFormatName>([...request.options.formats, 'csv'])]
  const options = {
    method,
    preset,
    regions,
    mask,
    maskVariants,
    minDepth,
    counting: countingInForce(counting, EVENTS_ONLY),
    mixture,
    normalization,
    formats,
    figures,
  }
  return {
    counting,
    settings: { mixture, normalization, masked: maskedByEvent(counting.collapse), minDepth, mask },
    formats,
    options: withReleasedNames(options, RELEASED_PROFILE_NAMES),
  }
}
