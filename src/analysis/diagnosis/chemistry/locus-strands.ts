// An unstranded library on a genome mixes genes of both strands, which would hide the preference of DMS for A and C.
import { OTHER_BASE } from '../../../core/bases.js'
import { CHANGE_KINDS, type ChangeCounts, DELETIONS } from './change-counts.js'
import { isAOrC } from '../orientation.js'
import { type PositionIndex, positionKey, type StrandChoice } from '../position-index.js'

/** DMS puts a locus's mismatches on one side by more than this, and SHAPE does not. */
const ONE_SIDED_RATIO = 3
/** A locus with this many mismatches shows that ratio by five standard errors. */
const ENOUGH_MISMATCHES = 100
/** No position counts for more than this rate, so that a variant decides nothing. */
const MOST_RATE = 0.1

export interface LocusStrands {
  /** Null unless loci react on opposite strands. */
  strands: StrandChoice | null
  /** The share of the mismatches that lie in loci with enough of them to tell. */
  toldShare: number
}

function sumSides(
  { bases }: PositionIndex,
  counts: ChangeCounts,
  from: number,
  to: number,
): { events: number; ratio: number } {
  const events = [0, 0]
  const depths = [0, 0]
  for (let slot = from; slot < to; slot++) {
    if (bases[slot] === OTHER_BASE) continue
    const side = isAOrC(bases[slot]!) ? 0 : 1
    let mismatches = 0
    for (let read = 0; read < DELETIONS; read++) mismatches += counts.changes[slot * CHANGE_KINDS + read]!
    events[side]! += Math.min(mismatches, MOST_RATE * counts.depth[slot]! + 1)
    depths[side]! += counts.depth[slot]!
  }
  return { events: events[0]! + events[1]!, ratio: events[0]! / depths[0]! / (events[1]! / depths[1]!) }
}

/** `counts` has every read on the plus strand. */
export function findLocusStrands(index: PositionIndex, counts: ChangeCounts): LocusStrands {
  const { firstSlots } = index
  const isMinus = new Uint8Array(index.size)
  let all = 0
  let told = 0
  let onPlus = 0
  let onMinus = 0
  for (let piece = 1; piece < firstSlots.length; piece++) {
    const { events, ratio } = sumSides(index, counts, firstSlots[piece - 1]!, firstSlots[piece]!)
    all += events
    if (ratio < 1) isMinus.fill(1, firstSlots[piece - 1], firstSlots[piece])
    if (events < ENOUGH_MISMATCHES) continue
    told += events
    if (ratio > ONE_SIDED_RATIO) onPlus += events
    if (ratio < 1 / ONE_SIDED_RATIO) onMinus += events
  }
  const isMixed = onPlus > 0 && onMinus > 0 && onPlus + onMinus > all / 2
  const strands: StrandChoice = ({ records }) =>
    Uint8Array.from(
      records.start,
      (start, i) => isMinus[index.slotOf(positionKey(records.reference[i]!, start))] ?? 0,
    )
  return { strands: isMixed ? strands : null, toldShare: told / all }
}
