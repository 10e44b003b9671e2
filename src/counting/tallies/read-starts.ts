import type { ReferenceList } from '../../core/references.js'
import { CIGAR, cigarOffset, FIELD, FLAG } from '../../formats/bam/record.js'
import type { RecordVisitor } from '../../formats/record-batch.js'
import type { ReadLedger } from '../../core/counts.js'

export interface TranscriptStarts {
  /** The forward records whose leftmost aligned base is at each position. */
  starts: Uint32Array
  /** The forward records whose alignment spans it. */
  coverage: Uint32Array
}

export interface ReadStarts {
  references: ReferenceList
  /** By reference. Null where no record counted. */
  transcripts: (TranscriptStarts | null)[]
}

const SKIPPED_FLAGS = [
  ['unmapped', FLAG.unmapped],
  ['secondary', FLAG.secondary],
  ['supplementary', FLAG.supplementary],
  ['orientation', FLAG.reverse],
] as const
const SKIPPED = SKIPPED_FLAGS.reduce((mask, [, flag]) => mask | flag, 0)

const CONSUMES_REFERENCE = [
  CIGAR.match,
  CIGAR.deletion,
  CIGAR.skip,
  CIGAR.equal,
  CIGAR.different,
].reduce<number>((mask, operation) => mask | (1 << operation), 0)

/** The stand-in for a CIGAR too long for its field has the same span, so the CG tag need not be read. */
function referenceSpan(view: DataView, at: number): number {
  const first = cigarOffset(view, at)
  const end = first + 4 * view.getUint16(at + FIELD.cigarLength, true)
  let span = 0
  for (let offset = first; offset < end; offset += 4) {
    const operation = view.getUint32(offset, true)
    if ((CONSUMES_REFERENCE >> (operation & 15)) & 1) span += operation >>> 4
  }
  return span
}

/** probNORM's counts: every primary forward record, whatever its quality or mate. It needs no FASTA. */
export class ReadStartTally implements RecordVisitor {
  private readonly transcripts: (TranscriptStarts | null)[]
  private readonly dropped: Record<string, number> = {}
  private used = 0
  seen = 0

  /** `isSelected` is by reference. `onTranscript` is told of each before it is given memory. */
  constructor(
    private readonly references: ReferenceList,
    private readonly isSelected: readonly boolean[],
    private readonly onTranscript: (reference: number) => void,
  ) {
    this.transcripts = references.names.map(() => null)
  }

  visit(view: DataView, at: number): void {
    this.seen++
    const flags = view.getUint16(at + FIELD.flag, true)
    if (flags & SKIPPED) {
      for (const skipped of SKIPPED_FLAGS) if (flags & skipped[1]) return this.drop(skipped[0])
    }
    const reference = view.getInt32(at + FIELD.reference, true)
    const position = view.getInt32(at + FIELD.position, true)
    if (reference < 0 || position < 0) return this.drop('unmapped')
    if (!this.isSelected[reference]) return this.drop('transcripts')
    const length = this.references.lengths[reference]!
    if (position >= length) return this.drop('pastReferenceEnd')

    const { starts, coverage } = this.transcripts[reference] ?? this.open(reference)
    const end = position + referenceSpan(view, at)
    starts[position]!++
    // Until `finish`, `coverage` counts the records that ended just before each position.
    if (end < length) coverage[end]!++
    this.used++
  }

  finish(): { data: ReadStarts; reads: ReadLedger } {
    const { references, transcripts, seen, used, dropped } = this
    for (const transcript of transcripts) {
      if (!transcript) continue
      const { starts, coverage } = transcript
      for (let i = 0, open = 0; i < starts.length; i++) coverage[i] = open += starts[i]! - coverage[i]!
    }
    return { data: { references, transcripts }, reads: { seen, used, dropped } }
  }

  private drop(reason: string): void {
    this.dropped[reason] = (this.dropped[reason] ?? 0) + 1
  }

  private open(reference: number): TranscriptStarts {
    this.onTranscript(reference)
    const length = this.references.lengths[reference]!
    return (this.transcripts[reference] = {
      starts: new Uint32Array(length),
      coverage: new Uint32Array(length),
    })
  }
}
