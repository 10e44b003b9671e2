// Which records are mates. kernel/record.ts and kernel/mate-names.ts have the same rules.
import { FIELD, FLAG, flagOf, recordName } from '../../formats/bam/record.js'

const DOT = 0x2e
const SLASH = 0x2f
const STAR = 0x2a
const ZERO = 0x30
/** A number straight after a run's accession is a fragment's, and never a mate's. */
const SRA_FRAGMENT = /^.RR\d+\.[12]$/

function nameLength(view: DataView, at: number): number {
  return view.getUint8(at + FIELD.nameLength) - 1
}

function referenceOf(view: DataView, at: number): number {
  return view.getInt32(at + FIELD.reference, true)
}

export function isLastMate(view: DataView, at: number): boolean {
  return (flagOf(view, at) & FLAG.last) !== 0
}

/** Whether a record should have a mate on its own reference. Only primary alignments pair. */
export function expectsMate(view: DataView, at: number): boolean {
  const flag = flagOf(view, at)
  const unpairing = FLAG.unmapped | FLAG.mateUnmapped | FLAG.secondary | FLAG.supplementary
  if ((flag & (FLAG.paired | unpairing)) !== FLAG.paired) return false
  if (((flag & FLAG.first) === 0) === ((flag & FLAG.last) === 0)) return false
  const mateReference = view.getInt32(at + FIELD.mateReference, true)
  if (mateReference >= 0 && mateReference !== referenceOf(view, at)) return false
  const length = nameLength(view, at)
  return length > 1 || (length === 1 && view.getUint8(at + FIELD.name) !== STAR)
}

/** The 1 or 2 that ends the name after a dot or a slash. Otherwise 0. */
export function numberInName(view: DataView, at: number): number {
  const length = nameLength(view, at)
  if (length < 3) return 0
  const digit = view.getUint8(at + FIELD.name + length - 1) - ZERO
  const separator = view.getUint8(at + FIELD.name + length - 2)
  return (digit === 1 || digit === 2) && (separator === SLASH || separator === DOT) ? digit : 0
}

/** A hash of the reference and the name, without a mate's number. It is FNV-1a with MurmurHash3's final mixing. */
export function hashStem(view: DataView, at: number, seed: number): number {
  const end = at + FIELD.name + nameLength(view, at) - Number(numberInName(view, at) > 0)
  let hash = Math.imul(seed + 1, 0x9e3779b1) ^ Math.imul(referenceOf(view, at), 0x85ebca6b)
  for (let i = at + FIELD.name; i < end; i++) hash = Math.imul(hash ^ view.getUint8(i), 0x01000193)
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35)
  return hash ^ (hash >>> 16)
}

/** Whether two records share their reference, and their names but for the last `ignored` characters. */
export function haveOneName(a: DataView, atA: number, b: DataView, atB: number, ignored = 0): boolean {
  const length = nameLength(a, atA)
  if (length !== nameLength(b, atB) || referenceOf(a, atA) !== referenceOf(b, atB)) return false
  for (let i = FIELD.name + length - ignored - 1; i >= FIELD.name; i--) {
    if (a.getUint8(atA + i) !== b.getUint8(atB + i)) return false
  }
  return true
}

/** Whether the record's number agrees with its flag, and its PNEXT, if it has one, with the other's position. */
function claimsMate(view: DataView, at: number, otherAt: number): boolean {
  if (numberInName(view, at) !== 1 + Number(isLastMate(view, at))) return false
  const matePosition = view.getInt32(at + FIELD.matePosition, true)
  return matePosition < 0 || matePosition === view.getInt32(otherAt + FIELD.position, true)
}

/** Whether two records are mates named as `a/1` and `a/2`, or `a.1` and `a.2`. */
export function areNumberedMates(view: DataView, atA: number, atB: number): boolean {
  return (
    isLastMate(view, atA) !== isLastMate(view, atB) &&
    claimsMate(view, atA, atB) &&
    claimsMate(view, atB, atA) &&
    haveOneName(view, atA, view, atB, 1) &&
    !SRA_FRAGMENT.test(recordName(view, atA))
  )
}
