import { InputError, type Warning } from '../../core/errors.js'
import { indexByName, type ReferenceList, suggestReference } from '../../core/references.js'
import { formatCount, listSome, quote } from '../../core/wording.js'

/** The transcripts that one file lists. */
export interface FileTranscripts {
  file: string
  references: ReferenceList
}

/** A warning about the transcripts that were asked for and are not in the file. Throws if none of them is. */
export function unknownTranscripts(
  wanted: readonly string[] | null,
  { file, references: { names } }: FileTranscripts,
): Warning[] {
  if (!wanted) return []
  const known = new Set(names)
  const unknown = wanted.filter((name) => !known.has(name))
  if (unknown.length === 0) return []
  const message =
    `${quote(file)} has no transcript ${listSome(unknown.map(quote))}.` +
    (suggestReference(unknown[0]!, names) || ` It has ${listSome(names.map(quote))}.`)
  if (unknown.length < wanted.length) return [{ code: 'TRANSCRIPTS_UNKNOWN', message }]
  throw new InputError('REFERENCE_NOT_FOUND', { message, details: { field: 'transcripts', file } })
}

function requireWithin(
  one: FileTranscripts,
  other: FileTranscripts,
  isSelected: (name: string) => boolean,
): void {
  const indices = indexByName(other.references)
  for (const [reference, name] of one.references.names.entries()) {
    const length = one.references.lengths[reference]!
    const otherLength = other.references.lengths[indices.get(name) ?? -1]
    if (!isSelected(name) || length === otherLength) continue
    const there = otherLength === undefined ? 'is not' : `has ${formatCount(otherLength)}`
    throw new InputError(otherLength === undefined ? 'REFERENCE_NOT_FOUND' : 'REFERENCE_LENGTH_MISMATCH', {
      message:
        `${quote(name)} has ${formatCount(length)} bases in ${quote(one.file)} but ${there} in ${quote(other.file)}. ` +
        'Align both samples to the same FASTA, or choose the ones they share with "transcripts".',
      details: { reference: name, files: [one.file, other.file] },
    })
  }
}

/** The two files must list the same names and lengths among the selected transcripts, in any order. */
export function requireSameTranscripts(
  one: FileTranscripts,
  other: FileTranscripts,
  isSelected: (name: string) => boolean,
): void {
  requireWithin(one, other, isSelected)
  requireWithin(other, one, isSelected)
}
