/** For each mutation type, whether the population's reads have the high rate. */
export type Population = boolean[]

/** Every combination: high before low, the first type changing fastest. */
export function allPopulations(typeCount: number): Population[] {
  return Array.from({ length: 2 ** typeCount }, (_, index) =>
    Array.from({ length: typeCount }, (_, type) => ((index >> type) & 1) === 0),
  )
}

/** Two cultures, each fed one label, then pooled: no read has both. */
export const TILAC_POPULATIONS: Population[] = [
  [true, false],
  [false, true],
  [false, false],
]

/** Such as `highTC_lowGA`. */
export function populationName(types: readonly string[], population: Population): string {
  return types.map((type, index) => `${population[index] ? 'high' : 'low'}${type}`).join('_')
}
