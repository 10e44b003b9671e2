import type { Warning } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import type { Signal } from '../../core/profile.js'
import type { Strand } from '../../core/references.js'
import { formatCount, quote } from '../../core/wording.js'
import type { ReferenceBook } from '../positions/place.js'

/** How another tool's file is to be read. Each format uses only some of these. */
export interface ReadingOptions {
  /** For rows that state none. */
  strand: Strand
  /** Which of the rows that state a strand are kept. */
  keptStrand: Strand | 'both'
  library: 'forward' | 'reverse' | 'unstranded'
  /** The reference of a file that names none. */
  name?: string
  signal?: Signal
  sample?: string
}

export interface ForeignOptions extends ReadingOptions {
  book: ReferenceBook
  /** A later warning with the same code replaces an earlier one, since a file may be scanned twice. */
  warn: (warning: Warning) => void
}

export function warnOfFilteredRows(
  file: NamedFile,
  rows: number,
  { keptStrand, warn }: ForeignOptions,
): void {
  if (rows === 0) return
  warn({
    code: 'STRAND_FILTERED',
    message: `Only the ${keptStrand} strand of ${quote(file.name)} was kept; rows left out: ${formatCount(rows)}. Set "counting.strand" to "both" to keep them.`,
  })
}
