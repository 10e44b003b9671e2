export interface WindowOptions {
  epsilon: number
  minSamples: number
  window: number
  windowStep: number
}

export interface MergeOptions {
  minReactivityCorrelation: number
  minSharedFraction: number
  minMaxFraction: number
  maxSignalPositionsForMerge: number
  minSmallEnsembleCorrelation: number
}

export interface DuetOptions extends WindowOptions, MergeOptions {}

export const DUET_CAUTION =
  'Duet groups reads by how many stops and mutations they carry, not by where. Its clusters describe the reads and ' +
  'are not evidence of alternative structures: reads of one structure give several clusters too. For a claim about ' +
  'conformations use the method "mixture".'
