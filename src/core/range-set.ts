import { type Range, type ReferenceList, toIntervals } from './references.js'

/** 1-based and inclusive. `end` is Infinity for a range that runs to the end of its reference. */
interface Bounds {
  start: number
  end: number
}

/** Users' ranges, found by the name of their reference. It is for tables, whose references are known only once read. */
export class RangeSet {
  private readonly byName = new Map<string, Bounds[]>()

  constructor(ranges: readonly Range[]) {
    const rising = ranges.toSorted((a, b) => (a.start ?? 1) - (b.start ?? 1))
    for (const { reference, start = 1, end = Infinity } of rising) {
      const bounds = this.byName.get(reference) ?? []
      const last = bounds.at(-1)
      if (last && start <= last.end) last.end = Math.max(last.end, end)
      else bounds.push({ start, end })
      this.byName.set(reference, bounds)
    }
  }

  get isEmpty(): boolean {
    return this.byName.size === 0
  }

  hasReference(name: string): boolean {
    return this.byName.has(name)
  }

  /** `position` is 1-based. */
  has(name: string, position: number): boolean {
    const bounds = this.byName.get(name)
    if (!bounds) return false
    let low = 0
    let high = bounds.length
    while (low < high) {
      const middle = (low + high) >>> 1
      if (bounds[middle]!.end < position) low = middle + 1
      else high = middle
    }
    return low < bounds.length && bounds[low]!.start <= position
  }
}

/** Checks ranges against the references of a table. One may reach past the last row, since the reference may too. */
export function checkRangesOfTable(ranges: readonly Range[], references: ReferenceList, field: string): void {
  const isBackwards = ({ start = 1, end = Infinity }: Range): boolean => start > end
  const checked = ranges.map((range) => (isBackwards(range) ? range : { reference: range.reference }))
  toIntervals(checked, references, field)
}
