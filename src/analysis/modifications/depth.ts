// Whether a sample has the reads for a call. Where it has not, no call does not mean no modification.
import { type Check, judged } from '../../core/checks.js'
import type { CountColumn } from '../../core/transcripts.js'
import { formatCount, quote, roughPercent } from '../../core/wording.js'
import type { TranscriptData } from './aggregate.js'
import { PILEUP_COLUMNS } from './data-types.js'
import type { Detector, DetectorScores } from './detector.js'

/** Whatever a detector allows, a share of fewer reads has a 95% interval of over ±30%. */
const FEWEST_READS = 10
/** Most positions of a transcriptome are always shallow, so a sample is judged by where its reads lie. */
const LEAST_DEEP_SHARE = 0.5

/** The treated reads at each position, by the largest measure that the counts have. */
function readsAlong({ treated, sequence }: TranscriptData, columns: readonly CountColumn[]): Float64Array {
  const measures = columns.flatMap((column) =>
    (PILEUP_COLUMNS as readonly string[]).includes(column) ? [] : [treated.total(column)],
  )
  if (PILEUP_COLUMNS.every((column) => columns.includes(column))) measures.push(treated.total('depth'))
  const reads = new Float64Array(sequence.length)
  for (const measure of measures) {
    for (let i = 0; i < reads.length; i++) if (measure[i]! > reads[i]!) reads[i] = measure[i]!
  }
  return reads
}

/** Adds up one sample's depth over its transcripts. */
export class DepthSurvey {
  private deepPositions = 0
  private deepReads = 0
  private reads = 0

  /** `columns` are those that the counts have. */
  constructor(
    private readonly detector: Detector,
    private readonly settings: Record<string, unknown>,
    private readonly columns: readonly CountColumn[],
  ) {}

  add(data: TranscriptData, scores: DetectorScores, masked: Uint8Array): void {
    const { detector, settings } = this
    const reads = readsAlong(data, this.columns)
    const site = { index: 0, base: '', scores, data }
    for (let index = 0; index < reads.length; index++) {
      if (masked[index]) continue
      this.reads += reads[index]!
      if (reads[index]! < FEWEST_READS) continue
      site.index = index
      site.base = data.sequence[index]!
      if (detector.hasDepth?.(site, settings) === false) continue
      this.deepPositions++
      this.deepReads += reads[index]!
    }
  }

  check(sample: string): Check {
    const share = this.reads > 0 ? this.deepReads / this.reads : 0
    return judged(
      {
        name: 'depth',
        verdict: this.deepPositions === 0 ? 'fail' : share < LEAST_DEEP_SHARE ? 'warn' : 'pass',
        value: share,
        threshold: LEAST_DEEP_SHARE,
        message:
          this.deepPositions === 0
            ? `No position of ${quote(sample)} is deep enough for a call.`
            : `In ${quote(sample)}, ${roughPercent(share)} of the data lie at the ${formatCount(this.deepPositions)} positions that are deep enough for a call.`,
        upsets: ['knownSites'],
      },
      'Where there are too few reads, no call does not mean no modification. Sequence more deeply, or add replicates.',
    )
  }
}
