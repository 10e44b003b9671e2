import type { BaseFactors } from '../../core/factors.js'
import type { Range } from '../../core/references.js'

/** Which of the `events` tally's columns make a rate. */
export interface RateOptions {
  insertions: boolean
  deletions: boolean
  depthIncludesDeletions: boolean
}

/** Which positions may have a value. */
export interface SelectionOptions {
  minDepth: number
  coverageThreshold: number
  blank5p: number
  blank3p: number
  mask: Range[]
  maskLowercase: boolean
  bases: string
}

export const K_METHODS = ['background', 'distribution', 'recursive'] as const
export type KMethod = (typeof K_METHODS)[number]

/** Options that only one method reads. */
export interface MethodOptions {
  k: number | null
  kPredictionMethod: KMethod
  kBackgroundReference: string | null
  pseudocount: number
  maxScore: number
  minUsablePercent: number
  maxPValue: number
}

export interface ReactivityOptions<Method extends string = string>
  extends RateOptions, SelectionOptions, MethodOptions {
  method: Method
  maxBackground: number | null
  maskVariants: boolean
}

export type Scope = 'pooled' | 'reference'

export interface NormalizationOptions<Method extends string = string> {
  method: Method
  scope: Scope
  /** When given, it is used in place of the method's. */
  factor: number | BaseFactors | null
  minReads: number
  /** 0 is no windows. */
  window: number
  windowStep: number
  dynamic: boolean
  clipLow: number | null
  clipHigh: number | null
  linear: boolean
  negatives: 'zero' | 'shift'
}
