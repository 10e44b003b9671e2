// Decides which transcripts a fragment counts for. docs/methods/transcripts.md gives the rules.
import type { ReferenceList, Sequences } from '../../core/references.js'
import { ExonRanks, type Transcript } from '../../core/transcripts.js'
import type { Library } from '../options.js'
import type { DropReason } from './findings.js'
import type { GenomeRead } from './genome-read.js'
import { Placement } from './placement.js'
import { Realigner } from './realigner.js'
import { TranscriptFinder } from './transcript-finder.js'

/** A fragment on one transcript. At least one of its reads is placed. */
export class Assignment {
  transcript = 0
  /** Read 1 has the transcript's sense. */
  isFirstSense = false
  score = 0
  /** One for each read of the fragment. */
  readonly placements = [new Placement(), new Placement()] as const
}

export class Assigner {
  /** After `assign`, the first `size` are the fragment's. */
  readonly assignments: Assignment[] = []
  size = 0
  /** Why a read that no assignment places was left out. */
  reason: DropReason = 'noTranscript'
  /** For each read, whether its junctions are exactly those of some transcript. */
  readonly hasKnownJunctions = [false, false]

  private readonly finder: TranscriptFinder
  private readonly realigner: Realigner
  private readonly ranks: (ExonRanks | undefined)[]
  private readonly bestScores = [0, 0]
  private reads: readonly GenomeRead[] = []

  /** `sequences` are the transcripts' own, and `header` lists the chromosomes that the reads name. */
  constructor(
    private readonly transcripts: readonly Transcript[],
    sequences: Sequences,
    header: ReferenceList,
    private readonly library: Library,
  ) {
    this.finder = new TranscriptFinder(transcripts, header)
    this.realigner = new Realigner(sequences)
    this.ranks = transcripts.map(() => undefined)
  }

  /** `reads` is a single read, or reads 1 and 2. */
  assign(reads: readonly GenomeRead[]): void {
    const { finder } = this
    this.reads = reads
    this.size = 0
    this.hasKnownJunctions[0] = false
    this.hasKnownJunctions[1] = false
    finder.find(reads[0]!, reads[1] ?? null)
    this.reason = finder.size > 0 ? 'noIsoform' : 'noTranscript'
    for (let i = 0; i < finder.size; i++) this.tryTranscript(finder.found[i]!)
    // Antisense reads are kept where no transcript has their sense, so that the diagnosis sees the library as it is.
    if (this.library !== 'unstranded' && this.has(this.isSense)) this.keep(this.isSense)
    for (let i = 0; i < this.size; i++) this.realign(this.assignments[i]!)
    if (this.size > 1 && this.has(this.isInexact)) this.keepBest()
    if (this.library === 'unstranded' && this.has(this.opposesFirst)) {
      this.size = 0
      this.reason = 'ambiguousStrand'
    }
  }

  private tryTranscript(id: number): void {
    const transcript = this.transcripts[id]!
    const ranks = (this.ranks[id] ??= new ExonRanks(transcript))
    const assignment = (this.assignments[this.size] ??= new Assignment())
    let placed: GenomeRead | undefined
    let hasConflict = false
    for (let mate = 0; mate < this.reads.length; mate++) {
      const placement = assignment.placements[mate]!
      const fit = placement.place(this.reads[mate]!, transcript, ranks)
      if (placement.hasExactJunctions) this.hasKnownJunctions[mate] = true
      if (fit === 'placed') placed ??= this.reads[mate]
      else if (fit === 'conflict') hasConflict = true
    }
    if (hasConflict || !placed) return
    assignment.transcript = id
    assignment.isFirstSense = placed.isFirstReverse === (transcript.strand === '-')
    this.size++
  }

  private realign({ placements, transcript }: Assignment): void {
    for (let mate = 0; mate < this.reads.length; mate++) {
      if (placements[mate]!.fit === 'placed')
        this.realigner.realign(placements[mate]!, this.reads[mate]!, transcript)
    }
  }

  /** Assignments compete only for the reads that they place, so mates in two genes each keep their own. */
  private keepBest(): void {
    const { reads, bestScores } = this
    bestScores[0] = -Infinity
    bestScores[1] = -Infinity
    for (let i = 0; i < this.size; i++) {
      const assignment = this.assignments[i]!
      const { placements, transcript } = assignment
      assignment.score = 0
      for (let mate = 0; mate < reads.length; mate++) {
        if (placements[mate]!.fit !== 'placed') continue
        assignment.score += this.realigner.score(placements[mate]!, reads[mate]!, transcript)
      }
      for (let mate = 0; mate < reads.length; mate++) {
        if (placements[mate]!.fit === 'placed')
          bestScores[mate] = Math.max(bestScores[mate]!, assignment.score)
      }
    }
    this.keep(this.isBest)
  }

  private has(test: (assignment: Assignment) => boolean): boolean {
    for (let i = 0; i < this.size; i++) if (test(this.assignments[i]!)) return true
    return false
  }

  private keep(test: (assignment: Assignment) => boolean): void {
    const { assignments } = this
    let kept = 0
    for (let i = 0; i < this.size; i++) {
      const assignment = assignments[i]!
      if (!test(assignment)) continue
      assignments[i] = assignments[kept]!
      assignments[kept++] = assignment
    }
    this.size = kept
  }

  private readonly isSense = ({ isFirstSense }: Assignment): boolean =>
    isFirstSense === (this.library === 'forward')

  private readonly opposesFirst = ({ transcript }: Assignment): boolean =>
    this.transcripts[transcript]!.strand !== this.transcripts[this.assignments[0]!.transcript]!.strand

  /** Assignments that are all exact have the same score, so that it need not be worked out. */
  private readonly isInexact = ({ placements }: Assignment): boolean => {
    for (let mate = 0; mate < this.reads.length; mate++) {
      if (placements[mate]!.fit !== 'placed' || placements[mate]!.isAltered) return true
    }
    return false
  }

  private readonly isBest = ({ placements, score }: Assignment): boolean => {
    for (let mate = 0; mate < this.reads.length; mate++) {
      if (placements[mate]!.fit === 'placed' && score < this.bestScores[mate]!) return false
    }
    return true
  }
}
