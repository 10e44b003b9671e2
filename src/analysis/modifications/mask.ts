import { groupBy } from '../../core/group-by.js'
import {
  type Interval,
  mergeIntervals,
  type Range,
  type ReferenceList,
  toIntervals,
} from '../../core/references.js'
import { genomicPositions, type Transcript } from '../../core/transcripts.js'

/** Ranges of the FASTA's records, on either strand. */
export interface PositionChoice {
  /** Empty is everywhere. */
  regions: Range[]
  mask: Range[]
}

function byChromosome(ranges: Range[], references: ReferenceList, field: string): Map<string, Interval[]> {
  const intervals = mergeIntervals(toIntervals(ranges, references, field))
  return groupBy(intervals, ({ reference }) => references.names[reference]!)
}

/** Whether any of the rising, disjoint `intervals` overlaps [start, end). */
function overlaps(intervals: readonly Interval[], start: number, end: number): boolean {
  let low = 0
  let high = intervals.length
  while (low < high) {
    const middle = (low + high) >>> 1
    if (intervals[middle]!.end <= start) low = middle + 1
    else high = middle
  }
  return low < intervals.length && intervals[low]!.start < end
}

/** Finds the positions of a transcript that lie in `mask` or outside `regions`. */
export class TranscriptMask {
  private readonly regions: Map<string, Interval[]>
  private readonly masked: Map<string, Interval[]>

  /** Refuses a range that is not on the references. */
  constructor({ regions, mask }: PositionChoice, references: ReferenceList) {
    this.regions = byChromosome(regions, references, 'regions')
    this.masked = byChromosome(mask, references, 'mask')
  }

  /** Whether an exon of the transcript reaches into the regions. */
  isInRegions({ chromosome, exons }: Transcript): boolean {
    if (this.regions.size === 0) return true
    const regions = this.regions.get(chromosome) ?? []
    for (let e = 0; e < exons.length; e += 2) if (overlaps(regions, exons[e]!, exons[e + 1]!)) return true
    return false
  }

  /** A 1 for each index that is left out. */
  of(transcript: Transcript): Uint8Array {
    const isEverywhere = this.regions.size === 0
    const regions = this.regions.get(transcript.chromosome) ?? []
    const masked = this.masked.get(transcript.chromosome) ?? []
    if (isEverywhere && masked.length === 0) return new Uint8Array(transcript.length)
    return Uint8Array.from(genomicPositions(transcript), (position) => {
      const isInRegion = isEverywhere || overlaps(regions, position - 1, position)
      return Number(!isInRegion || overlaps(masked, position - 1, position))
    })
  }
}
