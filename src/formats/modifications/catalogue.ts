import { InputError, type Warning } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import { indexByName, type ReferenceList, suggestReference } from '../../core/references.js'
import { type Catalogue, type Transcript, wholeReferences } from '../../core/transcripts.js'
import { quote } from '../../core/wording.js'
import { annotationWarnings, loadAnnotation } from '../transcripts/load-annotation.js'

/** Where the transcripts come from. Null keeps all. */
export interface TranscriptSource {
  reference: InputFile
  annotation: InputFile | null
  chromosomes: string[] | null
  transcripts: string[] | null
}

function checkChosen(field: string, chosen: string[] | null, known: readonly string[], where: string): void {
  const names = new Set(known)
  const missing = chosen?.find((name) => !names.has(name))
  if (missing === undefined) return
  throw new InputError('REFERENCE_NOT_FOUND', {
    message: `${field} names ${quote(missing)}, which is not among ${where}.${suggestReference(missing, known) || ' Correct the name.'}`,
    details: { field, reference: missing },
  })
}

async function findTranscripts(
  source: TranscriptSource,
  references: ReferenceList,
): Promise<{ transcripts: Transcript[]; warnings: Warning[] }> {
  const { annotation } = source
  if (annotation) {
    const { transcripts, omissions } = await loadAnnotation({ ...source, annotation }, references)
    return { transcripts, warnings: annotationWarnings({ ...source, annotation }, omissions) }
  }
  const choices = [source.chromosomes, source.transcripts].flatMap((chosen) =>
    chosen ? [new Set(chosen)] : [],
  )
  const transcripts = wholeReferences(references).filter(({ name }) =>
    choices.every((chosen) => chosen.has(name)),
  )
  return { transcripts, warnings: [] }
}

export async function loadTranscripts(
  source: TranscriptSource,
  references: ReferenceList,
): Promise<Catalogue & { warnings: Warning[] }> {
  const referenceNumbers = indexByName(references)
  checkChosen('chromosomes', source.chromosomes, references.names, 'the records of the FASTA')
  const { transcripts, warnings } = await findTranscripts(source, references)
  const byName = new Map(transcripts.map((transcript) => [transcript.name, transcript]))
  checkChosen(
    'transcripts',
    source.transcripts,
    [...byName.keys()],
    'the transcripts on the chosen chromosomes',
  )
  if (transcripts.length === 0) {
    throw new InputError('ANNOTATION_INVALID', {
      message: `${quote((source.annotation ?? source.reference).name)} has no transcript on the chosen chromosomes. Choose others.`,
      details: { field: 'chromosomes' },
    })
  }
  return { transcripts, byName, references, referenceNumbers, warnings }
}
