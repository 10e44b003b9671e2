import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import type { ReferenceList } from '../../core/references.js'
import { quote } from '../../core/wording.js'
import { checkHeaderSize, LIMITS } from '../limits.js'
import { checkReadable, detached, forEachLine, lineError } from '../text.js'

/** Gathers the `@SQ` lines of a SAM or CRAM header (SAM specification, section 1.3). */
export class SamHeader {
  readonly references: ReferenceList = { names: [], lengths: [] }
  /** Each reference's MD5, where it has one. */
  readonly checksums: (string | undefined)[] = []
  private readonly seen = new Set<string>()
  private bytes = 0

  constructor(private readonly file: NamedFile) {}

  add(line: string, lineNumber: number): void {
    const { file, references } = this
    checkHeaderSize(file, (this.bytes += line.length + 1), 0)
    if (!line.startsWith('@SQ')) return
    const name = /\tSN:([^\t]+)/.exec(line)?.[1]?.trim()
    const length = Number(/\tLN:\+?(\d+) *(\t|$)/.exec(line)?.[1])
    if (!name || !(length <= LIMITS.referenceBases)) {
      const problem =
        'an @SQ line needs a name (SN:) and a length (LN:), with tabs between them. Make the file anew.'
      throw lineError('ALIGNMENTS_CORRUPT', file, lineNumber, problem)
    }
    const copy = checkReadable(detached(name), file, lineNumber)
    if (this.seen.size === this.seen.add(copy).size) {
      const problem = `the header lists ${quote(name)} twice. Give each FASTA record its own name and align again.`
      throw lineError('DUPLICATE_NAME', file, lineNumber, problem)
    }
    checkHeaderSize(file, this.bytes, references.names.push(copy))
    references.lengths.push(length)
    this.checksums.push(/\tM5:([\da-f]{32})/i.exec(line)?.[1]?.toLowerCase())
  }
}

export async function listSamReferences(file: NamedFile): Promise<ReferenceList> {
  const header = new SamHeader(file)
  await forEachLine(file, (line, lineNumber) => {
    header.add(line, lineNumber)
    return line.startsWith('@') || line.trim() === ''
  })
  if (header.references.names.length > 0) return header.references
  throw new InputError('ALIGNMENTS_CORRUPT', {
    message:
      `${quote(file.name)} has no @SQ header lines, so its references are unknown. Export it with \`samtools view -h\`, ` +
      'or add them with `samtools view -h -T reference.fa`. If the reads are unaligned, align them first.',
    details: { file: file.name },
  })
}
