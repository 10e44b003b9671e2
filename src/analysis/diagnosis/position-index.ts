// Numbers the positions at which the chemistry is judged, so that a genome costs no more than a transcript.
import { BASE_CODES, complementCode } from '../../core/bases.js'
import { type ReadSample, type SampledStretch, stretchAt } from '../../core/read-sample.js'
import { countBelow } from '../../stats/ranks.js'

/** The best covered 20,000 positions tell all that more would, and bound the time. */
const MOST_POSITIONS = 20_000
/** This many records of a file are enough to find its best covered stretches. */
const RANKING_RECORDS = 3000
/** Up to this length, a stretch is as long as its reads happen to reach, which says nothing of its depth. */
const SHORT_STRETCH = 500
const KEYS_PER_REFERENCE = 2 ** 32

/** One number that orders positions by reference and then along it. */
export function positionKey(reference: number, position: number): number {
  return reference * KEYS_PER_REFERENCE + position
}

function bestCovered(sample: ReadSample, mostPositions: number): SampledStretch[] {
  const { records } = sample
  const hits = new Map<SampledStretch, number>()
  const step = Math.ceil(records.start.length / RANKING_RECORDS)
  for (let record = 0; record < records.start.length; record += step) {
    const stretch = stretchAt(sample, records.reference[record]!, records.start[record]!)
    if (stretch) hits.set(stretch, (hits.get(stretch) ?? 0) + 1)
  }
  const density = ([stretch, count]: [SampledStretch, number]): number =>
    count / Math.max(SHORT_STRETCH, stretch.letters.length)
  const chosen: SampledStretch[] = []
  let room = mostPositions
  for (const [stretch] of [...hits].sort((a, b) => density(b) - density(a))) {
    if (room <= 0) break
    chosen.push({ ...stretch, letters: stretch.letters.subarray(0, room) })
    room -= stretch.letters.length
  }
  return chosen
}

/**
 * Gives each position of the samples' best covered stretches a slot on each strand. The plus strand's come first. The
 * minus strand's follow backwards, so that slots rise from 5' to 3' on both.
 */
export class PositionIndex {
  /** The number of slots on one strand. */
  readonly size: number
  /** The code of the base at each slot of both strands. */
  readonly bases: Uint8Array
  /** The first slot of each unbroken piece, on the plus strand, and then `size`. */
  readonly firstSlots: number[] = []
  private readonly startKeys: number[] = []
  private readonly endKeys: number[] = []
  /** Most look-ups fall in the piece of the one before. */
  private piece = 0

  constructor(samples: readonly ReadSample[]) {
    const stretches = samples
      .flatMap((sample) => bestCovered(sample, Math.ceil(MOST_POSITIONS / samples.length)))
      .sort((a, b) => a.reference - b.reference || a.start - b.start)
    const bases = new Uint8Array(2 * (MOST_POSITIONS + samples.length))
    let slot = 0
    for (const { reference, start, letters } of stretches) {
      const key = positionKey(reference, start)
      const lastEnd = this.endKeys.at(-1) ?? -1
      if (key > lastEnd) {
        this.firstSlots.push(slot)
        this.startKeys.push(key)
      } else this.endKeys.pop()
      this.endKeys.push(Math.max(lastEnd, key + letters.length))
      for (let i = Math.max(0, lastEnd - key); i < letters.length; i++)
        bases[slot++] = BASE_CODES[letters[i]!]!
    }
    this.firstSlots.push(slot)
    this.size = slot
    this.bases = bases.subarray(0, 2 * slot)
    for (let i = 0; i < slot; i++) bases[this.opposite(i)] = complementCode(bases[i]!)
  }

  /** The slot of the same position on the other strand. */
  opposite(slot: number): number {
    return 2 * this.size - 1 - slot
  }

  /** The number of slots before a position, whether it has one or not. */
  slotsBefore(key: number): number {
    if (!this.holds(key)) this.piece = Math.max(0, countBelow(this.startKeys, key + 1) - 1)
    const { piece } = this
    if (piece >= this.startKeys.length) return 0
    const offset = Math.min(key, this.endKeys[piece]!) - this.startKeys[piece]!
    return this.firstSlots[piece]! + Math.max(0, offset)
  }

  /** -1 for a position without a slot. */
  slotOf(key: number): number {
    const slot = this.slotsBefore(key)
    return this.holds(key) ? slot : -1
  }

  private holds(key: number): boolean {
    const { piece } = this
    return piece < this.startKeys.length && key >= this.startKeys[piece]! && key < this.endKeys[piece]!
  }
}

/** Says of each record of a sample, with a 1, that it is to be counted on the minus strand. */
export type StrandChoice = (sample: ReadSample) => Uint8Array
