import { BASE_LETTERS } from '../../core/bases.js'
import type { TalliedConversions } from '../../core/conversions.js'
import { sum } from '../../stats/moments.js'

export interface SubstitutionRate {
  /** The RNA's base, then the read's. */
  type: string
  count: number
  /** How often the RNA's base was read at all. */
  bases: number
  rate: number
  /** The rate at the other bases of a read that has one such substitution. A label raises it, and errors do not. */
  rateBesideAnother: number
}

/** The twelve substitutions, from AC to TG. The list read backwards gives each one's complement. */
export function substitutionRates({
  substitutions,
  substitutionPairs,
}: TalliedConversions): SubstitutionRate[] {
  const rates: SubstitutionRate[] = []
  for (let from = 0; from < 4; from++) {
    const bases = sum(substitutions.subarray(4 * from, 4 * from + 4))
    for (let to = 0; to < 4; to++) {
      if (to === from) continue
      const count = substitutions[4 * from + to]!
      const rate = count / bases
      const rateBesideAnother = substitutionPairs[4 * from + to]! / substitutionPairs[5 * from]! / rate
      rates.push({ type: BASE_LETTERS[from]! + BASE_LETTERS[to]!, count, bases, rate, rateBesideAnother })
    }
  }
  return rates
}
