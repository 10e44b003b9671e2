// Depth and changes at each position of a sample.
import { BASE_CODES, OTHER_BASE } from '../../../core/bases.js'
import { CHANGE, type ReadSample } from '../../../core/read-sample.js'
import { median } from '../../../stats/quantiles.js'
import { type PositionIndex, positionKey, type StrandChoice } from '../position-index.js'

/** As in counting: at most 1 in 100 such bases is misread. */
const MIN_QUALITY = 20
/** Longer indels are not made by the enzyme at an adduct. */
const LONGEST_INDEL = 10
/** Random primers and the remains of adapters put changes into this many bases at the ends of a read. */
const READ_EDGE = 10

/** At this depth, chance is a small part of how the rates of positions differ. */
const ENOUGH_DEPTH = 3000

/** The columns of `changes`. The first four are mismatches, by the code of the base that was read. */
export const DELETIONS = 4
export const INSERTIONS = 5
export const CHANGE_KINDS = 6

/** For each slot of a `PositionIndex`. */
export interface ChangeCounts {
  depth: Int32Array
  /** `CHANGE_KINDS` columns for each slot. */
  changes: Int32Array
}

/** Thins a sample that is deeper than is needed. The step is odd, to meet both mates where they alternate. */
function recordStep({ records, stretches }: ReadSample): number {
  const positions = stretches.reduce((sum, { letters }) => sum + letters.length, 0)
  const typicalLength = median(records.length.subarray(0, 101))
  const step = Math.floor((records.length.length * typicalLength) / positions / ENOUGH_DEPTH)
  return step >= 3 ? step - 1 + (step & 1) : 1
}

function addRecords(
  sample: ReadSample,
  onMinus: Uint8Array,
  index: PositionIndex,
  counts: ChangeCounts,
): void {
  const { records, changes, introns } = sample
  const { depth } = counts
  const size = index.bases.length
  const cover = (from: number, to: number, isMinus: boolean, amount: number): void => {
    const first = index.slotsBefore(from)
    const past = index.slotsBefore(to)
    depth[isMinus ? size - past : first]! += amount
    depth[isMinus ? size - first : past]! -= amount
  }
  const step = recordStep(sample)
  for (let record = 0; record < records.flag.length; record += step) {
    const isMinus = onMinus[record] === 1
    const origin = positionKey(records.reference[record]!, 0)
    const from = records.start[record]! + READ_EDGE
    const to = records.end[record]! - READ_EDGE
    if (from >= to) continue
    cover(origin + from, origin + to, isMinus, 1)
    for (let intron = records.firstIntron[record]!; intron < records.firstIntron[record + 1]!; intron++) {
      const start = Math.max(from, introns.start[intron]!)
      const end = Math.min(to, introns.end[intron]!)
      if (start < end) cover(origin + start, origin + end, isMinus, -1)
    }
    for (let change = records.firstChange[record]!; change < records.firstChange[record + 1]!; change++) {
      const position = changes.position[change]!
      if (position < from || position >= to) continue
      if (changes.quality[change]! < MIN_QUALITY || changes.length[change]! > LONGEST_INDEL) continue
      const slot = index.slotOf(origin + position)
      if (slot < 0) continue
      const kind = changes.kind[change]!
      let column = kind === CHANGE.deletion ? DELETIONS : INSERTIONS
      if (kind === CHANGE.mismatch) {
        const base = BASE_CODES[changes.base[change]!]!
        if (base === OTHER_BASE) continue
        column = isMinus ? 3 - base : base
      }
      counts.changes[(isMinus ? size - 1 - slot : slot) * CHANGE_KINDS + column]!++
    }
  }
}

export function countChanges(
  samples: readonly ReadSample[],
  index: PositionIndex,
  strands: StrandChoice,
): ChangeCounts {
  const size = index.bases.length
  const depth = new Int32Array(size + 1)
  const changes = new Int32Array(size * CHANGE_KINDS)
  for (const sample of samples) addRecords(sample, strands(sample), index, { depth, changes })
  for (let slot = 1; slot < size; slot++) depth[slot]! += depth[slot - 1]!
  return { depth: depth.subarray(0, size), changes }
}
