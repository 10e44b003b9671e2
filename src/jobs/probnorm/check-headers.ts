import { EntrySelection } from '../../analysis/probnorm/selection.js'
import {
  type FileTranscripts,
  requireSameTranscripts,
  unknownTranscripts,
} from '../../analysis/probnorm/transcript-names.js'
import { toIntervals } from '../../core/references.js'
import type { FileOpener, JobFile } from '../../engine/task.js'
import { listAlignedReferences } from '../../formats/alignments.js'
import type { FitOptions } from '../../options/probnorm/schema.js'

/** The files must list the same transcripts, and the options must name transcripts among those. */
export async function checkHeaders(
  context: FileOpener,
  files: readonly JobFile[],
  options: FitOptions,
): Promise<void> {
  const { hasTranscript } = new EntrySelection(options)
  const headerOf = async (file: JobFile): Promise<FileTranscripts> => ({
    file: file.name,
    references: await listAlignedReferences(await context.open(file)),
  })
  const first = await headerOf(files[0]!)
  for (const file of files.slice(1)) requireSameTranscripts(first, await headerOf(file), hasTranscript)
  // This throws if none is known. The task that normalises warns of the others.
  unknownTranscripts(options.transcripts, first)
  toIntervals(options.regions, first.references, 'regions')
  toIntervals(options.mask, first.references, 'mask')
}
