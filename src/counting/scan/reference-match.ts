import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { indexByName, nearMatcher, type ReferenceList } from '../../core/references.js'
import { formatCount, listSome, quote } from '../../core/wording.js'

export interface MatchedFiles {
  alignments: Pick<NamedFile, 'name'>
  reference: Pick<NamedFile, 'name'>
}

const REMEDY = 'Send the FASTA that these reads were aligned to.'
const MOST_LISTED = 100

function nearMisses(missing: readonly string[], fasta: ReferenceList): string {
  const nearest = nearMatcher(fasta.names)
  const pairs = missing.slice(0, 10_000).flatMap((name) => {
    const near = nearest(name)
    return near === undefined ? [] : [`${quote(name)} with ${quote(near)}`]
  })
  return pairs.length > 0
    ? ` These nearly match: ${listSome(pairs)}; rename the FASTA's records if they are the same.`
    : ''
}

/** A header usually has the FASTA's order, and then no name needs looking up. */
function indicesIn(fasta: ReferenceList, names: readonly string[]): Int32Array {
  let indices: Map<string, number> | undefined
  return new Int32Array(names.length).map((_, i) =>
    names[i] === fasta.names[i] ? i : ((indices ??= indexByName(fasta)).get(names[i]!) ?? -1),
  )
}

/** For each reference of the header, its index in the FASTA, or -1. Refuses a FASTA that cannot be the right one. */
export function matchReferences(
  header: ReferenceList,
  fasta: ReferenceList,
  files: MatchedFiles,
): Int32Array {
  const matched = indicesIn(fasta, header.names)
  const [file, reference] = [files.alignments.name, files.reference.name]
  if (header.names.length === 0) {
    throw new InputError('READS_NOT_ALIGNED', {
      message: `The header of ${quote(file)} lists no reference, so its reads are not aligned. Align them, and keep the header (\`samtools view -h\`).`,
      details: { file },
    })
  }
  if (matched.every((index) => index < 0)) {
    const some = ({ names }: ReferenceList): string => listSome(names.map(quote))
    throw new InputError('REFERENCE_NAMES_MISMATCH', {
      message:
        `${quote(reference)} shares no name with ${quote(file)}: it has ${some(fasta)}, and the header has ` +
        `${some(header)}.${nearMisses(header.names, fasta)} ${REMEDY}`,
      details: {
        file,
        reference,
        fastaNames: fasta.names.slice(0, MOST_LISTED),
        headerNames: header.names.slice(0, MOST_LISTED),
      },
    })
  }
  const differences: { name: string; fastaLength: number; headerLength: number }[] = []
  header.lengths.forEach((headerLength, i) => {
    const fastaLength = fasta.lengths[matched[i]!] ?? headerLength
    if (fastaLength !== headerLength) differences.push({ name: header.names[i]!, fastaLength, headerLength })
  })
  if (differences.length === 0) return matched
  const described = differences.map(
    ({ name, fastaLength, headerLength }) =>
      `${quote(name)} has ${formatCount(fastaLength)} bases in the FASTA but ${formatCount(headerLength)} in the header`,
  )
  throw new InputError('REFERENCE_LENGTH_MISMATCH', {
    message: `${quote(reference)} does not fit ${quote(file)}: ${listSome(described, 10)}. ${REMEDY}`,
    details: { file, reference, differences: differences.slice(0, MOST_LISTED) },
  })
}

export function missingReference(name: string, fasta: ReferenceList, files: MatchedFiles): InputError {
  return new InputError('REFERENCE_NOT_FOUND', {
    message:
      `${quote(files.alignments.name)} has reads on ${quote(name)}, which ${quote(files.reference.name)} lacks.` +
      `${nearMisses([name], fasta)} ${REMEDY} To leave those reads out, list the references you want in counting.regions.`,
    details: { file: files.alignments.name, reference: name },
  })
}
