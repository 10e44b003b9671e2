import type { InputErrorCode } from '../../core/error-codes.js'
import { InputError, type Warning } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { indexByName, nearMatcher, type ReferenceList, suggestReference } from '../../core/references.js'
import type { Transcript } from '../../core/transcripts.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import { type Annotation, type AnnotationFile, readAnnotation } from './annotation.js'
import { SKIP_REASONS, type Skipped, type SkipReason } from './drafts.js'

/** For each reason. */
const MOST_NAMED = 20
/** Ensembl and NCBI put this before a transcript's accession in GFF3, but not in their FASTA files. */
const GFF3_ID_PREFIX = /^(transcript:|rna-)/

export interface AnnotationSource {
  annotation: AnnotationFile
  reference: Pick<NamedFile, 'name'>
  /** Only these are wanted. Default: all. */
  chromosomes?: readonly string[] | null
  transcripts?: readonly string[] | null
}

/** As much of a source as messages need. */
export type AnnotationNames = Omit<AnnotationSource, 'annotation'> & { annotation: Pick<NamedFile, 'name'> }

/** What was left out of an annotation. It holds no file's name, so that it can be cached with counts. */
export interface Omissions {
  /** Annotated chromosomes that the FASTA lacks. */
  chromosomes: string[]
  /** A near miss for the first of them, as a sentence. */
  hint: string
  skipped: { reason: SkipReason; count: number; first: Skipped[] }[]
  /** Names that several lines of BED6 share, as a list for a message. Empty if there are none. */
  joined: string
}

export interface LoadedAnnotation extends Pick<Annotation, 'transcripts' | 'genes'> {
  omissions: Omissions
}

function groupByReason(skipped: readonly Skipped[]): Omissions['skipped'] {
  return [...new Set(skipped.map(({ reason }) => reason))].map((reason) => {
    const own = skipped.filter((one) => one.reason === reason)
    return { reason, count: own.length, first: own.slice(0, MOST_NAMED) }
  })
}

function describeSkipped({ reason, count, first }: Omissions['skipped'][number]): string {
  const names = first.map(({ name, line }) => `${quote(name)} (line ${formatCount(line)})`).join(', ')
  const more = count > first.length ? ` and ${formatCount(count - first.length)} more` : ''
  return `Skipped, for ${SKIP_REASONS[reason]}: ${names}${more}.`
}

function describeAbsent(
  { annotation, reference }: AnnotationNames,
  { chromosomes, hint }: Omissions,
): string {
  const names = listSome(chromosomes.map(quote), MOST_NAMED)
  return `${quote(annotation.name)} has transcripts on ${names}, which ${quote(reference.name)} lacks.${hint}`
}

/** Every job that reads an annotation gives these. */
export function annotationWarnings(source: AnnotationNames, omissions: Omissions): Warning[] {
  const warnings = omissions.skipped.map((group) => ({
    code: 'TRANSCRIPTS_SKIPPED',
    message: `Not all of ${quote(source.annotation.name)} could be used. ${describeSkipped(group)}`,
  }))
  if (omissions.joined) {
    warnings.push({
      code: 'TRANSCRIPTS_JOINED',
      message:
        `Lines of ${quote(source.annotation.name)} that share a name were taken for the exons of one transcript: ${omissions.joined}. ` +
        'If they are copies of a gene, give each a name of its own, or the genes between them may lose their reads.',
    })
  }
  if (omissions.chromosomes.length === 0 || source.chromosomes) return warnings
  return [
    { code: 'CHROMOSOMES_SKIPPED', message: `${describeAbsent(source, omissions)} They are left out.` },
    ...warnings,
  ]
}

