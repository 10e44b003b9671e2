// What the kinds of primer file share: how names and sequences are written.
import type { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import type { Primer } from '../../core/primers.js'
import { formatCount, quote } from '../../core/wording.js'
import { LIMITS, pastLimit } from '../limits.js'
import { lineError } from '../text.js'

export const SHORTEST_PRIMER = 12
/** Room for a sequencing adapter and barcodes before the part that binds. */
const LONGEST_PRIMER = 200

/** As in `x_7_LEFT`, `x_7_LEFT_alt0`, `x_7_RIGHT_1`, `x-fwd`, `x_R2` and `515F`. */
const ROLE_IN_NAME =
  /^(?:(.*)[\s_.-]|(.*\d))?(?:(left|forward|fwd|for|fw|f|l)|right|reverse|rev|rv|r)(?:[\s_.-]?(?:primer|alt[a-z]?)?[_-]?\d*)$/i

/** An order form's end marks, modifications between slashes, and marks of bonds and of locked bases. */
const DECORATIONS = /^\s*5['′’]?\s*-|^\s*5['′’]|-?\s*3['′’]\s*$|\/[^/]*\/|[\s*+-]/g

export function pairInName(name: string): Primer['pair'] {
  const match = ROLE_IN_NAME.exec(name.slice(0, LIMITS.nameLength))
  if (!match) return null
  return { amplicon: (match[1] ?? match[2] ?? '').toLowerCase(), role: match[3] ? 'forward' : 'reverse' }
}

/** The letters of a sequence as people write it. Inosine pairs with any base. */
export function plainLetters(text: string): string {
  const written = text.length > 4 * LONGEST_PRIMER ? text : text.replace(DECORATIONS, '')
  return written.toUpperCase().replaceAll('U', 'T').replaceAll('I', 'N')
}

/** Tells a sequence, even one with a slip in it, from a name or a note. */
export function looksLikeSequence(text: string): boolean {
  const letters = plainLetters(text)
  const share = (others: RegExp): number => letters.replace(others, '').length / letters.length
  return letters.length >= SHORTEST_PRIMER && share(/[^ACGTN]/g) >= 0.6 && share(/[^ACGTRYSWKMBDHVN]/g) >= 0.9
}

export function invalidPrimers(file: NamedFile, line: number, problem: string): InputError {
  return lineError('PRIMERS_INVALID', file, line, problem)
}

/** Checks a primer as the file has it, and adds it to `primers` with its plain letters. */
export function addPrimer(file: NamedFile, primers: Primer[], written: Primer): void {
  const sequence = plainLetters(written.sequence)
  const fault = (problem: string): InputError =>
    invalidPrimers(file, written.line, `${quote(written.name)} ${problem}`)
  if (sequence.length > LONGEST_PRIMER) {
    throw fault(
      `has over ${LONGEST_PRIMER} letters, which no primer has. Is this the reference? Give the primers themselves.`,
    )
  }
  const stray = /[^ACGTRYSWKMBDHVN]/u.exec(sequence)
  if (stray) throw fault(`has the character ${quote(stray[0])}. Write a primer in IUPAC letters, 5' to 3'.`)
  if (sequence.length < SHORTEST_PRIMER) {
    throw fault(
      `has ${formatCount(sequence.length)} letters, and it takes ${SHORTEST_PRIMER} to locate a primer. ` +
        'Give its site in a BED file or, for a random primer, set counting.randomPrimerLength.',
    )
  }
  checkPrimerCount(file, primers.push({ ...written, sequence }))
}

export function checkPrimerCount(file: NamedFile, count: number): void {
  if (count > LIMITS.primers)
    throw pastLimit(file, 'has too many primers', LIMITS.primers, 'primers', 'List a common pair only once.')
}
