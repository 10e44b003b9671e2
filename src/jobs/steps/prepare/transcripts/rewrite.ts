import { transcriptChecks } from '../../../../analysis/transcripts/checks.js'
import { InputError } from '../../../../core/errors.js'
import type { InputFile } from '../../../../core/files.js'
import type { ReferenceList } from '../../../../core/references.js'
import { transcriptList } from '../../../../core/transcripts.js'
import { formatCount, quote } from '../../../../core/wording.js'
import type { Library } from '../../../../counting/options.js'
import { ledgerOf, type RewriteFindings } from '../../../../counting/transcripts/findings.js'
import { rewriteFile } from '../../../../counting/transcripts/rewrite-file.js'
import { isTaskRef, type JobFile, type TaskContext, type TaskRef } from '../../../../engine/task.js'
import { QUICK_LEVEL } from '../../../../formats/bam-writer/bgzf.js'
import { type BamWriter, withBamWriter } from '../../../../formats/bam-writer/write-bam.js'
import type { ShardRange } from '../../../../formats/record-batch.js'
import { unalignedWarnings } from '../../../../formats/transcripts/load-annotation.js'
import { withFasta, withOptionalFasta } from '../../../inputs/fasta.js'
import { checkHeader } from './check.js'
import type { FoundLibrary } from './library.js'
import type { SplicedTranscripts } from './splice.js'

export interface RewriteArgs {
  alignments: JobFile
  reference: JobFile
  spliced: TaskRef<SplicedTranscripts>
  library: Library | TaskRef<FoundLibrary>
  tag: string | null
}

export interface Rewritten {
  bam: JobFile
  findings: RewriteFindings
}

/** A rewriting's arguments, loaded and checked. */
export interface OpenRewrite {
  alignments: InputFile
  header: ReferenceList
  /** Only CRAM needs it. */
  genome: JobFile | null
  spliced: SplicedTranscripts
  library: Library
  tag: string | null
}

type Context = TaskContext<unknown>

function remedyFor({ records, dropped }: RewriteFindings): string {
  if (dropped.unmapped === records) return 'Check that the alignment ran.'
  if (dropped.ambiguousStrand > 0)
    return 'Genes of both strands overlap there, so set counting.library if the library is stranded.'
  return 'Make sure that the annotation is of the assembly that the reads were aligned to, and has their genes.'
}

function noneOnTranscripts({ name }: InputFile, findings: RewriteFindings): InputError {
  const reads = ledgerOf(findings)
  const causes = Object.entries(reads.dropped).map(([reason, count]) => `${formatCount(count)} as ${reason}`)
  const problem =
    reads.seen === 0
      ? `${quote(name)} has no record to count.`
      : `All ${formatCount(reads.seen)} records of ${quote(name)} were dropped, since none lies on a transcript: ${causes.join(', ')}.`
  return new InputError('NO_USABLE_READS', {
    message: `${problem} ${remedyFor(findings)}`,
    details: { file: name, reads },
  })
}

export async function openRewrite(args: RewriteArgs, context: Context): Promise<OpenRewrite> {
  const spliced = await context.load(args.spliced)
  const library = isTaskRef(args.library) ? (await context.load(args.library)).library : args.library
  const alignments = await context.open(args.alignments)
  return {
    alignments,
    header: await checkHeader(alignments, args.reference, spliced),
    genome: alignments.format === 'cram' ? args.reference : null,
    spliced,
    library: library ?? 'unstranded',
    tag: args.tag,
  }
}

/** Rewrites the file, or its shard at `range`, to `out`. */
export function rewriteTo(
  rewrite: OpenRewrite,
  context: Context,
  { out, range, loneMates }: { out: BamWriter; range?: ShardRange; loneMates?: BamWriter },
): Promise<RewriteFindings> {
  const { alignments, spliced, library, tag } = rewrite
  const onProgress = (fraction: number): void => context.onProgress({ fraction })
  return withOptionalFasta(context, rewrite.genome, (genome) =>
    withFasta(context, spliced.fasta, (sequences) => {
      const input = { alignments, genome, range, scratchDir: context.scratchDir, onProgress }
      return rewriteFile(input, { transcripts: spliced.transcripts, sequences, library, tag }, out, loneMates)
    }),
  )
}

/** Keeps the BAM file that `fill` writes, and checks what became of the reads. */
export async function keepRewritten(
  { alignments, header, spliced: { transcripts }, library }: OpenRewrite,
  context: Context,
  fill: (out: BamWriter) => Promise<RewriteFindings>,
): Promise<Rewritten> {
  const path = context.filePath('transcripts.bam')
  const written = { references: transcriptList(transcripts), sortOrder: 'unsorted' as const }
  const findings = await withBamWriter(path, { header: written, level: QUICK_LEVEL }, fill)
  if (ledgerOf(findings).used === 0) throw noneOnTranscripts(alignments, findings)
  for (const warning of unalignedWarnings(transcripts, header)) context.warn(warning)
  context.addChecks(transcriptChecks(findings, library))
  return { bam: await context.keepFile(path, { name: 'transcripts.bam', format: 'bam' }), findings }
}

export function rewriteWhole(rewrite: OpenRewrite, context: Context): Promise<Rewritten> {
  return keepRewritten(rewrite, context, (out) => rewriteTo(rewrite, context, { out }))
}