/** For one alignment file: the transcripts that can have no reads, since its header lacks their chromosomes. */
export function unalignedWarnings(transcripts: readonly Transcript[], header: ReferenceList): Warning[] {
  const aligned = new Set(header.names)
  const absent = [...new Set(transcripts.map(({ chromosome }) => chromosome))].filter(
    (name) => !aligned.has(name),
  )
  if (absent.length === 0) return []
  const message = `The annotation has transcripts on ${listSome(absent.map(quote), MOST_NAMED)}, which the header lacks. They get no reads from this file.`
  return [{ code: 'CHROMOSOMES_SKIPPED', message }]
}

/** The first of some references that is named after one of the transcripts. GENCODE adds more fields after a `|`. */
export function transcriptAmong(
  names: readonly string[],
  transcripts: readonly Transcript[],
): string | undefined {
  const nearest = nearMatcher(transcripts.map(({ name }) => name.replace(GFF3_ID_PREFIX, '')))
  return names.find((name) => nearest(name.split('|')[0]!.replace(GFF3_ID_PREFIX, '')) !== undefined)
}

/** For an annotation that shares no chromosome with the FASTA. */
async function mismatchRemedy(
  { annotation, reference }: AnnotationSource,
  { names }: ReferenceList,
): Promise<string> {
  const all = await readAnnotation(annotation, { chromosome: () => true, transcript: () => true })
  const transcript = transcriptAmong(names, all.transcripts)
  if (transcript === undefined) return 'Use the same chromosome names in both.'
  return `${quote(reference.name)} holds the transcripts themselves, such as ${quote(transcript)}. For reads aligned to those, leave out "annotation".`
}

function refusal(file: AnnotationFile, problem: string): InputError {
  return new InputError('ANNOTATION_INVALID', {
    message: `${quote(file.name)} ${problem}`,
    details: { file: file.name },
  })
}

/**
 * The transcripts that lie on a FASTA's references: how every job reads its annotation. There are none only if none
 * was among those chosen. `mismatchCode` is for an annotation that shares no chromosome with the FASTA.
 */
export async function loadAnnotation(
  source: AnnotationSource,
  references: ReferenceList,
  mismatchCode: InputErrorCode = 'ANNOTATION_INVALID',
): Promise<LoadedAnnotation> {
  const file = source.annotation
  const indices = indexByName(references)
  const chosenChromosomes = source.chromosomes && new Set(source.chromosomes)
  const chosenNames = source.transcripts && new Set(source.transcripts)
  const { transcripts, genes, chromosomes, skipped, joined } = await readAnnotation(file, {
    chromosome: (name) => indices.has(name) && (chosenChromosomes?.has(name) ?? true),
    transcript: (name) => chosenNames?.has(name) ?? true,
    lengthOf: (name) => references.lengths[indices.get(name)!]!,
  })
  const absent = chromosomes.filter((name) => !indices.has(name))
  const hint = absent.length > 0 ? suggestReference(absent[0]!, references.names) : ''
  const omissions = {
    chromosomes: absent,
    hint,
    skipped: groupByReason(skipped),
    joined: listSome(joined.map(quote), MOST_NAMED),
  }
  if (absent.length > 0 && absent.length === chromosomes.length) {
    const message = `${describeAbsent(source, omissions)} ${await mismatchRemedy(source, references)}`
    throw new InputError(mismatchCode, { message, details: { file: file.name } })
  }
  const kept = new Set(transcripts.map(({ name }) => name))
  const refused = chosenNames && groupByReason(skipped.filter(({ name }) => !kept.has(name)))[0]
  if (refused) {
    throw refusal(
      file,
      `cannot give every chosen transcript. ${describeSkipped(refused)} Correct the file, or choose others.`,
    )
  }
  if (transcripts.length === 0 && (skipped.length > 0 || !(chosenChromosomes ?? chosenNames))) {
    const needs =
      'It needs RNA features, exons or CDS lines, or the lines of BED6 or BED12, each with a strand.'
    throw refusal(
      file,
      ['describes no transcript that can be used.', ...omissions.skipped.map(describeSkipped), needs].join(
        ' ',
      ),
    )
  }
  return { transcripts, genes, omissions }
}
