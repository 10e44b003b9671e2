import { alignPreparation } from '../align/preparation.js'
import type { Preparation } from './preparation.js'
import { primerPreparation } from './primers.js'
import { transcriptsPreparation } from './transcripts/preparation.js'
import { umiPreparation } from './umis.js'

/** In the order in which they apply. */
export const PREPARATIONS: readonly Preparation[] = [
  alignPreparation,
  transcriptsPreparation,
  umiPreparation,
  primerPreparation,
]
