// A family is a set of references of one length that differ in few columns, such as point mutants or one RNA with many
// barcodes. Aligners cannot tell so many apart: their seeds are too frequent, and only a few candidates are scored.
// So the aligner sees a family's consensus alone, and members.ts chooses among the members.
import { OTHER_BASE } from '../../core/bases.js'

/** An aligner scores each of fewer references than this. */
const MIN_MEMBERS = 8
const LONGEST_MEMBER = 20_000
/** The share of columns in which a reference may differ from the first of its family. */
const MOST_DIVERGENCE = 0.2
/** A column has a consensus base if this share of the members has it. The other columns are open. */
const CONSENSUS_SHARE = 0.7
/** A reference that differs from the consensus in a larger share of columns would be aligned to it badly. */
const MOST_DIVERGENCE_FROM_CONSENSUS = 0.15
/** So many bases that match a few columns away show an insertion or a deletion. */
const SHIFTED_RUN = 12
const LONGEST_SHIFT = 10
const MEMBERS_TESTED_FOR_SHIFTS = 50
/** References are compared if they have a block of so many bases in the same place. It is also enough for a seed. */
const BLOCK_LENGTH = 16
const BLOCK_TABLE_BITS = 22
/** A read may lie wholly in a common stretch of this length. */
const LONG_COMMON_STRETCH = 60

/** The base codes of a whole reference. */
export type CodesOf = (reference: number) => Uint8Array

export function consensusOf(members: readonly Uint8Array[]): Uint8Array {
  const { length } = members[0]!
  const counts = new Uint32Array((OTHER_BASE + 1) * length)
  for (const codes of members) for (let i = 0; i < length; i++) counts[codes[i]! * length + i]!++
  const consensus = new Uint8Array(length).fill(OTHER_BASE)
  for (let code = 0; code < OTHER_BASE; code++) {
    for (let i = 0; i < length; i++)
      if (counts[code * length + i]! >= CONSENSUS_SHARE * members.length) consensus[i] = code
  }
  return consensus
}

/** Open columns of `model` match anything. */
function differsByAtMost(model: Uint8Array, codes: Uint8Array, most: number): boolean {
  let differences = 0
  for (let i = 0; i < model.length; i++)
    if (model[i] !== codes[i] && model[i] !== OTHER_BASE && ++differences > most) return false
  return true
}

function blockSlots(codes: Uint8Array): number[] {
  const slots: number[] = []
  for (let start = 0; start + BLOCK_LENGTH <= codes.length; start += BLOCK_LENGTH) {
    let hash = codes.length * LONGEST_MEMBER + start
    for (let i = start; i < start + BLOCK_LENGTH; i++) hash = Math.imul(hash + codes[i]!, 0x9e3779b1)
    slots.push(hash >>> (32 - BLOCK_TABLE_BITS))
  }
  return slots
}

/** Each reference joins an earlier one that is like it, or founds a group. */
function similarGroups(lengths: readonly number[], codesOf: CodesOf): number[][] {
  const countByLength = new Map<number, number>()
  for (const length of lengths) countByLength.set(length, (countByLength.get(length) ?? 0) + 1)
  const founderByBlock = new Int32Array(2 ** BLOCK_TABLE_BITS).fill(-1)
  const groups = new Map<number, number[]>()
  for (const [reference, length] of lengths.entries()) {
    if (length > LONGEST_MEMBER || countByLength.get(length)! < MIN_MEMBERS) continue
    const codes = codesOf(reference)
    const slots = blockSlots(codes)
    const founder = [...new Set(slots.map((slot) => founderByBlock[slot]!))].find(
      (other) =>
        lengths[other] === length && differsByAtMost(codesOf(other), codes, MOST_DIVERGENCE * length),
    )
    if (founder !== undefined) groups.get(founder)!.push(reference)
    else {
      groups.set(reference, [reference])
      for (const slot of slots) founderByBlock[slot] = reference
    }
  }
  return [...groups.values()]
}

/** The lengths of the runs of open columns, and of the common stretches between them. */
function runsOf(consensus: Uint8Array): { open: number[]; common: number[] } {
  const runs = { open: [] as number[], common: [] as number[] }
  let start = 0
  for (let i = 1; i <= consensus.length; i++) {
    const isOpen = consensus[start] === OTHER_BASE
    if (i < consensus.length && (consensus[i] === OTHER_BASE) === isOpen) continue
    runs[isOpen ? 'open' : 'common'].push(i - start)
    start = i
  }
  return runs
}

function standsForMembers(consensus: Uint8Array): boolean {
  const { open, common } = runsOf(consensus)
  const seedable = common.reduce((sum, length) => sum + (length >= BLOCK_LENGTH ? length : 0), 0)
  // Where every read reaches a seed of its own design, the aligner finds that design, and can place gaps in it.
  const everyReadHasOwnSeed =
    open.some((length) => length >= BLOCK_LENGTH) && common.every((length) => length < LONG_COMMON_STRETCH)
  return seedable >= consensus.length / 2 && !everyReadHasOwnSeed
}

function isShifted(a: Uint8Array, b: Uint8Array): boolean {
  for (let shift = -LONGEST_SHIFT; shift <= LONGEST_SHIFT; shift++) {
    let run = 0
    let mismatches = 0
    for (let i = Math.max(0, -shift); i < Math.min(a.length, a.length - shift); i++) {
      const matches = a[i] === b[i + shift]
      run = matches ? run + 1 : 0
      mismatches = matches ? mismatches + Number(a[i] !== b[i]) : 0
      if (run >= SHIFTED_RUN && mismatches >= SHIFTED_RUN / 2) return true
    }
  }
  return false
}

/** Designs that each lack another base have one length too, but their columns do not correspond. */
function differsByGaps(group: readonly Uint8Array[]): boolean {
  const step = Math.ceil(group.length / MEMBERS_TESTED_FOR_SHIFTS)
  const tested = group.filter((_, i) => i % step === 0)
  return tested.filter((codes) => isShifted(group[0]!, codes)).length > tested.length / 10
}

/** The members of each family. Most references belong to none. */
export function findFamilies(lengths: readonly number[], codesOf: CodesOf): number[][] {
  return similarGroups(lengths, codesOf).flatMap((group) => {
    if (group.length < MIN_MEMBERS) return []
    const codes = group.map(codesOf)
    const consensus = consensusOf(codes)
    if (differsByGaps(codes) || !standsForMembers(consensus)) return []
    const most = MOST_DIVERGENCE_FROM_CONSENSUS * consensus.length
    const members = group.filter((_, i) => differsByAtMost(consensus, codes[i]!, most))
    return members.length >= MIN_MEMBERS ? [members] : []
  })
}
