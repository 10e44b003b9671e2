import type { SampledRecords } from '../../core/read-sample.js'
import { FLAG } from '../../formats/bam/record.js'

/** What each record says of its mate. `position` is -1 if the mate is not on the record's reference. */
export interface MateFields {
  position: Int32Array
  /** TLEN, without its sign. */
  templateLength: Uint32Array
}

/**
 * Bowtie 2 counts soft-clipped bases in TLEN, and most aligners do not. A reverse mate knows both ends, and so tells.
 * Returns the median number of bases by which TLEN exceeds the fragment, or null if it counts no clips.
 */
function usualClipsInLength({ flag, end, clippedRight }: SampledRecords, mates: MateFields): number | null {
  const excesses: number[] = []
  let votes = 0
  for (let i = 0; i < flag.length; i++) {
    if (!(flag[i]! & FLAG.reverse) || mates.position[i]! < 0 || mates.templateLength[i] === 0) continue
    const excess = mates.templateLength[i]! - (end[i]! - mates.position[i]!)
    excesses.push(excess)
    if (clippedRight[i] === 0) continue
    if (excess === 0) votes--
    else if (excess >= clippedRight[i]!) votes++
  }
  return votes > 0 ? Int32Array.from(excesses).sort()[excesses.length >> 1]! : null
}

/** Fills in `fragmentStart` and `fragmentEnd`. Only mates that face each other tell a fragment's ends. */
export function setFragmentEnds(records: SampledRecords, mates: MateFields): void {
  const { flag, start, end, clippedLeft, fragmentStart, fragmentEnd } = records
  const usualClips = usualClipsInLength(records, mates)
  fragmentStart.set(start)
  fragmentEnd.set(end)
  for (let i = 0; i < flag.length; i++) {
    if (!(flag[i]! & FLAG.paired)) continue
    const isReverse = (flag[i]! & FLAG.reverse) !== 0
    const isMateReverse = (flag[i]! & FLAG.mateReverse) !== 0
    const mateStart = mates.position[i]!
    const length = mates.templateLength[i]!
    const hasMate = !(flag[i]! & FLAG.mateUnmapped) && mateStart >= 0 && isReverse !== isMateReverse
    const left = Math.min(start[i]!, mateStart)
    // A mate that starts a whole read before a forward read faces away from it.
    const facesMate = isReverse
      ? mateStart < end[i]!
      : length > 0 && start[i]! - mateStart < end[i]! - start[i]!
    if (!hasMate || !facesMate) {
      fragmentStart[i] = fragmentEnd[i] = -1
      continue
    }
    fragmentStart[i] = left
    if (isReverse) continue
    const clips = usualClips === null ? 0 : Math.max(usualClips, clippedLeft[i]!)
    fragmentEnd[i] = Math.max(end[i]!, left + length - clips)
  }
}
