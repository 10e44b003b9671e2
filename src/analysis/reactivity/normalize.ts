import { rowsOf } from '../../core/tracks.js'
import { mapLinearly } from './linear-map.js'
import type { NormalizerName } from './normalizers.js'
import type { NormalizationOptions, SelectionOptions } from './options.js'
import type { DetailedProfile } from '../../core/detailed-profile.js'
import { scaleProfile, type ScalingInput } from './scaling.js'
import { deepPositions, selectPositions } from './selection.js'
import type { Warn } from '../../core/errors.js'
import { peakPerRow, peakReads, snrPerRow } from './snr.js'

function clip(values: Float64Array, low: number, high: number): void {
  for (let slot = 0; slot < values.length; slot++) values[slot] = Math.min(Math.max(values[slot]!, low), high)
}

/** Scales, clips and maps a profile, in that order, and adds its factors and SNR. It takes over the columns. */
export function normalizeInPlace(
  raw: DetailedProfile,
  options: NormalizationOptions<NormalizerName>,
  { warn, ...rest }: Pick<ScalingInput, 'bases' | 'scratch'> & { warn: Warn },
): DetailedProfile {
  const { tracks, reactivity } = raw
  const { clipLow, clipHigh } = options
  const factors = scaleProfile({ ...raw, ...rest }, options, warn)
  if (clipLow !== null || clipHigh !== null) clip(reactivity, clipLow ?? -Infinity, clipHigh ?? Infinity)
  if (options.linear) {
    const ranges = options.scope === 'pooled' ? [{ from: 0, to: reactivity.length }] : rowsOf(tracks)
    for (const { from, to } of ranges) mapLinearly(reactivity.subarray(from, to), options.negatives)
  }
  const profile = { ...raw, error: options.linear ? null : raw.error, factors }
  return { ...profile, ...snrPerRow(profile) }
}

function readsOf({
  tracks,
  reads,
  depth,
  conditions: { treated, untreated } = {},
}: DetailedProfile): Float64Array | undefined {
  if (reads) return reads
  if (treated) return peakReads(tracks, { treated, untreated })
  return depth ? peakPerRow(tracks, depth) : undefined
}

/** Masks and normalises a copy of an existing profile. Depth rules apply only if it has depths. */
export function normalizeProfile(
  source: DetailedProfile,
  selection: SelectionOptions,
  options: NormalizationOptions<NormalizerName>,
  warn: Warn,
): DetailedProfile {
  const { tracks, depth } = source
  const selected = selectPositions(tracks, selection, warn)
  const needsDepth = selection.minDepth > 0 || selection.coverageThreshold > 0
  const kept = depth && needsDepth ? deepPositions(tracks, selected, depth, selection, warn) : selected
  const reactivity = source.reactivity.map((value, slot) => (kept[slot] ? value : NaN))
  const error = source.error?.map((value, slot) => (Number.isNaN(reactivity[slot]) ? NaN : value)) ?? null
  const reads = readsOf(source)
  // The curves describe the source's positions and clipping, which may have changed.
  const raw = { ...source, reactivity, error, reads, snrCurves: undefined }
  return normalizeInPlace(raw, options, { bases: selection.bases, warn })
}
