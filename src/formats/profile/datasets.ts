import type { Condition } from '../../core/detailed-profile.js'

// The names that the writer and the reader of reactivity.h5 share.

/** At the root: A, C, G and U as 0 to 3. */
export const SEQUENCE_DATASET = 'sequence'

export const SNR_AXIS_DATASET = 'snr-xi'

export const SNR_CURVE_DATASETS = {
  treated: 'snr-mod',
  untreated: 'snr-nomod',
  pareto: 'snr-pareto',
} as const

export const bandDataset = (curve: string): string => `${curve}_sem`
export const rateDataset = (condition: Condition): string => `${condition}-rate`
export const depthDataset = (condition: Condition): string => `${condition}-depth`
export const fragmentsDataset = (condition: Condition): string => `${condition}-fragments`
