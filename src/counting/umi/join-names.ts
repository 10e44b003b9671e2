// Brings the records of each name together: mates become one copy, and further alignments are tied to their primary.
import { groupBy } from '../../core/group-by.js'
import { COPY, COPY_WORDS, MARK, NAME_WORDS, SHAPE } from './copy.js'
import { copyWords, RowTable, type Spool } from './rows.js'
import { UMI_WORDS } from './umi-reader.js'

export interface JoinedRecords {
  addCopy(rows: Int32Array, at: number): void
  /** `primary` is -1 if the file has none. */
  addFollower(follower: number, primary: number): void
}

/** Records are named by where their rows start. */
class NameJoiner {
  constructor(
    private readonly rows: Int32Array,
    private readonly joined: JoinedRecords,
  ) {}

  /** Most names have one record or two mates, for which nothing is allocated. */
  joinFew(one: number, other: number): boolean {
    if (other < 0 && !this.has(one, MARK.followsPrimary)) this.joined.addCopy(this.rows, one)
    else if (other < 0 || !this.areMates(one, other)) return false
    else if (this.isLast(one)) this.addPair(other, one)
    else this.addPair(one, other)
    return true
  }

  joinMany(records: number[]): void {
    const { rows, joined } = this
    records.sort((a, b) => rows[a + COPY.content]! - rows[b + COPY.content]! || rows[a]! - rows[b]!)
    const primaries = records.filter((at) => !this.has(at, MARK.followsPrimary))
    const readOf = (at: number): number => 2 * this.numberOf(at) + Number(this.isLast(at))
    const byRead = groupBy(primaries, readOf)
    for (const at of records) {
      if (!this.has(at, MARK.followsPrimary)) continue
      const primary = byRead.get(readOf(at))?.[0]
      joined.addFollower(this.serialOf(at), primary === undefined ? -1 : this.serialOf(primary))
    }
    // SRA numbers whole fragments as others number mates, so a mate of the very same name comes first.
    const left = new Set(primaries)
    const seekers = primaries.filter((at) => this.has(at, MARK.seeksMate))
    this.pairWithin(seekers, left, (at) => 4 * rows[at + COPY.reference]! + this.numberOf(at))
    const numbered = seekers.filter((at) => left.has(at) && this.hasOwnNumber(at))
    this.pairWithin(numbered, left, (at) => rows[at + COPY.reference]!)
    for (const at of left) joined.addCopy(rows, at)
  }

  private pairWithin(records: number[], left: Set<number>, keyOf: (at: number) => number): void {
    for (const group of groupBy(records, keyOf).values()) {
      const firsts = group.filter((at) => !this.isLast(at))
      const lasts = group.filter((at) => this.isLast(at))
      for (let i = 0; i < Math.min(firsts.length, lasts.length); i++) {
        left.delete(firsts[i]!)
        left.delete(lasts[i]!)
        this.addPair(firsts[i]!, lasts[i]!)
      }
    }
  }

  /** The first read's row becomes the pair's. */
  private addPair(first: number, last: number): void {
    const { rows } = this
    if (this.has(first, MARK.lacksUmi) && !this.has(last, MARK.lacksUmi)) {
      copyWords(rows, last + COPY.umi, rows, first + COPY.umi, UMI_WORDS)
      rows[first + COPY.marks]! &= ~MARK.lacksUmi
    }
    rows[first + COPY.lastEnd] = rows[last + COPY.lastEnd]!
    rows[first + COPY.lastRecord] = rows[last + COPY.lastRecord]!
    rows[first + COPY.shape]! |= rows[last + COPY.shape]!
    rows[first + COPY.passing]! += rows[last + COPY.passing]!
    rows[first + COPY.content]! += rows[last + COPY.content]!
    this.joined.addCopy(rows, first)
  }

  private areMates(one: number, other: number): boolean {
    return (
      this.has(one, MARK.seeksMate) &&
      this.has(other, MARK.seeksMate) &&
      this.rows[one + COPY.reference] === this.rows[other + COPY.reference] &&
      this.isLast(one) !== this.isLast(other) &&
      (this.numberOf(one) === this.numberOf(other) || (this.hasOwnNumber(one) && this.hasOwnNumber(other)))
    )
  }

  private has(at: number, mark: number): boolean {
    return (this.rows[at + COPY.marks]! & mark) !== 0
  }

  private isLast(at: number): boolean {
    return (this.rows[at + COPY.shape]! & SHAPE.first) === 0
  }

  private numberOf(at: number): number {
    return this.rows[at + COPY.marks]! & MARK.number
  }

  private hasOwnNumber(at: number): boolean {
    return this.numberOf(at) === (this.isLast(at) ? 2 : 1)
  }

  private serialOf(at: number): number {
    return this.rows[at + (this.isLast(at) ? COPY.lastRecord : COPY.firstRecord)]!
  }
}

/** Joins one part of a spool of single records that were dealt by name. */
export function joinNames(records: Spool, part: number, joined: JoinedRecords): void {
  const count = records.sizeOf(part)
  const rows = new Int32Array(count * COPY_WORDS)
  const names = new RowTable(NAME_WORDS, NAME_WORDS, count)
  // The records of a name are chained, from the latest back to -1.
  const latest = new Int32Array(count).fill(-1)
  const earlier = new Int32Array(count)
  let size = 0
  records.forEach(part, (source, at) => {
    copyWords(source, at, rows, size * COPY_WORDS, COPY_WORDS)
    const name = names.findOrAdd(source, at + COPY.name)
    earlier[size] = latest[name]!
    latest[name] = size++
  })
  const joiner = new NameJoiner(rows, joined)
  for (let name = 0; name < names.size; name++) {
    const one = latest[name]!
    const other = earlier[one]!
    if ((other < 0 || earlier[other]! < 0) && joiner.joinFew(one * COPY_WORDS, other * COPY_WORDS)) continue
    const group: number[] = []
    for (let row = one; row >= 0; row = earlier[row]!) group.push(row * COPY_WORDS)
    joiner.joinMany(group)
  }
}
