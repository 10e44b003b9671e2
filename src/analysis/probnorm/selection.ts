import { RangeSet } from '../../core/range-set.js'
import { nameFilter, type Range } from '../../core/references.js'

export interface PositionChoice {
  /** Null is all. */
  transcripts: readonly string[] | null
  /** Empty is everywhere. */
  regions: readonly Range[]
  mask: readonly Range[]
  shift: boolean
}

/** Which transcripts are fitted, and which of their entries. */
export class EntrySelection {
  /** The entry that is reported as position 1. */
  readonly firstEntry: number
  private readonly isNamed: (name: string) => boolean
  private readonly regions: RangeSet
  private readonly mask: RangeSet

  constructor({ transcripts, regions, mask, shift }: PositionChoice) {
    this.firstEntry = shift ? 1 : 0
    this.isNamed = nameFilter(transcripts)
    this.regions = new RangeSet(regions)
    this.mask = new RangeSet(mask)
  }

  readonly hasTranscript = (name: string): boolean =>
    this.isNamed(name) && (this.regions.isEmpty || this.regions.hasReference(name))

  /** Whether some entries of a selected transcript may be left out. */
  isPartial(name: string): boolean {
    return !this.regions.isEmpty || this.mask.hasReference(name)
  }

  isInRegions(name: string, entry: number): boolean {
    return this.regions.isEmpty || this.regions.has(name, this.positionOf(entry))
  }

  isFitted(name: string, entry: number): boolean {
    return this.isInRegions(name, entry) && !this.mask.has(name, this.positionOf(entry))
  }

  /** Ranges are about reported positions. The entry that a shift moves off the start goes with position 1. */
  private positionOf(entry: number): number {
    return Math.max(1, entry + 1 - this.firstEntry)
  }
}
