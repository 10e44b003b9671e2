import type { CountingOptions } from '../counting/options.js'

export const PRESET_NAMES = ['shape-map', 'dms-map', 'rt-stop', 'cmuts'] as const
export type PresetName = (typeof PRESET_NAMES)[number]
export const DEFAULT_PRESET: PresetName = 'shape-map'

const CMUTS: CountingOptions = {
  minMapq: 10,
  minLength: 2,
  maxLength: 1024,
  maxEdits: 1024,
  secondary: false,
  supplementary: true,
  duplicates: true,
  qcFailed: true,
  orientation: 'both',
  downsample: null,
  mates: 'separate',
  library: 'unstranded',
  strand: 'both',
  regions: [],
  minBaseQuality: 10,
  randomPrimerLength: 0,
  primers: [],
  mismatches: true,
  insertions: true,
  deletions: true,
  qualityWindow: 2,
  maxIndelLength: 10,
  collapse: 2,
  ignoreBases: '',
  filterMatches: true,
  filterInsertions: true,
  filterDeletions: true,
  deletionSpread: 'informed',
  pcrBiasCorrection: false,
}

const SHAPE_MAP: CountingOptions = {
  ...CMUTS,
  maxLength: null,
  maxEdits: null,
  supplementary: false,
  qcFailed: false,
  mates: 'merge',
  minBaseQuality: 20,
  qualityWindow: 0,
  collapse: 6,
  insertions: false,
  deletionSpread: 'uniform',
}

/** The counting half of each preset. docs/methods/counting.md gives the reason for each value. */
export const COUNTING_PRESETS: Record<PresetName, CountingOptions> = {
  'shape-map': SHAPE_MAP,
  'dms-map': { ...SHAPE_MAP, collapse: 2, deletionSpread: 'informed' },
  'rt-stop': { ...SHAPE_MAP, library: 'forward' },
  cmuts: CMUTS,
}

/** What a pileup takes when no preset is named. */
export const PILEUP_DEFAULTS: CountingOptions = {
  ...SHAPE_MAP,
  minMapq: 0,
  minLength: 0,
  duplicates: false,
  library: 'forward',
  minBaseQuality: 0,
  insertions: false,
  deletions: false,
}
