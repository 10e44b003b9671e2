import { AlignedRead, Fragment } from './aligned-read'
import { QualityRule } from './base-quality'
import {
  CHANGE_BASE,
  CHANGE_IS_GOOD,
  CHANGE_KIND,
  CHANGE_LENGTH,
  CHANGE_POSITION,
  CHANGE_WORDS,
  LIST_ITEMS,
} from './layout'
import { Change, ChangeList, DELETION, INSERTION, WordList } from './lists'
import { Spans } from './spans'
import { Trimmer } from './trimming'

const firstGood = new Spans()
const secondGood = new Spans()
const allCovered = new Spans()
const allGood = new Spans()
/** Positions that read 2 has as deleted, but where read 1 has a call of its own. */
const overruled = new Spans()
const secondGoodKept = new Spans()
const secondChanges = new ChangeList()
const merged = new ChangeList()

/** A base's own position, or the one that an insertion follows. */
function ownPosition(change: Change): i32 {
  return change.position - i32(change.kind === INSERTION)
}

/** Where mates overlap, the base of higher quality wins. Read 1 wins on a tie and at a deletion. */
function winsAt(read: AlignedRead, mate: AlignedRead, isFirst: bool, position: i32): bool {
  if (!mate.covered.has(position)) return true
  if (!read.covered.has(position)) return false
  const own = read.qualityAt(position)
  const theirs = mate.qualityAt(position)
  return own < 0 || theirs < 0 || own === theirs ? isFirst : own > theirs
}

/** Fills `secondChanges` with the changes of read 2 that win over read 1, and `overruled` with its deletions that lose. */
function selectChangesOfSecond(first: AlignedRead, second: AlignedRead): void {
  secondChanges.size = overruled.size = 0
  for (let i = 0; i < second.changes.size; i++) {
    const change = second.changes.at(i)
    if (change.kind !== DELETION) {
      if (winsAt(second, first, false, ownPosition(change))) secondChanges.pushCopy(change, 0)
      continue
    }
    const end = change.position + change.length
    for (let from = change.position, rank = first.covered.rank(from); from < end; rank++) {
      const to = rank < first.covered.size ? min(end, first.covered.bounds[rank]) : end
      if (rank & 1) overruled.push(from, to)
      else secondChanges.push(DELETION, from, to - from, change.base)
      from = to
    }
  }
}

function merge(first: AlignedRead, second: AlignedRead): ChangeList {
  selectChangesOfSecond(first, second)
  merged.size = 0
  let j = 0
  for (let i = 0; i < first.changes.size; i++) {
    const change = first.changes.at(i)
    if (change.kind !== DELETION && !winsAt(first, second, true, ownPosition(change))) continue
    while (j < secondChanges.size && secondChanges.at(j).order < change.order)
      merged.pushCopy(secondChanges.at(j++), 0)
    merged.pushCopy(change, 0)
  }
  while (j < secondChanges.size) merged.pushCopy(secondChanges.at(j++), 0)
  return merged
}

function writeChange(change: Change, position: i32, length: i32, isGood: bool, output: WordList): void {
  const at = output.extend(CHANGE_WORDS)
  const words = output.words
  words[at + CHANGE_KIND] = change.kind
  words[at + CHANGE_POSITION] = position
  words[at + CHANGE_LENGTH] = length
  words[at + CHANGE_BASE] = change.base
  words[at + CHANGE_IS_GOOD] = i32(isGood)
}

/** A fragment as a pileup sees it, each position once. */
export class BaseCalls {
  constructor(
    private readonly quality: QualityRule,
    private readonly trimmer: Trimmer,
  ) {}

  /** Writes three lists: the covered spans, the spans of good quality, and the changes. */
  write(fragment: Fragment, output: WordList): void {
    const trimmer = this.trimmer
    let covered = fragment.first.covered
    let good = this.quality.apply(fragment.first, firstGood)
    let changes = fragment.first.changes
    if (fragment.isPair) {
      changes = merge(fragment.first, fragment.second)
      covered = allCovered.setToUnion(covered, fragment.second.covered)
      good = allGood.setToUnion(
        good,
        secondGoodKept.setToDifference(this.quality.apply(fragment.second, secondGood), overruled),
      )
    }
    if (trimmer.measure(fragment, covered)) {
      covered = allCovered.setToClipped(covered, trimmer.start, trimmer.end)
      good = allGood.setToClipped(good, trimmer.start, trimmer.end)
    }
    covered.writeTo(output)
    good.writeTo(output)
    const countAt = output.extend(LIST_ITEMS)
    for (let i = 0; i < changes.size; i++) {
      const change = changes.at(i)
      if (change.kind === DELETION) {
        const start = max(change.position, trimmer.start)
        const end = min(change.position + change.length, trimmer.end)
        if (start < end) writeChange(change, start, end - start, true, output)
      } else if (covered.has(ownPosition(change))) {
        writeChange(change, change.position, change.length, good.has(ownPosition(change)), output)
      }
    }
    output.words[countAt] = (output.size - countAt - LIST_ITEMS) / CHANGE_WORDS
  }
}
