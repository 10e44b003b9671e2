import { InputError, type Warning } from '../../core/errors.js'
import { indexByName, type ReferenceList, suggestReference } from '../../core/references.js'
import { type Transcript, wholeReferences } from '../../core/transcripts.js'
import { quote } from '../../core/wording.js'
import { annotationWarnings, loadAnnotation } from '../transcripts/load-annotation.js'
import type { TranscriptSource } from '../../jobs/inputs/modifications/inputs.js'

/** The transcripts of a job, in the order of the annotation or the FASTA. */
export interface Catalogue {
  transcripts: Transcript[]
  byName: Map<string, Transcript>
  references: ReferenceList
  /** The FASTA's number for each chromosome. */
  referenceNumbers: Map<string, number>
  warnings: Warning[]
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
): Promise<Pick<Catalogue, 'transcripts' | 'warnings'>> {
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
): Promise<Catalogue> {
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
