import type { InputFile } from '../../../core/files.js'
import { listFasta } from '../../../formats/fasta.js'
import { loadTranscripts, type TranscriptSource } from '../../../formats/modifications/catalogue.js'
import { loadSites } from '../../../formats/modifications/sites.js'

/** Up to this many bytes, the small inputs are read at submission, so that a fault is answered at once. */
const MOST_CHECKED_BYTES = 8e6

export function areSmall(files: readonly (InputFile | null)[]): boolean {
  return files.reduce((bytes, file) => bytes + (file?.size ?? 0), 0) <= MOST_CHECKED_BYTES
}

/** At submission: finds the faults that need no reads, if the files are small enough to read at once. */
export async function checkTranscriptsAndSites(
  source: TranscriptSource,
  siteFiles: InputFile[],
): Promise<void> {
  if (!areSmall([source.reference, source.annotation, ...siteFiles])) return
  const catalogue = await loadTranscripts(source, await listFasta(source.reference))
  for (const file of siteFiles) await loadSites(file, catalogue, () => {})
}
