import type { Preparation } from './preparation.js'

/** In the order in which they apply. */
export const PREPARATIONS: readonly Preparation[] = []
