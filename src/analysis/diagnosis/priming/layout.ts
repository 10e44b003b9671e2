// Whether fragments share their ends, as primers make them do, or end anywhere.
import type { Chemistry } from '../../../core/diagnosis.js'
import { formatCount, formatPercent } from '../../../core/wording.js'
import { positionKey } from '../position-index.js'
import { END, LEFT, type ReadEnds, type Side, SIDES } from './read-ends.js'

/** A few records of a file mostly settle the layout. Hundreds of amplicons take more, for their ends to recur. */
const FEW_RECORDS = 2000
const MANY_RECORDS = 20_000
/** Ends this close are the same end, since an aligner clips a last base that differs. */
export const SAME_END = 1
/** An end is compared with those this near. Tiles lie further apart. */
export const NEIGHBOURHOOD = 40
/** An end is shared if it has this part of its neighbourhood's ends. By chance it has 4%, and beside a second primer half. */
export const PEAK_SHARE = 0.35
/** Fewer ends in one place may be PCR copies of one molecule. */
const FEWEST_NEIGHBOURS = 6
/** So many references must agree on a distance from their end for it to be part of their design. */
const FEWEST_REFERENCES = 5
const FEWEST_ENDS = 20
const FEWEST_WINDOWS = 5
/** Between these shares of shared ends the layout is left open. */
const LEAST_SHARED = 0.5
const MOST_SHARED_BY_CHANCE = 0.25

/** For each side, the distance from the reference's end at which the fragments of many references end, if there is one. */
export type Anchors = [left: number | null, right: number | null]

export interface Layout {
  hasFixedEnds: boolean | null
  anchors: Anchors
  evidence: string
}

interface End {
  key: number
  reference: number
  /** From the reference's end on the same side. */
  offset: number
  window: number
  group: Sharing
}

/** How the ends of one kind were judged. */
class Sharing {
  shared = 0
  scattered = 0
  /** Ends that agree only with their own window, or with too few others. */
  open = 0
  /** Ends with no other near them. */
  alone = 0
  windows = 0

  get total(): number {
    return this.shared + this.scattered + this.open + this.alone
  }

  get share(): number {
    return this.shared / (this.shared + this.scattered)
  }

  get isFixed(): boolean {
    const isEnough = this.shared >= Math.max(FEWEST_ENDS, this.total / 5) && this.windows >= FEWEST_WINDOWS
    return isEnough && this.share >= LEAST_SHARED
  }

  get isScattered(): boolean {
    const isEnough = this.scattered >= Math.max(FEWEST_ENDS, this.open) && this.windows >= FEWEST_WINDOWS
    return isEnough && this.share <= MOST_SHARED_BY_CHANCE
  }

  describe(name: string): string {
    const judged = formatCount(this.shared + this.scattered)
    return `Of ${judged} ${name} that could be compared, ${formatPercent(this.share)} are shared by many fragments.`
  }
}

interface Groups {
  fivePrime: Sharing
  threePrime: Sharing
  /** The 3' ends that only the last base of a short single read shows. */
  shortReads: Sharing
}

function collectEnds(reads: ReadEnds, side: Side, groups: Groups, step: number): End[] {
  const { records, sample } = reads
  const ends: End[] = []
  for (let i = 0; i < reads.count; i += step) {
    const kind = reads.kind(i, side)
    const isThreePrime = side === reads.threePrimeSide(i)
    if (kind === END.fullRead || (kind === END.shortRead && !isThreePrime)) continue
    // In a window of a sorted file, the mates' ends vary even where the records' own do not.
    if (kind === END.inner && sample.isWhole) continue
    const position = kind === END.inner ? reads.fragmentPosition(i, side) : reads.position(i, side)
    if (position < 0) continue
    const reference = records.reference[i]!
    const threePrime = kind === END.shortRead ? groups.shortReads : groups.threePrime
    ends.push({
      key: positionKey(reference, position),
      reference,
      offset: side === LEFT ? position : sample.references.lengths[reference]! - 1 - position,
      window: records.window[i]!,
      group: isThreePrime ? threePrime : groups.fivePrime,
    })
  }
  return ends.sort((a, b) => a.key - b.key)
}

/** `ends` are in rising order. */
function findAnchor(ends: readonly End[]): number | null {
  const counts = new Map<number, number>()
  for (const { offset } of ends) counts.set(offset, (counts.get(offset) ?? 0) + 1)
  let anchor = 0
  for (const [offset, count] of counts) if (count > (counts.get(anchor) ?? 0)) anchor = offset
  let agreeing = 0
  let references = 0
  let last = -1
  for (const { offset, reference } of ends) {
    if (Math.abs(offset - anchor) > SAME_END) continue
    agreeing++
    if (reference !== last) references++
    last = reference
  }
  return references >= FEWEST_REFERENCES && agreeing >= PEAK_SHARE * ends.length ? anchor : null
}

