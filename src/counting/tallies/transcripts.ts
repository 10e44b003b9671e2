import { complementCode, OTHER_BASE } from '../../core/bases.js'
import { InputError } from '../../core/errors.js'
import { type ExonIndex, indexExons } from '../../core/exon-index.js'
import { indexByName, type Sequences } from '../../core/references.js'
import {
  countArrayType,
  type CountArray,
  ExonRanks,
  MOST_COUNTED_POSITIONS,
  type PositionCounts,
  type Transcript,
  transcriptSequence,
} from '../../core/transcripts.js'
import { formatCount } from '../../core/wording.js'
import { BaseCalls } from '../calls/base-calls.js'
import { DELETION, INSERTION } from '../change-list.js'
import type { IntervalList } from '../interval-list.js'
import type { BaseFilters, ReadFilters } from '../options.js'
import type { Fragment } from '../scan/fragment.js'
import type { CountedTranscript, ReadEnds } from '../transcript-counts.js'
import type { Census, SavedCensus } from './census.js'
import { alignedLength, isReversed, ReadEndTally } from './read-ends.js'
import { addInto, type Tally } from './tally.js'

// The first three columns hold differences, so that a read costs the same whatever its length.
const COVERAGE = 0
const MATCHES = 1
const DELETIONS = 2
const LEFT_ENDS = 3
const RIGHT_ENDS = 4
/** A, C, G and T where they differ from the reference, in its orientation. */
const MISMATCHES = 5
const WIDTH = 9

const RNA_BASES = ['A', 'C', 'G', 'U'] as const

interface SavedSplicedCounts {
  reads: number
  readLengths: CountedTranscript['readLengths']
  cells: Int32Array
}

interface SavedTranscripts {
  counts: (SavedSplicedCounts | null)[]
  readEnds: ReadEnds
  census: SavedCensus
}

/** One transcript's counts, along its exons in the reference's direction. */
class SplicedCounts {
  private reads = 0
  private readonly readLengths = new Map<number, number>()
  private readonly cells: Int32Array
  private readonly ranks: ExonRanks

  constructor(private readonly transcript: Transcript) {
    this.cells = new Int32Array((transcript.length + 1) * WIDTH)
    this.ranks = new ExonRanks(transcript)
  }

  /** With `isCutShort`, the last base that was sequenced is not the fragment's end. */
  add(
    fragment: Fragment,
    { covered, good, changes }: BaseCalls,
    isTrimmed: boolean,
    isCutShort: boolean,
  ): void {
    const { start, end, first, second } = fragment
    this.reads++
    this.addLength(first.length)
    if (second) this.addLength(second.length)
    this.addSpans(covered, COVERAGE)
    this.addSpans(good, MATCHES)
    // An end that was trimmed away was made by a primer, and says nothing of the RNA.
    const hasLeft = (!isTrimmed || covered.has(start)) && !(isCutShort && isReversed(fragment))
    const hasRight = (!isTrimmed || covered.has(end - 1)) && !(isCutShort && !isReversed(fragment))
    if (hasLeft) this.addPoint(start, LEFT_ENDS)
    if (hasRight) this.addPoint(end - 1, RIGHT_ENDS)
    for (let i = 0; i < changes.size; i++) {
      if (changes.kinds[i] === INSERTION || !changes.isGood[i]) continue
      const position = changes.positions[i]!
      const after = position + changes.lengths[i]!
      this.addSpan(position, after, MATCHES, -1)
      if (changes.kinds[i] === DELETION) this.addSpan(position, after, DELETIONS, 1)
      else if (changes.bases[i] !== OTHER_BASE) this.addPoint(position, MISMATCHES + changes.bases[i]!)
    }
  }

  save(): SavedSplicedCounts {
    return { reads: this.reads, readLengths: [...this.readLengths], cells: this.cells }
  }

  merge({ reads, readLengths, cells }: SavedSplicedCounts): void {
    this.reads += reads
    for (const [length, records] of readLengths) this.addLength(length, records)
    addInto(this.cells, cells)
  }

  finish(sequence: string): CountedTranscript {
    const isMinus = this.transcript.strand === '-'
    const matches = this.column(MATCHES)
    const counts: PositionCounts = {
      coverage: narrowed(this.column(COVERAGE)),
      del: narrowed(this.column(DELETIONS)),
      end5: narrowed(this.column(isMinus ? RIGHT_ENDS : LEFT_ENDS)),
      end3: narrowed(this.column(isMinus ? LEFT_ENDS : RIGHT_ENDS)),
    }
    RNA_BASES.forEach((letter, code) => {
      const column = this.column(MISMATCHES + (isMinus ? complementCode(code) : code))
      for (let i = 0; i < column.length; i++) if (sequence[i] === letter) column[i]! += matches[i]!
      counts[letter] = narrowed(column)
    })
    const readLengths = [...this.readLengths].sort(([a], [b]) => a - b)
    return { name: this.transcript.name, counts, reads: this.reads, readLengths }
  }

  /** 5' to 3'. */
  private column(column: number): Uint32Array {
    const values = new Uint32Array(this.transcript.length)
    for (let i = 0; i < values.length; i++) {
      values[i] = this.cells[i * WIDTH + column]! + (column <= DELETIONS && i > 0 ? values[i - 1]! : 0)
    }
    return this.transcript.strand === '-' ? values.reverse() : values
  }

