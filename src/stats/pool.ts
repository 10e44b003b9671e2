// Ranks and quantiles of more values than may be in memory.
import { quantileInPlace, selectInPlace } from './quantiles.js'

/** Each gives some of the values, which hold no NaN, may be reordered, and are valid until the next is called. */
export type Pieces = readonly (() => Float64Array)[]

/** Ranks are 0-based and rising. */
export interface Pool {
  readonly size: number
  readonly pieces: Pieces
  at(rank: number): number
  /** As `quantileOfSorted`. */
  quantile(probability: number): number
  /** The mean of the values whose ranks are in [from, to), which must not be empty. */
  meanOfRanks(from: number, to: number): number
}

/** Hands out one array again and again, since first touching a column's memory costs more than any pass over it. */
export type Scratch = (length: number) => Float64Array

const MOST_IN_MEMORY = 16_000_000
const DIGIT_BITS = 16
const DIGITS = 1 << DIGIT_BITS

export function newScratch(): Scratch {
  let array = new Float64Array(0)
  return (length) => (length <= array.length ? array : (array = new Float64Array(length)))
}

class ArrayPool implements Pool {
  readonly size: number

  constructor(private readonly values: Float64Array) {
    this.size = values.length
  }

  get pieces(): Pieces {
    return [() => this.values]
  }

  at(rank: number): number {
    return selectInPlace(this.values, rank)
  }

  quantile(probability: number): number {
    return quantileInPlace(this.values, probability)
  }

  meanOfRanks(from: number, to: number): number {
    const { values } = this
    if (to < values.length) selectInPlace(values, to)
    selectInPlace(values.subarray(0, to), from)
    let sum = 0
    for (let i = from; i < to; i++) sum += values[i]!
    return sum / (to - from)
  }
}

/** The `count` values from `low` to `high`, whose ranks start at `firstRank`. They share their first `digits` digits. */
interface Bucket {
  low: number
  high: number
  firstRank: number
  count: number
  digits: number
  /** Either is filled in when a rank is first sought in the bucket. */
  children?: Bucket[]
  values?: Float64Array
}

/** Divides a bucket by the next 16 bits of its values, taken so that they rise with the value. */
function divide(pieces: Pieces, { low, high, firstRank, digits }: Bucket): Bucket[] {
  const counts = new Float64Array(DIGITS)
  const lows = new Float64Array(DIGITS).fill(Infinity)
  const highs = new Float64Array(DIGITS).fill(-Infinity)
  const number = new Float64Array(1)
  const bits = new Uint16Array(number.buffer)
  const place = 3 - digits
  const signBit = digits === 0 ? DIGITS / 2 : 0
  for (const piece of pieces) {
    const values = piece()
    for (let i = 0; i < values.length; i++) {
      // Adding 0 turns −0 into 0.
      const value = values[i]! + 0
      if (value < low || value > high) continue
      number[0] = value
      const digit = bits[place]! ^ (value < 0 ? DIGITS - 1 : signBit)
      counts[digit]!++
      if (value < lows[digit]!) lows[digit] = value
      if (value > highs[digit]!) highs[digit] = value
    }
  }
  const children: Bucket[] = []
  let rank = firstRank
  counts.forEach((count, digit) => {
    if (count === 0) return
    children.push({ low: lows[digit]!, high: highs[digit]!, firstRank: rank, count, digits: digits + 1 })
    rank += count
  })
  return children
}

function gather(pieces: Pieces, { low, high, count }: Bucket): Float64Array {
  const gathered = new Float64Array(count)
  let filled = 0
  for (const piece of pieces) {
    const values = piece()
    for (let i = 0; i < values.length; i++)
      if (values[i]! >= low && values[i]! <= high) gathered[filled++] = values[i]!
  }
  return gathered
}

/** Finds a rank exactly by radix selection, which usually reads the pieces twice and at most four times. */
class StreamedPool implements Pool {
  readonly size: number
  private readonly all: Bucket
  private gathered: Bucket | undefined

  constructor(
    readonly pieces: Pieces,
    private readonly mostInMemory: number,
  ) {
    this.all = { low: -Infinity, high: Infinity, firstRank: 0, count: 0, digits: 0 }
    this.all.children = divide(pieces, this.all)
    this.size = this.all.count = this.all.children.reduce((sum, { count }) => sum + count, 0)
  }

  at(rank: number): number {
    let bucket = this.all
    while (bucket.count > this.mostInMemory && bucket.low < bucket.high) {
      bucket.children ??= divide(this.pieces, bucket)
      bucket = bucket.children.findLast(({ firstRank }) => firstRank <= rank)!
    }
    if (bucket.low === bucket.high) return bucket.low
    if (this.gathered && this.gathered !== bucket) this.gathered.values = undefined
    this.gathered = bucket
    return selectInPlace((bucket.values ??= gather(this.pieces, bucket)), rank - bucket.firstRank)
  }

  quantile(probability: number): number {
    const index = (this.size - 1) * probability
    const below = this.at(Math.floor(index))
    return index % 1 === 0 ? below : below + (this.at(Math.ceil(index)) - below) * (index % 1)
  }

  meanOfRanks(from: number, to: number): number {
    const low = this.at(from)
    const high = this.at(to - 1)
    if (low === high) return low
    let upToLow = 0
    let between = 0
    let sum = 0
    for (const piece of this.pieces) {
      const values = piece()
      for (let i = 0; i < values.length; i++) {
        if (values[i]! <= low) upToLow++
        else if (values[i]! < high) {
          between++
          sum += values[i]!
        }
      }
    }
    return (sum + low * (upToLow - from) + high * (to - upToLow - between)) / (to - from)
  }
}

/** The kind of pool goes by the number of values alone, so no result depends on how they are cut into pieces. */
export function poolOf(pieces: Pieces, mostInMemory = MOST_IN_MEMORY): Pool {
  const copies: Float64Array[] = []
  let size = 0
  for (const piece of pieces) {
    const values = piece()
    size += values.length
    if (size > mostInMemory) return new StreamedPool(pieces, mostInMemory)
    if (pieces.length === 1) return new ArrayPool(values)
    copies.push(values.slice())
  }
  const all = new Float64Array(size)
  let filled = 0
  for (const values of copies) {
    all.set(values, filled)
    filled += values.length
  }
  return new ArrayPool(all)
}