/** The ends within a distance of a key that only rises, counted by their window. */
class Nearby {
  private low = 0
  private high = 0
  readonly byWindow: Int32Array

  constructor(
    private readonly ends: readonly End[],
    private readonly distance: number,
    windows: number,
  ) {
    this.byWindow = new Int32Array(windows)
  }

  /** Returns how many there are. */
  moveTo(key: number): number {
    const { ends, distance, byWindow } = this
    while (this.high < ends.length && ends[this.high]!.key <= key + distance)
      byWindow[ends[this.high++]!.window]!++
    while (ends[this.low]!.key < key - distance) byWindow[ends[this.low++]!.window]!--
    return this.high - this.low
  }
}

/** An end's own window can show that ends are scattered, but never that they are shared. */
function judgeEnds(ends: readonly End[], anchor: number | null): void {
  const windows = 1 + ends.reduce((most, { window }) => Math.max(most, window), 0)
  const near = new Nearby(ends, NEIGHBOURHOOD, windows)
  const same = new Nearby(ends, SAME_END, windows)
  const lastGroup = new Map<number, Sharing>()
  for (const { key, offset, window, group } of ends) {
    const nearCount = near.moveTo(key)
    const sameCount = same.moveTo(key)
    const nearElsewhere = nearCount - near.byWindow[window]!
    const sameElsewhere = sameCount - same.byWindow[window]!
    if (lastGroup.get(window) !== group) group.windows++
    lastGroup.set(window, group)
    if (anchor !== null && Math.abs(offset - anchor) <= SAME_END) group.shared++
    else if (nearElsewhere >= FEWEST_NEIGHBOURS) {
      if (sameElsewhere >= PEAK_SHARE * nearElsewhere) group.shared++
      else group.scattered++
    } else if (nearCount === 1) group.alone++
    else if (sameCount - 1 < PEAK_SHARE * (nearCount - 1)) group.scattered++
    else group.open++
  }
}

function decide(groups: Groups, signal: Chemistry['signal']['value']): Omit<Layout, 'anchors'> {
  const { fivePrime, threePrime, shortReads } = groups
  const by = (group: Sharing, name: string): Omit<Layout, 'anchors'> => ({
    hasFixedEnds: group.isFixed,
    evidence: group.describe(name),
  })
  const hasStops = signal === 'stop' || signal === 'both'
  if (threePrime.isFixed || threePrime.isScattered) return by(threePrime, '3′ ends')
  // Trimming for quality scatters the last bases of reads too, so they count for less than first bases.
  if (shortReads.isFixed || (hasStops && shortReads.isScattered))
    return by(shortReads, '3′ ends of short reads')
  // Where stops are not ruled out, a shared 5' end may be the RNA's own, which the enzyme ran off.
  const mayBeRunOff = signal === null && (shortReads.isScattered || threePrime.total > 0)
  if (!hasStops && (fivePrime.isScattered || (fivePrime.isFixed && !mayBeRunOff)))
    return by(fivePrime, '5′ ends')
  const best = threePrime.total > 0 ? threePrime : hasStops ? shortReads : fivePrime
  const evidence =
    best.shared + best.scattered >= FEWEST_ENDS
      ? `${best.describe('ends')} That does not tell an amplicon from random priming.`
      : hasStops
        ? 'Too few reads show the 3′ end of their fragment, and the 5′ ends are the signal.'
        : 'Too few independent reads lie near each other to tell whether fragments share their ends.'
  return { hasFixedEnds: null, evidence }
}

/** Each file is compared only with itself, since two sorted files have their windows in the same places. */
function layoutFrom(
  files: readonly ReadEnds[],
  signal: Chemistry['signal']['value'],
  records: number,
): Layout {
  const groups = { fivePrime: new Sharing(), threePrime: new Sharing(), shortReads: new Sharing() }
  const anchors: Anchors = [null, null]
  for (const reads of files) {
    for (const side of SIDES) {
      const ends = collectEnds(reads, side, groups, reads.stepFor(records))
      const anchor = findAnchor(ends)
      judgeEnds(ends, anchor)
      anchors[side] ??= anchor
    }
  }
  return { ...decide(groups, signal), anchors }
}

export function findLayout(files: readonly ReadEnds[], signal: Chemistry['signal']['value']): Layout {
  const layout = layoutFrom(files, signal, FEW_RECORDS)
  return layout.hasFixedEnds === null ? layoutFrom(files, signal, MANY_RECORDS) : layout
}
