import { transcriptChecks } from '../../../../analysis/transcripts/checks.js'
import { InputError } from '../../../../core/errors.js'
import { transcriptList } from '../../../../core/transcripts.js'
import { formatCount, quote } from '../../../../core/wording.js'
import type { Library } from '../../../../counting/options.js'
import { ledgerOf, type RewriteFindings } from '../../../../counting/transcripts/findings.js'
import { rewriteFile } from '../../../../counting/transcripts/rewrite-file.js'
import { isTaskRef, type JobFile, type TaskContext, type TaskRef } from '../../../../engine/task.js'
import { QUICK_LEVEL } from '../../../../formats/bam-writer/bgzf.js'
import { withBamWriter } from '../../../../formats/bam-writer/write-bam.js'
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

function noneOnTranscripts({ name }: JobFile, findings: RewriteFindings): InputError {
  const reads = ledgerOf(findings)
  const causes = Object.entries(reads.dropped).map(([reason, count]) => `${formatCount(count)} as ${reason}`)
  const remedy = reads.dropped.ambiguousStrand
    ? 'Genes of both strands overlap there, so set counting.library if the library is stranded.'
    : 'Make sure that the annotation is of the assembly that the reads were aligned to, and has their genes.'
  return new InputError('NO_USABLE_READS', {
    message: `None of the ${formatCount(reads.seen)} records of ${quote(name)} lies on a transcript. They were dropped: ${causes.join(', ')}. ${remedy}`,
    details: { file: name, reads },
  })
}

export async function rewriteAlignments(
  args: RewriteArgs,
  context: TaskContext<unknown>,
): Promise<Rewritten> {
  const spliced = await context.load(args.spliced)
  const { transcripts } = spliced
  const library = isTaskRef(args.library)
    ? ((await context.load(args.library)).library ?? 'unstranded')
    : args.library
  const alignments = await context.open(args.alignments)
  const header = await checkHeader(alignments, args.reference, spliced)
  for (const warning of unalignedWarnings(transcripts, header)) context.warn(warning)
  const path = context.filePath('transcripts.bam')
  const findings = await withOptionalFasta(
    context,
    alignments.format === 'cram' ? args.reference : null,
    (genome) =>
      withFasta(context, spliced.fasta, (sequences) =>
        withBamWriter(
          path,
          { header: { references: transcriptList(transcripts), sortOrder: 'unsorted' }, level: QUICK_LEVEL },
          (out) =>
            rewriteFile(
              {
                alignments,
                genome,
                scratchDir: context.scratchDir,
                onProgress: (fraction) => context.onProgress({ fraction }),
              },
              { transcripts, sequences, library, tag: args.tag },
              out,
            ),
        ),
      ),
  )
  const { used, seen, dropped } = ledgerOf(findings)
  // The scan has the words for a file without aligned reads.
  if (used === 0 && seen > (dropped.unmapped ?? 0)) throw noneOnTranscripts(args.alignments, findings)
  context.addChecks(transcriptChecks(findings, library))
  return { bam: await context.keepFile(path, { name: 'transcripts.bam', format: 'bam' }), findings }
}
