import type { Condition } from './detailed-profile.js'
import type { BaseFactors } from './factors.js'
import type { Signal } from './profile.js'
import type { Strand } from './references.js'

/** One strand of one reference of a profile. NaN, which is null in JSON, is a number that the profile does not have. */
export interface ReferenceSummary {
  name: string
  strand: Strand
  signal: Signal
  length: number
  /** How many positions have a value. */
  scored: number
  /** The peak depth of the treated sample plus that of the untreated one, as cmuts has it. */
  reads: number
  /** A mean over the whole length, as cmuts has it. */
  snr: number
  /** Missing where it varies by position. */
  factor: number
  /** The mean over the scored positions. */
  meanSnr: number
  fragments: Record<Condition, number>
  /** Null unless the factor depends on the base alone. */
  baseFactors: BaseFactors | null
}
