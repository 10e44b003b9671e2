// Which way a library's reads run on the annotation, from a sample. It must be known before reads are assigned.
import { InputError } from '../../core/errors.js'
import type { Transcript } from '../../core/transcripts.js'
import { MalformedRecord, recordSize, tagsOffset } from '../../formats/bam/record.js'
import type { WindowedSource } from '../../formats/record-windows.js'
import type { SenseCounts } from './findings.js'
import { GenomeRead } from './genome-read.js'
import { TranscriptFinder } from './transcript-finder.js'

const WINDOWS = 512
/** About 50,000 short reads of a BAM file. */
const SAMPLED_BYTES = 4 << 20
/** Of a file that cannot be entered at any byte, about this many records are read before it is thinned. */
const RECORDS_READ_WHOLE = 50_000
/** No gene counts for more reads than this, since one abundant RNA may lie opposite an annotated exon. */
const MOST_READS_PER_GENE = 200

async function* sampledRecords(source: WindowedSource, records: () => number): AsyncGenerator<Uint8Array> {
  const { seekable } = source
  if (seekable && seekable.storedBytes > 2 * SAMPLED_BYTES) {
    for (const { bytes } of seekable.windows(WINDOWS, SAMPLED_BYTES / seekable.storedBytes)) yield bytes
    return
  }
  const share = (): number => Math.min(1, (RECORDS_READ_WHOLE / Math.max(1, records())) ** 2)
  for await (const { bytes } of source.batches(share)) yield bytes
}

class SenseVotes {
  records = 0
  /** By the first transcript under the read. */
  readonly byGene = new Map<number, SenseCounts>()
  private readonly read = new GenomeRead()

  constructor(
    private readonly transcripts: readonly Transcript[],
    private readonly finder: TranscriptFinder,
  ) {}

  addRecords(bytes: Uint8Array): void {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    for (let at = 0; at < bytes.length; at += recordSize(view, at)) {
      this.records++
      if (tagsOffset(view, at) <= at + recordSize(view, at)) this.add(this.read.decode(view, at))
    }
  }

  private add(read: GenomeRead): void {
    const { finder, transcripts } = this
    if (!read.isPrimary) return
    finder.find(read, null)
    if (finder.size === 0) return
    const gene = finder.found[0]!
    const { strand } = transcripts[gene]!
    for (let i = 1; i < finder.size; i++) if (transcripts[finder.found[i]!]!.strand !== strand) return
    if (!this.byGene.has(gene)) this.byGene.set(gene, { forward: 0, reverse: 0 })
    this.byGene.get(gene)![read.isFirstReverse === (strand === '-') ? 'forward' : 'reverse']++
  }
}

/** Counts the reads that lie on exons of one strand only. Bad input ends the sample, and the rewriting reports it. */
export async function sampleSenses(
  source: WindowedSource,
  transcripts: readonly Transcript[],
): Promise<SenseCounts> {
  const votes = new SenseVotes(transcripts, new TranscriptFinder(transcripts, source.references))
  try {
    for await (const bytes of sampledRecords(source, () => votes.records)) votes.addRecords(bytes)
  } catch (error) {
    if (!(error instanceof InputError || error instanceof MalformedRecord)) throw error
  }
  const senses = { forward: 0, reverse: 0 }
  for (const { forward, reverse } of votes.byGene.values()) {
    const weight = Math.min(1, MOST_READS_PER_GENE / (forward + reverse))
    senses.forward += weight * forward
    senses.reverse += weight * reverse
  }
  return senses
}
