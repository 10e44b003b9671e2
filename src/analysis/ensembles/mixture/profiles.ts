import type { Tracks } from '../../../core/tracks.js'
import { formatCount } from '../../../core/wording.js'
import { rateVariance } from '../../reactivity/differences.js'
import { normalizeInPlace } from '../../reactivity/normalize.js'
import type { NormalizerName } from '../../reactivity/normalizers.js'
import { sampleOf } from '../../reactivity/observations.js'
import type { NormalizationOptions } from '../../reactivity/options.js'
import type { DetailedProfile } from '../../../core/detailed-profile.js'
import type { Warn } from '../../../core/errors.js'
import { peakPerRow } from '../../reactivity/snr.js'
import type { RegionResult } from './analyze.js'

export interface ProfileRules {
  normalization: NormalizationOptions<NormalizerName>
  bases: string
  /** Of the control, where there is one. */
  minDepth: number
}

/** Each structure's rates less the background, normalised as if it were a sample of its own. `tracks` is the region. */
export function structureProfiles(
  tracks: Tracks,
  { structures, untreated: totals }: RegionResult,
  { normalization, bases, minDepth }: ProfileRules,
  warn: Warn,
): DetailedProfile[] {
  const control = totals && sampleOf({ events: totals.events, depth: totals.observations })
  const background = control?.rate.map((rate, at) => (control.depth[at]! >= minDepth ? rate : NaN))
  const lost = structures[0]?.rate.filter(
    (rate, at) => rate > 0 && Number.isNaN(background?.[at] ?? 0),
  ).length
  if (lost) {
    warn({
      code: 'UNTREATED_TOO_SHALLOW',
      message: `The untreated sample has fewer than ${minDepth} calls at ${formatCount(lost)} of the fitted positions, so they have no reactivity. Sequence it deeper, or leave it out.`,
    })
  }
  return structures.map(({ rate, error, depth }) => {
    const raw: DetailedProfile = {
      tracks,
      signal: 'mutation',
      reactivity: rate.map((own, at) => own - (background?.[at] ?? 0)),
      error: error.map((own, at) =>
        Math.sqrt(own * own + (control ? rateVariance(background![at]!, control.depth[at]!, 'binomial') : 0)),
      ),
      depth: depth.map((own, at) => Math.min(own, control?.depth[at] ?? Infinity)),
      conditions: {
        treated: { rate, depth },
        ...(control && { untreated: { rate: control.rate, depth: control.depth } }),
      },
      reads: peakPerRow(tracks, depth),
    }
    return normalizeInPlace(raw, normalization, { bases, warn })
  })
}
