import type { DetailedProfile } from '../../../core/detailed-profile.js'
import type { Warn, Warning } from '../../../core/errors.js'
import { factorsOfRow, type RowFactors } from '../../../core/factors.js'
import type { Range, Sequences } from '../../../core/references.js'
import type { StrandedInterval, Tracks } from '../../../core/tracks.js'
import type { NormalizerName } from '../../reactivity/normalizers.js'
import type { NormalizationOptions } from '../../reactivity/options.js'
import { selectPositions } from '../../reactivity/selection.js'
import { analyzeRegion, type RegionResult } from './analyze.js'
import type { RegionSamples } from './prepare.js'
import { structureProfiles } from './profiles.js'
import type { SearchOptions } from './select.js'

export interface MixtureSettings {
  mixture: SearchOptions & { bases: string; maskLowercase: boolean; maxBackground: number; maxReads: number }
  normalization: NormalizationOptions<NormalizerName>
  /** How many positions an event hides on its 5' side. */
  masked: number
  minDepth: number
  mask: Range[]
}

export interface FittedRegion {
  /** The region's letters, as the FASTA has them. */
  sequence: string
  result: RegionResult
  /** Each structure's normalised profile, and what it was divided by. */
  profiles: DetailedProfile[]
  scaling: RowFactors[]
  warnings: Warning[]
}

const LOWERCASE_MASKED =
  'Positions in lower case were taken for primer sites and left out. Set mixture.maskLowercase to false to keep them.'

/** The tracks hold the region's reference alone, so that a profile's HDF5 file has one row. */
export function regionTracks(
  sequences: Sequences,
  { reference, strand, start, end }: StrandedInterval,
): Tracks {
  return {
    references: { names: [sequences.names[reference]!], lengths: [sequences.lengths[reference]!] },
    segments: [{ reference: 0, strand, start, end, offset: 0 }],
    letters: Uint8Array.from(sequences.read(reference, start, end)),
  }
}

function allowedPositions(tracks: Tracks, { mixture, mask }: MixtureSettings, warn: Warn): Uint8Array {
  const selection = {
    bases: mixture.bases,
    maskLowercase: mixture.maskLowercase,
    mask: mask.filter(({ reference }) => reference === tracks.references.names[0]),
    blank5p: 0,
    blank3p: 0,
    minDepth: 0,
    coverageThreshold: 0,
  }
  return selectPositions(tracks, selection, ({ code }) => warn({ code, message: LOWERCASE_MASKED }))
}

/** Finds the structures of the one region that `tracks` holds, and their profiles. No other region affects it. */
export function fitRegion(
  tracks: Tracks,
  reads: Pick<RegionSamples, 'treated' | 'untreated'>,
  settings: MixtureSettings,
  onProgress?: (fraction: number) => void,
): FittedRegion {
  const { mixture, normalization, masked, minDepth } = settings
  const stretch = tracks.segments[0]!
  const warnings: Warning[] = []
  const warn: Warn = (warning) => void warnings.push(warning)
  const allowed = allowedPositions(tracks, settings, warn)
  const result = analyzeRegion({ ...reads, stretch, allowed }, { ...mixture, masked, minDepth }, onProgress)
  const profiles = structureProfiles(tracks, result, { normalization, bases: mixture.bases, minDepth }, warn)
  // A row on `-` comes after the empty one on `+`.
  const row = stretch.strand === '-' ? 1 : 0
  const scaling = profiles.map(({ factors }) => factorsOfRow(factors, row))
  const sequence = Buffer.from(tracks.letters).toString('latin1')
  return { sequence, result, profiles, scaling, warnings }
}
