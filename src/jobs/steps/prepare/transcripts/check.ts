// Faults that show before any read is rewritten.
import { InputError } from '../../../../core/errors.js'
import type { InputFile, NamedFile } from '../../../../core/files.js'
import { type Range, type ReferenceList, toIntervals } from '../../../../core/references.js'
import { type Transcript, transcriptList } from '../../../../core/transcripts.js'
import { listSome, quote } from '../../../../core/wording.js'
import { matchReferences } from '../../../../counting/scan/reference-match.js'
import type { FileOpener, JobFile, TaskContext, TaskRef } from '../../../../engine/task.js'
import { listAlignedReferences } from '../../../../formats/alignments.js'
import { listFasta } from '../../../../formats/fasta.js'
import { loadAnnotation, transcriptAmong } from '../../../../formats/transcripts/load-annotation.js'
import { withReferenceNames } from '../../../../formats/transcripts/transcript-fasta.js'
import { areSmall } from '../../../inputs/modifications/transcripts.js'
import type { AnnotatedGenome, SplicedTranscripts } from './splice.js'

/** The ranges, primers and references that each option names. */
export type NamedRanges = [field: string, ranges: Range[]][]

type Annotated = Pick<SplicedTranscripts, 'transcripts' | 'chromosomes'>

function namesChromosome(field: string, range: Range, transcripts: readonly Transcript[]): InputError {
  const { reference, start = 1, end = Infinity } = range
  const there = transcripts
    .filter(({ chromosome, exons }) => chromosome === reference && exons[0]! < end && exons.at(-1)! >= start)
    .map(({ name }) => quote(name))
  return new InputError('REFERENCE_NOT_FOUND', {
    message:
      `${field} names the chromosome ${quote(reference)}. With an annotation, the references are its transcripts: ` +
      `give a transcript's id, and count positions from its 5' end.${there.length > 0 ? ` There the annotation has ${listSome(there)}.` : ''}`,
    details: { field, reference },
  })
}

function checkRanges(named: NamedRanges, { transcripts, chromosomes }: Annotated): void {
  const references = transcriptList(transcripts)
  const names = new Set(references.names)
  const chromosomeNames = new Set(chromosomes.names)
  for (const [field, ranges] of named) {
    const unknown = ranges.find(({ reference }) => !names.has(reference))
    if (unknown && chromosomeNames.has(unknown.reference)) throw namesChromosome(field, unknown, transcripts)
    toIntervals(ranges, references, field, "Use a transcript's id from the annotation.")
  }
}

export async function checkNamedTranscripts(
  { named, spliced }: { named: NamedRanges; spliced: TaskRef<SplicedTranscripts> },
  context: TaskContext<unknown>,
): Promise<void> {
  checkRanges(named, await context.load(spliced))
}

/** Refuses alignments that are not to this genome. */
export async function checkHeader(
  alignments: InputFile,
  reference: Pick<NamedFile, 'name'>,
  { transcripts, chromosomes }: Annotated,
): Promise<ReferenceList> {
  const header = await listAlignedReferences(alignments)
  const chromosomeNames = new Set(chromosomes.names)
  const transcript = header.names.some((name) => chromosomeNames.has(name))
    ? undefined
    : transcriptAmong(header.names, transcripts)
  if (transcript !== undefined) {
    throw new InputError('REFERENCE_NAMES_MISMATCH', {
      message:
        `${quote(alignments.name)} is aligned to transcripts, such as ${quote(transcript)}, and not to the genome. ` +
        'Leave out "annotation", and give the FASTA of those transcripts as "reference".',
      details: { file: alignments.name, reference: reference.name },
    })
  }
  matchReferences(header, chromosomes, { alignments, reference })
  return header
}

/** The tasks make the same checks, so large files need not be read for them twice. */
export async function checkIfSmall(
  context: FileOpener,
  { reference, annotation }: AnnotatedGenome,
  alignments: readonly JobFile[],
  named: NamedRanges,
): Promise<void> {
  if (!areSmall([reference, annotation])) return
  const chromosomes = await listFasta(await context.open(reference))
  const loaded = await loadAnnotation({ annotation: await context.open(annotation), reference }, chromosomes)
  const annotated = { transcripts: withReferenceNames(loaded.transcripts), chromosomes }
  checkRanges(named, annotated)
  for (const file of alignments) await checkHeader(await context.open(file), reference, annotated)
}
