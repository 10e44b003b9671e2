import type { ReferenceList } from '../../core/references.js'
import { FIELD, FLAG } from '../../formats/bam/record.js'
import type { RecordVisitor } from '../../formats/record-batch.js'
import type { TranscriptCounts } from '../transcript-counts.js'
import { addInto } from './tally.js'

export interface SavedCensus {
  mapped: number[]
  unmapped: number[]
  unplaced: number
}

/** Counts records on each reference before any filter, as `samtools idxstats` does. */
export class Census implements RecordVisitor {
  readonly references: TranscriptCounts['references']
  unplaced = 0

  constructor({ names, lengths }: ReferenceList) {
    this.references = { names, lengths, mapped: names.map(() => 0), unmapped: names.map(() => 0) }
  }

  visit(view: DataView, at: number): void {
    const reference = view.getInt32(at + FIELD.reference, true)
    const isUnmapped = (view.getUint16(at + FIELD.flag, true) & FLAG.unmapped) !== 0
    if (reference < 0) this.unplaced++
    else if (isUnmapped) this.references.unmapped[reference]!++
    else this.references.mapped[reference]!++
  }

  save(): SavedCensus {
    const { mapped, unmapped } = this.references
    return { mapped, unmapped, unplaced: this.unplaced }
  }

  merge({ mapped, unmapped, unplaced }: SavedCensus): void {
    addInto(this.references.mapped, mapped)
    addInto(this.references.unmapped, unmapped)
    this.unplaced += unplaced
  }

  /** After a scan through an index: the records of all but these references are unknown, and so NaN. */
  keepOnly(scanned: ReadonlySet<string>): void {
    const { names, mapped, unmapped } = this.references
    names.forEach((name, i) => {
      if (!scanned.has(name)) mapped[i] = unmapped[i] = NaN
    })
    this.unplaced = NaN
  }
}
