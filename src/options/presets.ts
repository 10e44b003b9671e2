// Every set of defaults for reading alignments, and the presets. docs/methods gives the reason for each value.
import type { BaseFilters, CountingOptions, ReadFilters } from '../counting/options.js'

export const PRESET_NAMES = ['shape-map', 'dms-map', 'rt-stop', 'cmuts'] as const
export type PresetName = (typeof PRESET_NAMES)[number]
export const DEFAULT_PRESET: PresetName = 'shape-map'

/** Every primary record, each mate by itself. The other sets say how they differ from this. */
const PRIMARY_RECORDS: ReadFilters = {
  minMapq: 0,
  minLength: 0,
  maxLength: null,
  maxEdits: null,
  secondary: false,
  supplementary: false,
  duplicates: true,
  qcFailed: true,
  orientation: 'both',
  downsample: null,
  mates: 'separate',
  library: 'unstranded',
  strand: 'both',
  regions: [],
}

const UNTRIMMED: Omit<BaseFilters, 'minBaseQuality'> = { randomPrimerLength: 0, primers: [] }

const CMUTS: CountingOptions = {
  ...PRIMARY_RECORDS,
  minMapq: 10,
  minLength: 2,
  maxLength: 1024,
  maxEdits: 1024,
  supplementary: true,
  minBaseQuality: 10,
  ...UNTRIMMED,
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

/** For `fractions`. */
export const CONVERSION_DEFAULTS: ReadFilters & BaseFilters = {
  ...PRIMARY_RECORDS,
  mates: 'merge',
  minBaseQuality: 20,
  ...UNTRIMMED,
}

/** For `detect` and `train`. Duplicates count, because stacked ends are the signal. */
export const MODIFICATION_DEFAULTS: ReadFilters & BaseFilters = {
  ...PRIMARY_RECORDS,
  minMapq: 5,
  qcFailed: false,
  mates: 'merge',
  library: 'forward',
  minBaseQuality: 13,
  ...UNTRIMMED,
}

/** For `probnorm`. */
export const READ_START_DEFAULTS: ReadFilters = { ...PRIMARY_RECORDS, orientation: 'forward' }

const MUTATIONAL = { depthIncludesDeletions: true, minDepth: 50, maskLowercase: true, maxBackground: 0.05 }
const EXACT_PAIRS = { uncalledBases: 'unobserved', test: 'exact' } as const

/** Each preset, as the part of a profile request that it stands for. */
export const PRESETS = {
  'shape-map': {
    signal: 'mutation',
    counting: COUNTING_PRESETS['shape-map'],
    reactivity: { ...MUTATIONAL, bases: 'ACGT' },
    normalization: { method: 'sm-shape' },
    pairwise: EXACT_PAIRS,
  },
  'dms-map': {
    signal: 'mutation',
    counting: COUNTING_PRESETS['dms-map'],
    reactivity: { ...MUTATIONAL, bases: 'AC' },
    normalization: { method: 'per-base' },
    pairwise: EXACT_PAIRS,
  },
  'rt-stop': {
    signal: 'stop',
    counting: COUNTING_PRESETS['rt-stop'],
    reactivity: {
      depthIncludesDeletions: true,
      minDepth: 50,
      maskLowercase: false,
      bases: 'ACGT',
      maxBackground: 0.25,
    },
    normalization: { method: 'percentile28' },
    pairwise: EXACT_PAIRS,
  },
  cmuts: {
    signal: 'mutation',
    counting: COUNTING_PRESETS.cmuts,
    reactivity: {
      depthIncludesDeletions: false,
      minDepth: 10,
      maskLowercase: false,
      bases: 'ACGT',
      maxBackground: null,
    },
    normalization: { method: 'ubr' },
    pairwise: { uncalledBases: 'unmodified', test: 'student' },
  },
} as const satisfies Record<PresetName, object>

export type Preset = (typeof PRESETS)[PresetName]

/** For a request's `DefaultsBy`: the part of each preset that a job type has options for. */
export function presetTable(partOf: (preset: Preset) => object): Record<PresetName, object> {
  const entries = PRESET_NAMES.map((name) => [name, partOf(PRESETS[name])])
  return Object.fromEntries(entries) as Record<PresetName, object>
}
