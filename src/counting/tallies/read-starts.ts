import type { Check } from '../../core/checks.js'
import type { NamedFile } from '../../core/files.js'
import type { TranscriptStarts } from '../../core/probnorm.js'
import type { ReferenceList } from '../../core/references.js'
import { quote } from '../../core/wording.js'
import { listAlignedReferences } from '../../formats/alignments.js'
import { FLAG } from '../../formats/bam/record.js'
import { pastLimit } from '../../formats/limits.js'
import { MOST_TRANSCRIPT_LENGTH, MOST_TRANSCRIPT_POSITIONS } from '../../formats/probnorm/stop-count-table.js'
import type { ScanFindings } from '../scan/findings.js'
import type { Fragment } from '../scan/fragment.js'
import type { Counter } from '../scan/passes.js'
import { planSpanScan, type SpanScan } from '../scan/scanner.js'
import { addInto, type Tally } from './tally.js'

export interface ReadStarts {
  references: ReferenceList
  /** One entry for each reference. It is null where no record counted. */
  transcripts: (TranscriptStarts | null)[]
}

const LIMIT_REMEDY = 'Align to transcripts and not to a genome, or choose some with "transcripts".'

/** Runs of a fixed read length have shorter reads than this. */
const LONGEST_FIXED_READ = 1024
/** Aligners clip a base or two from a read that is otherwise whole. */
const CLIPPED_BASES = 2

interface SavedStarts {
  transcripts: (TranscriptStarts | null)[]
  records: number
  longestRead: number
  reverseSpans: Float64Array
}

/** probNORM's counts. Only the transcripts that have reads take memory. */
class ReadStartTally implements Tally<SavedStarts> {
  private readonly transcripts: (TranscriptStarts | null)[]
  private positions = 0
  private records = 0
  private longestRead = 0
  /** How many reverse records span each number of bases. */
  private readonly reverseSpans = new Float64Array(LONGEST_FIXED_READ)

  constructor(
    private readonly references: ReferenceList,
    private readonly file: NamedFile,
  ) {
    this.transcripts = references.names.map(() => null)
  }

  add({ reference, start, end, first: read }: Fragment): void {
    const { starts, coverage } = this.transcripts[reference] ?? this.allocate(reference)
    starts[start]!++
    // Until `finish`, `coverage` counts the records that ended just before each position.
    if (end < coverage.length) coverage[end]!++
    this.records++
    if (!(read.flag & FLAG.reverse)) return
    this.longestRead = Math.max(this.longestRead, read.length)
    if (end - start < LONGEST_FIXED_READ) this.reverseSpans[end - start]!++
  }

  save(): SavedStarts {
    const { transcripts, records, longestRead, reverseSpans } = this
    return { transcripts, records, longestRead, reverseSpans }
  }

  merge(saved: SavedStarts): void {
    saved.transcripts.forEach((added, reference) => {
      if (!added) return
      const { starts, coverage } = this.transcripts[reference] ?? this.allocate(reference)
      addInto(starts, added.starts)
      addInto(coverage, added.coverage)
    })
    this.records += saved.records
    this.longestRead = Math.max(this.longestRead, saved.longestRead)
    addInto(this.reverseSpans, saved.reverseSpans)
  }

  /** The share of the records that are reverse and as long as the longest, so that their leftmost base is no stop. */
  get falseStops(): number {
    if (this.longestRead === 0) return 0
    const atFullLength = this.reverseSpans.subarray(Math.max(0, this.longestRead - CLIPPED_BASES))
    return atFullLength.reduce((sum, count) => sum + count, 0) / this.records
  }

  finish(): ReadStarts {
    const { references, transcripts } = this
    for (const transcript of transcripts) {
      if (!transcript) continue
      const { starts, coverage } = transcript
      let spanning = 0
      for (let i = 0; i < starts.length; i++) {
        spanning += starts[i]! - coverage[i]!
        coverage[i] = spanning
      }
    }
    return { references, transcripts }
  }

  private allocate(reference: number): TranscriptStarts {
    const length = this.references.lengths[reference]!
    if (length > MOST_TRANSCRIPT_LENGTH) {
      const what = `has reads on ${quote(this.references.names[reference]!)}, which is too long`
      throw pastLimit(this.file, what, MOST_TRANSCRIPT_LENGTH, 'bases', LIMIT_REMEDY)
    }
    this.positions += length
    if (this.positions > MOST_TRANSCRIPT_POSITIONS) {
      const what = 'has reads on too many transcripts'
      throw pastLimit(this.file, what, MOST_TRANSCRIPT_POSITIONS, 'bases in all', LIMIT_REMEDY)
    }
    const transcript = { starts: new Uint32Array(length), coverage: new Uint32Array(length) }
    this.transcripts[reference] = transcript
    return transcript
  }
}

/** Counts where records start, and their coverage. It needs no FASTA. `checkStrand` is told the share of false stops. */
export async function readStartCounter(
  scan: SpanScan,
  checkStrand: (findings: ScanFindings, falseStops: number) => Check,
): Promise<Counter<ReadStarts>> {
  const header = await listAlignedReferences(scan.alignments)
  return {
    plan: planSpanScan(scan, header),
    begin() {
      const tally = new ReadStartTally(header, scan.alignments)
      return {
        tally,
        finish: (reads, findings) => ({
          data: tally.finish(),
          reads,
          checks: [checkStrand(findings, tally.falseStops)],
        }),
      }
    },
  }
}
