import type { Transcript } from '../../core/transcripts.js'
import type { FileOpener, JobFile } from '../../engine/task.js'
import { readTranscriptTitles } from '../../formats/transcripts/transcript-fasta.js'

/** The transcript that each reference is, if a format needs that and the references came from an annotation. */
export async function transcriptsFor(
  context: FileOpener,
  reference: JobFile,
  formats: readonly string[],
): Promise<Transcript[] | null> {
  if (!reference.listsExons || !formats.includes('bedgraph')) return null
  return readTranscriptTitles(await context.open(reference))
}
