import { rowsOf } from '../../core/tracks.js'
import { type Extent, extentOf, mapLinearly } from './linear-map.js'
import type { NormalizerName } from './normalizers.js'
import type { NormalizationOptions, SelectionOptions } from './options.js'
import type { DetailedProfile } from '../../core/detailed-profile.js'
import { scalerFor, type ScalingSetting } from './scaling.js'
import { deepPositions, selectPositions } from './selection.js'
import type { Warn } from '../../core/errors.js'
import { peakPerRow, peakReads, snrPerRow } from './snr.js'
import { loadPart, type Parts, partsOf, type Shelf, shelve } from '../../core/parts.js'

function clip(values: Float64Array, low: number, high: number): void {
  for (let slot = 0; slot < values.length; slot++) values[slot] = Math.min(Math.max(values[slot]!, low), high)
}

interface NormalizingSetting extends ScalingSetting {
  warn: Warn
  shelf?: Shelf
}

/** The mapped values have no errors, and so no SNR. */
function mapParts(
  parts: Parts<DetailedProfile>,
  { scope, negatives }: NormalizationOptions,
  shelf?: Shelf,
): Parts<DetailedProfile> {
  let extent: Extent | undefined
  if (scope === 'pooled') for (const part of parts) extent = extentOf(part.reactivity(), extent)
  return parts.map((part) => {
    const reactivity = part.reactivity()
    if (extent) mapLinearly(reactivity, negatives, extent)
    else
      for (const { from, to } of rowsOf(part.tracks())) mapLinearly(reactivity.subarray(from, to), negatives)
    return { ...part, ...shelve({ reactivity }, shelf) }
  })
}

/** Scales, clips and maps a profile, in that order, and adds its factors and SNR. It takes over the columns. */
export function normalizeParts(
  raw: Parts<DetailedProfile>,
  options: NormalizationOptions<NormalizerName>,
  { warn, shelf, ...setting }: NormalizingSetting,
): Parts<DetailedProfile> {
  const { clipLow, clipHigh, linear } = options
  const scaler = scalerFor(raw, options, setting)
  const scaled = raw.map((part) => {
    const { tracks, reactivity, factors, error: scaledError } = scaler.scale(part)
    if (clipLow !== null || clipHigh !== null) clip(reactivity, clipLow ?? -Infinity, clipHigh ?? Infinity)
    const error = linear ? null : scaledError
    const snr = snrPerRow({ tracks, reactivity, error })
    return { ...part, ...shelve({ reactivity, error, factors, ...snr }, shelf) }
  })
  scaler.finish?.(warn)
  return linear ? mapParts(scaled, options, shelf) : scaled
}

/** The same for a profile in one piece. */
export function normalizeInPlace(
  raw: DetailedProfile,
  options: NormalizationOptions<NormalizerName>,
  setting: NormalizingSetting,
): DetailedProfile {
  return loadPart(normalizeParts(partsOf(raw), options, setting)[0]!)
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
