import { MOST_MUTATION_TYPES, MUTATION_TYPES } from '../core/conversions.js'
import { type TArray, type TUnsafe, Type } from '../core/typebox.js'
import { allPopulations, type Population, TILAC_POPULATIONS } from '../analysis/labeling/design.js'
import { choice, flag, list, optional, strictObject } from './fields.js'
import { type Resolved, withDefault } from './defaults.js'
import { conflict } from './conflicts.js'

export function mutationTypes(description: string): TArray<TUnsafe<string>> {
  const type = choice<string>(MUTATION_TYPES, "The reference's base, then the read's.")
  return Type.Array(type, { minItems: 1, maxItems: MOST_MUTATION_TYPES, uniqueItems: true, description })
}

const designRow = strictObject({
  ...Object.fromEntries(
    MUTATION_TYPES.map((type) => [type, optional(flag(`Whether the ${type} rate is high.`))]),
  ),
  present: withDefault(flag('Whether the population exists.'), true),
})

export const fractionDesignSchema = Type.Union(
  [
    choice(['tilac'], 'Two labels, and no read with both.'),
    list(designRow, 'A row for each population.', { maxItems: 2 ** MOST_MUTATION_TYPES }),
  ],
  {
    description:
      'The populations: `tilac`, or rows such as `{"TC": true, "GA": false}`. Default: every combination of high and low.',
  },
)

export type FractionDesign = Resolved<typeof fractionDesignSchema>

function designError(problem: string): Error {
  return conflict('fractionDesign', `"fractionDesign" ${problem}`)
}

export function resolvePopulations(
  design: FractionDesign | undefined,
  types: readonly string[],
): Population[] {
  if (design === undefined) return allPopulations(types.length)
  if (design === 'tilac') {
    if (types.length === 2) return TILAC_POPULATIONS
    throw designError(`tilac needs two mutation types, not ${types.join(', ')}. Name two in "populations".`)
  }
  const populations = design.flatMap(({ present, ...cells }, index) => {
    const levels = cells as Record<string, boolean>
    if (Object.keys(levels).sort().join() !== types.toSorted().join()) {
      throw designError(
        `row ${index + 1} must give true or false for ${types.join(', ')}, and for no other type.`,
      )
    }
    return present ? [types.map((type) => levels[type]!)] : []
  })
  if (populations.length === 0) throw designError('has no population that is present. Add one.')
  if (new Set(populations.map(String)).size < populations.length) {
    throw designError('lists a population twice. Keep one row for each.')
  }
  return populations
}

/** The design as a request would give it. */
export function designRows(
  types: readonly string[],
  populations: readonly Population[],
): Record<string, boolean>[] {
  return populations.map((population) =>
    Object.fromEntries(types.map((type, index) => [type, population[index]!])),
  )
}
