import type { TruthOptions } from '../../analysis/simulation/options.js'
import { parseDotBracket } from '../../formats/structures/dot-bracket.js'

/** Each base's partner in every structure that the request gives. Throws if one is malformed. */
export function givenStructures({ mixture, length }: TruthOptions): Int32Array[] {
  return mixture.flatMap(({ structure }, part) => {
    if (structure === null) return []
    const field = mixture.length > 1 ? `mixture[${part}].structure` : 'structure'
    return [parseDotBracket(['N'.repeat(length), structure], field)[0]!.partners]
  })
}
