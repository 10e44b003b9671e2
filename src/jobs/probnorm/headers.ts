import { InputError, type Warning } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import { indexByName, type ReferenceList, suggestReference } from '../../core/references.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import { listAlignedReferences } from '../../formats/alignments.js'

export interface Header {
  file: string
  references: ReferenceList
}

export function selector(transcripts: readonly string[] | null): (name: string) => boolean {
  const wanted = transcripts && new Set(transcripts)
  return (name) => wanted?.has(name) ?? true
}

/** A warning about the transcripts that were asked for and are not in the file. Throws if none of them is. */
export function unknownTranscripts(
  transcripts: readonly string[] | null,
  names: readonly string[],
  file: string,
): Warning[] {
  const known = new Set(names)
  const unknown = (transcripts ?? []).filter((name) => !known.has(name))
  if (unknown.length === 0) return []
  const message =
    `${quote(file)} has no transcript ${listSome(unknown.map(quote))}.` +
    (suggestReference(unknown[0]!, names) || ` It has ${listSome(names.map(quote))}.`)
  if (unknown.length < transcripts!.length) return [{ code: 'TRANSCRIPTS_UNKNOWN', message }]
  throw new InputError('REFERENCE_NOT_FOUND', { message, details: { field: 'transcripts', file } })
}

function requireWithin(one: Header, other: Header, isSelected: (name: string) => boolean): void {
  const indices = indexByName(other.references)
  for (const [reference, name] of one.references.names.entries()) {
    const [length, otherLength] = [
      one.references.lengths[reference]!,
      other.references.lengths[indices.get(name) ?? -1],
    ]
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

/** The files must list the same names and lengths among the selected transcripts, in any order. */
export function compareHeaders(
  [first, ...others]: readonly Header[],
  transcripts: readonly string[] | null,
): Warning[] {
  const isSelected = selector(transcripts)
  for (const other of others) {
    requireWithin(first!, other, isSelected)
    requireWithin(other, first!, isSelected)
  }
  return unknownTranscripts(transcripts, first!.references.names, first!.file)
}

export async function checkHeaders(
  files: readonly InputFile[],
  transcripts: readonly string[] | null,
): Promise<void> {
  const headerOf = async (file: InputFile): Promise<Header> => ({
    file: file.name,
    references: await listAlignedReferences(file),
  })
  const first = await headerOf(files[0]!)
  for (const file of files.slice(1)) compareHeaders([first, await headerOf(file)], transcripts)
}
