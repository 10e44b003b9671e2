import type { ReferenceList, Sequences } from '../../core/references.js'
import type { Transcript } from '../../core/transcripts.js'
import { tagCode } from '../../formats/bam/tags.js'
import type { BlockPacker } from '../../formats/bam-writer/block-packer.js'
import type { Library } from '../options.js'
import { expectsMate } from '../records/mate-names.js'
import type { PairVisitor } from '../records/mate-pairer.js'
import { Assigner, type Assignment } from './assigner.js'
import { emptyFindings, type RewriteFindings } from './findings.js'
import { GenomeRead } from './genome-read.js'
import { type MissingMate, RecordEncoder } from './record-encoder.js'

export interface RewriteOptions {
  transcripts: readonly Transcript[]
  /** The transcripts' own, in the same order. */
  sequences: Sequences
  library: Library
  /** The one tag that records keep. */
  tag: string | null
}

/** Writes each fragment on the transcripts that it counts for, and keeps account. */
export class Rewriter implements PairVisitor {
  readonly findings: RewriteFindings
  /** The record that was decoded last, for the place of an error. */
  latest = new GenomeRead()

  private readonly assigner: Assigner
  private readonly encoders: RecordEncoder[]
  private readonly pair = [new GenomeRead(), new GenomeRead()] as const
  private readonly single = [this.pair[0]] as const

  constructor(
    { transcripts, sequences, library, tag }: RewriteOptions,
    header: ReferenceList,
    out: BlockPacker,
  ) {
    this.findings = emptyFindings(transcripts.length)
    this.assigner = new Assigner(transcripts, sequences, header, library)
    this.encoders = this.pair.map(() => new RecordEncoder(out, tag === null ? null : tagCode(tag)))
  }

  onPair(first: DataView, firstAt: number, last: DataView, lastAt: number): void {
    this.decode(0, first, firstAt)
    this.decode(1, last, lastAt)
    this.rewrite(this.pair, 'elsewhere')
  }

  onSingle(view: DataView, at: number): void {
    this.decode(0, view, at)
    this.rewrite(this.single, expectsMate(view, at) ? 'lost' : 'elsewhere')
  }

  private decode(mate: 0 | 1, view: DataView, at: number): void {
    this.latest = this.pair[mate]
    this.encoders[mate]!.use(this.latest.decode(view, at))
  }

  private rewrite(reads: readonly GenomeRead[], missingMate: MissingMate): void {
    const { assigner } = this
    assigner.assign(reads)
    let firstCopies = 0
    let lastCopies = 0
    for (let i = 0; i < assigner.size; i++) {
      const assignment = assigner.assignments[i]!
      const { transcript, placements } = assignment
      const hasFirst = placements[0].fit === 'placed'
      const hasLast = reads.length === 2 && placements[1].fit === 'placed'
      if (hasFirst) this.encoders[0]!.write(transcript, placements[0], hasLast ? placements[1] : missingMate)
      if (hasLast) this.encoders[1]!.write(transcript, placements[1], hasFirst ? placements[0] : missingMate)
      firstCopies += Number(hasFirst)
      lastCopies += Number(hasLast)
      if (reads[0]!.isPrimary) this.noteFragment(assignment, i === 0)
    }
    this.noteRecord(reads[0]!, 0, firstCopies)
    if (reads.length === 2) this.noteRecord(reads[1]!, 1, lastCopies)
  }

  private noteFragment({ transcript, isFirstSense }: Assignment, isFirstCopy: boolean): void {
    const { findings } = this
    findings.fragments[transcript]!++
    if (this.assigner.size === 1) findings.uniqueFragments[transcript]!++
    if (isFirstCopy) findings.senses[isFirstSense ? 'forward' : 'reverse']++
  }

  private noteRecord(read: GenomeRead, mate: number, copies: number): void {
    const { findings } = this
    const { reason, hasKnownJunctions } = this.assigner
    findings.records++
    if (copies > 0) findings.copies += copies - 1
    else findings.dropped[read.isMapped ? reason : 'unmapped']++
    if (!read.isMapped || !read.isPrimary) return
    findings.primary++
    if (copies > 0) findings.primaryPlaced++
    if (!read.isSpliced || reason === 'noTranscript') return
    findings.spliced++
    if (hasKnownJunctions[mate]) findings.splicedAsAnnotated++
  }
}
