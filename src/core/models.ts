// The shapes of trained models. They are stored as they stand, so a change here changes model.json.

export const MOST_FEATURES = 500

/** A column of values for each feature. */
export type FeatureColumns = readonly Float64Array[]

export const LEAF = -1

/** Nodes in parallel arrays. The root is node 0, and children come after their parent. */
export interface Tree {
  /** The feature's number, or `LEAF`. */
  feature: number[]
  /** A row goes left if its feature is at most this. In a leaf, the prediction. */
  value: number[]
  left: number[]
  right: number[]
}

/** One input of the network: (transform(feature) − `mean`) / `sd`. */
export interface NetworkInput {
  feature: number
  /** `equals` is 1 where the feature is `code`, else 0. */
  transform: 'identity' | 'log1p' | 'equals'
  code?: number
  mean: number
  sd: number
}

/** One layer of ReLU units and a sigmoid output. */
export interface Network {
  inputs: NetworkInput[]
  hiddenUnits: number
  /** For each unit its input weights and its bias; then the output's weights and its bias. */
  weights: number[]
}

export function weightCount(inputs: number, hiddenUnits: number): number {
  return hiddenUnits * (inputs + 2) + 1
}

/** What training yields. Plain data. */
export type Fitted = { algorithm: 'forest'; trees: Tree[] } | { algorithm: 'network'; network: Network }

/** Which scored positions are called, and as what. */
export interface CallingRule {
  mod: string
  /** RNA letters. */
  bases: string
  minScore: number
  minCoverage: number
}

/** Options that decided a model's training counts, by their names in the file. */
export type RecordedOptions = Record<string, string | number | boolean | null>

/** How well a model did on the transcripts that were held out of its training. */
export interface HeldOutPerformance {
  positives: number
  negatives: number
  auc: number
  averagePrecision: number
}

/** A model as it is stored: numbers and names, never code. */
export type StoredModel = Fitted &
  CallingRule & {
    features: string[]
    /** How the training counts were made, where that is known. */
    counting?: RecordedOptions
    /** The read filters that `counting` does not list, where they were not the defaults. */
    otherFilters?: RecordedOptions
    /** The fingerprint of each site that it was trained on. Earlier releases did not write them. */
    trainingSites?: string[]
  }
