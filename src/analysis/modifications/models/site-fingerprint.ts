import { sha256Of } from '../../../core/hashing.js'

/** 31 letters are unique in a genome but for true copies, which a model has as good as seen. */
const FLANK = 15
/** With 48 bits, a million sites leave another a chance of under 1 in 10⁸ to match. */
const HEX_DIGITS = 12

/** Knows a site by the letters around it, so in any sample and under any name. Model files hold these: do not change it. */
export function siteFingerprint(sequence: string, index: number): string {
  const before = sequence.slice(Math.max(0, index - FLANK), index)
  return sha256Of(`${before} ${sequence.slice(index, index + FLANK + 1)}`).slice(0, HEX_DIGITS)
}
