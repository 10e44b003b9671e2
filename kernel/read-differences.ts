// A read as it was aligned: no quality rule, trimming or collapsing is applied.
import { AlignedRead } from './aligned-read'
import { CIGAR_HARD_CLIP, CIGAR_SOFT_CLIP } from './cigar'
import {
  CLIP_WORDS,
  CLIPPED_LEFT,
  CLIPPED_RIGHT,
  DIFFERENCE_BASE,
  DIFFERENCE_KIND,
  DIFFERENCE_LENGTH,
  DIFFERENCE_POSITION,
  DIFFERENCE_QUALITY,
  DIFFERENCE_WORDS,
} from './layout'
import { Change, DELETION, INSERTION, MISMATCH, OTHER_BASE, WordList } from './lists'

/** The soft-clipped bases from the operation at `at` inwards. The CIGAR has an aligned base, which ends the loop. */
function clippedBases(at: usize, step: isize): i32 {
  let clipped = 0
  for (; ; at += step) {
    const operation = load<i32>(at) & 15
    if (operation === CIGAR_SOFT_CLIP) clipped += load<i32>(at) >>> 4
    else if (operation !== CIGAR_HARD_CLIP) break
  }
  return clipped
}

/** The lowest quality of the bases that were changed or inserted, or of a deletion's two neighbours. */
function qualityOf(read: AlignedRead, change: Change): i32 {
  const first = change.readIndex - (change.kind === DELETION ? 1 : change.length - 1)
  let lowest = 255
  for (let i = max(first, 0); i <= min(change.readIndex, read.length - 1); i++)
    lowest = min(lowest, <i32>load<u8>(read.qualities + i))
  return lowest
}

function isReported(read: AlignedRead, change: Change): bool {
  if (change.kind === MISMATCH) return change.base !== OTHER_BASE
  return change.kind === DELETION || (change.kind === INSERTION && change.position > read.start)
}

/** The read must be on `+`, and must not have waited for a mate. An insertion gets the position before it. */
export function writeDifferences(read: AlignedRead, output: WordList): void {
  const clips = output.extend(CLIP_WORDS)
  output.words[clips + CLIPPED_LEFT] = clippedBases(read.cigar.start, 4)
  output.words[clips + CLIPPED_RIGHT] = clippedBases(read.cigar.end - 4, -4)
  read.covered.writeTo(output)
  const list = output.extend(1)
  let count = 0
  for (let i = 0; i < read.changes.size; i++) {
    const change = read.changes.at(i)
    if (!isReported(read, change)) continue
    const at = output.extend(DIFFERENCE_WORDS)
    const words = output.words
    words[at + DIFFERENCE_KIND] = change.kind
    words[at + DIFFERENCE_POSITION] = change.position - i32(change.kind === INSERTION)
    words[at + DIFFERENCE_LENGTH] = change.length
    words[at + DIFFERENCE_BASE] = change.base
    words[at + DIFFERENCE_QUALITY] = qualityOf(read, change)
    count++
  }
  output.words[list] = count
}
