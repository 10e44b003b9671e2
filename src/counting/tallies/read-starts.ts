import type { ReadLedger } from '../../core/counts.js'
import type { NamedFile } from '../../core/files.js'
import type { TranscriptStarts } from '../../core/probnorm.js'
import type { ReferenceList } from '../../core/references.js'
import { quote } from '../../core/wording.js'
import { listAlignedReferences } from '../../formats/alignments.js'
import { FLAG } from '../../formats/bam/record.js'
import { pastLimit } from '../../formats/limits.js'
import { MOST_TRANSCRIPT_LENGTH, MOST_TRANSCRIPT_POSITIONS } from '../../formats/probnorm/stop-count-table.js'
import type { Fragment, FragmentVisitor } from '../scan/fragment.js'
import { scanSpans, type SpanScan } from '../scan/scanner.js'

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

/** probNORM's counts. Only the transcripts that have reads take memory. */
class ReadStartTally implements FragmentVisitor {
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

/** Counts where records start, and their coverage. It needs no FASTA. */
export async function countReadStarts(
  scan: SpanScan,
): Promise<{ data: ReadStarts; reads: ReadLedger; falseStops: number }> {
  const header = await listAlignedReferences(scan.alignments)
  const tally = new ReadStartTally(header, scan.alignments)
  const reads = await scanSpans(scan, header, tally)
  return { data: tally.finish(), reads, falseStops: tally.falseStops }
}