  private addSpan(start: number, end: number, column: number, amount: number): void {
    this.cells[this.ranks.rank(start) * WIDTH + column]! += amount
    this.cells[this.ranks.rank(end) * WIDTH + column]! -= amount
  }

  private addSpans({ bounds, size }: IntervalList, column: number): void {
    for (let i = 0; i < size; i += 2) this.addSpan(bounds[i]!, bounds[i + 1]!, column, 1)
  }

  private addPoint(position: number, column: number): void {
    if (this.ranks.holds(position)) this.cells[this.ranks.rank(position) * WIDTH + column]!++
  }

  private addLength(length: number, records = 1): void {
    this.readLengths.set(length, (this.readLengths.get(length) ?? 0) + records)
  }
}

function narrowed(values: Uint32Array): CountArray {
  let largest = 0
  for (let i = 0; i < values.length; i++) if (values[i]! > largest) largest = values[i]!
  return countArrayType(largest).from(values)
}

/** Coverage, read ends and bases in transcript coordinates. Only transcripts that have reads take memory. */
export class TranscriptTally implements Tally<SavedTranscripts> {
  private readonly calls: BaseCalls
  /** By the FASTA's reference. */
  private readonly indexes: (ExonIndex | undefined)[]
  private readonly counts: (SplicedCounts | null)[]
  /** The last fragment that each transcript has seen, so that it counts once however many exons it touches. */
  private readonly lastSeen: Float64Array
  private readonly isStranded: boolean
  private readonly isTrimmed: boolean
  private readonly endTally = new ReadEndTally()
  private fragments = 0
  private positions = 0
  private fragment: Fragment | undefined
  private alignedLength = 0
  private dropReason: string | undefined

  /** An unpaired read of `fullLength` or more adds no end where it stops. */
  constructor(
    private readonly transcripts: readonly Transcript[],
    private readonly sequences: Sequences,
    filters: BaseFilters & Pick<ReadFilters, 'library'>,
    readonly inspector: Census,
    private readonly fullLength = Infinity,
  ) {
    const indexes = indexExons(transcripts)
    this.indexes = sequences.names.map((name) => indexes.get(name))
    this.counts = transcripts.map(() => null)
    this.lastSeen = new Float64Array(transcripts.length)
    this.calls = new BaseCalls(filters, sequences)
    this.isStranded = filters.library !== 'unstranded'
    this.isTrimmed = filters.randomPrimerLength > 0 || filters.primers.length > 0
  }

  add(fragment: Fragment): string | undefined {
    this.dropReason = 'noTranscript'
    const index = this.indexes[fragment.reference]
    if (!index) return this.dropReason
    this.fragments++
    this.fragment = fragment
    this.calls.call(fragment)
    const { bounds, size } = this.calls.covered
    if (size === 0 && this.isTrimmed) return 'trimmed'
    this.alignedLength = alignedLength(fragment, this.calls.covered)
    for (let i = 0; i < size; i += 2) index.forEachOverlap(bounds[i]!, bounds[i + 1]!, this.addTo)
    return this.dropReason
  }

  get readEnds(): ReadEnds {
    return this.endTally.ends
  }

  save(): SavedTranscripts {
    const counts = this.counts.map((one) => one && one.save())
    return { counts, readEnds: this.readEnds, census: this.inspector.save() }
  }

  merge({ counts, readEnds, census }: SavedTranscripts): void {
    counts.forEach((saved, id) => {
      if (saved) (this.counts[id] ??= this.allocate(this.transcripts[id]!)).merge(saved)
    })
    this.endTally.merge(readEnds)
    this.inspector.merge(census)
  }

  finish(): CountedTranscript[] {
    const references = indexByName(this.sequences)
    return this.transcripts.flatMap((transcript, id) => {
      const counts = this.counts[id]
      this.counts[id] = null
      if (!counts) return []
      return [
        counts.finish(transcriptSequence(transcript, this.sequences, references.get(transcript.chromosome)!)),
      ]
    })
  }

  private readonly addTo = (id: number): void => {
    if (this.lastSeen[id] === this.fragments) return
    this.lastSeen[id] = this.fragments
    const transcript = this.transcripts[id]!
    if (this.isStranded && (transcript.strand === '-') !== this.fragment!.isMinus) {
      this.dropReason &&= 'antisense'
      return
    }
    const fragment = this.fragment!
    // A fragment has a reason to be dropped until its first transcript takes it.
    if (this.dropReason) this.endTally.add(fragment, this.alignedLength, transcript.strand === '-')
    this.dropReason = undefined
    const counts = (this.counts[id] ??= this.allocate(transcript))
    counts.add(
      fragment,
      this.calls,
      this.isTrimmed,
      !fragment.second && this.alignedLength >= this.fullLength,
    )
  }

  private allocate(transcript: Transcript): SplicedCounts {
    if ((this.positions += transcript.length) <= MOST_COUNTED_POSITIONS) return new SplicedCounts(transcript)
    throw new InputError('LIMIT_EXCEEDED', {
      message:
        `The transcripts with reads have more than ${formatCount(MOST_COUNTED_POSITIONS)} positions. Give an ` +
        'annotation if the reference is a genome, or run a job for some `chromosomes` or `transcripts` at a time.',
      details: { limit: MOST_COUNTED_POSITIONS },
    })
  }
}
