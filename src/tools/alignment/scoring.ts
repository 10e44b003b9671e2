// The scores that both aligners are given, so that their alignments and ours can be compared.
export const MATCH_SCORE = 2
export const MISMATCH_PENALTY = 4
export const GAP_OPEN_PENALTY = 6
export const GAP_EXTENSION_PENALTY = 2

/** An alignment gains this by reaching the end of its read. It pays for two mismatches there. */
export const END_BONUS = 9

/** The chance that a base is read as one given other base, at a typical 1% of mismatches. */
export const SUBSTITUTION_CHANCE = 0.003

/** How many alignments of one read an aligner reports at most. */
export const MOST_HITS = 20
