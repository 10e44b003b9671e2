// Formats in which a value's place is its position: one value to a line, and icSHAPE's one RNA to a line.
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import type { Sequences } from '../../core/references.js'
import { formatCount, quote } from '../../core/wording.js'
import { checkReadable, forEachLine, lineError } from '../text.js'
import {
  nameOfOnlyRna,
  newReactivityRow,
  parseReactivity,
  type ReactivityReading,
  type ReactivitySource,
  VALUE,
  wordsOf,
} from './source.js'

const LIST_HEADER = /^"?(reactivit(y|ies)|shape|dms)"?$/i
const VALUE_TEXT = /^([-+−]?(\d+[.,]?\d*|\.\d+)(e[-+]?\d+)?|NULL|None|-?NaN|NA)$/i
/** icSHAPE's name, length and RPKM. */
const LEADING_WORDS = 3

const withoutQuotes = (line: string): string => line.trim().replace(/^"(.*)"$/, '$1')

/** `lines` are a file's first, without blank lines and comments. */
export function isValueList(lines: readonly string[]): boolean {
  const values = lines.slice(LIST_HEADER.test(lines[0]?.trim() ?? '') ? 1 : 0).map(withoutQuotes)
  if (values.length === 0 || !values.every((value) => value === '' || VALUE_TEXT.test(value))) return false
  // "1,5" could be a position and its value, but no table has position 0 twice.
  const withCommas = values.filter((value) => value.includes(','))
  return withCommas.length === 0 || withCommas.filter((value) => value.startsWith('0,')).length > 1
}

export function isIcshapeOut([first = '']: readonly string[]): boolean {
  const words = wordsOf(first)
  const values = words.slice(LEADING_WORDS)
  // With one value, the line could be a bedGraph's.
  return (
    values.length > 1 && Number(words[1]) === values.length && values.every((value) => VALUE_TEXT.test(value))
  )
}

/** With fewer values than bases, nothing says which positions they are for. */
function checkLength(file: NamedFile, name: string, values: number, length: number | undefined): void {
  if (length === undefined || length === values) return
  throw new InputError('REFERENCE_LENGTH_MISMATCH', {
    message:
      `${quote(file.name)} has ${formatCount(values)} values, but ${quote(name)} has ${formatCount(length)} bases in the ` +
      'FASTA. Give one value for each base, with -999 where there is none, or put its position before each value.',
    details: { file: file.name, reference: name },
  })
}

function lengthsByName(sequences: Sequences | undefined): Map<string, number> {
  return new Map(sequences?.names.map((name, i) => [name, sequences.lengths[i]!]))
}

/** One value to a line, from position 1 on. */
export function openValueList(file: NamedFile, reading: ReactivityReading): ReactivitySource {
  const row = { ...newReactivityRow(), name: nameOfOnlyRna(file, reading), strand: reading.strand ?? '+' }
  const column = VALUE[reading.signal ?? 'mutation'].reactivity
  const scan: ReactivitySource['scan'] = async (visit, options) => {
    let blankLine = 0
    row.position = 0
    await forEachLine(
      file,
      (line, lineNumber) => {
        const text = line.trim()
        if (text === '' && row.position > 0) blankLine ||= lineNumber
        if (text === '' || text.startsWith('#') || (row.position === 0 && LIST_HEADER.test(text))) return
        if (blankLine > 0) {
          const problem = 'an empty line may or may not stand for a position. Write -999 there, or remove it.'
          throw lineError('TABLE_INVALID', file, blankLine, problem)
        }
        row.position++
        row.line = lineNumber
        row.values[column] = parseReactivity(withoutQuotes(text), file, lineNumber)
        visit(row)
      },
      options,
    )
    checkLength(file, row.name, row.position, lengthsByName(reading.sequences).get(row.name))
  }
  return { others: [], states: { name: false, strand: false, signal: false }, scan }
}

/** The last output of icSHAPE and icSHAPE-pipe. It measures stops unless told otherwise, as for icSHAPE-MaP. */
export function openIcshapeOut(file: NamedFile, reading: ReactivityReading): ReactivitySource {
  const row = { ...newReactivityRow(), strand: reading.strand ?? '+' }
  const column = VALUE[reading.signal ?? 'stop'].reactivity
  const lengths = lengthsByName(reading.sequences)
  const scan: ReactivitySource['scan'] = (visit, options) =>
    forEachLine(
      file,
      (text, line) => {
        if (/^\s*(#|$)/.test(text)) return
        const words = wordsOf(text)
        const values = words.slice(LEADING_WORDS)
        if (Number(words[1]) !== values.length) {
          const problem = `the length is ${quote(words[1] ?? '')} but ${formatCount(values.length)} values follow. Give the name, the length, the RPKM and a value or NULL for each base.`
          throw lineError('TABLE_INVALID', file, line, problem)
        }
        row.name = checkReadable(words[0]!, file, line)
        row.line = line
        checkLength(file, row.name, values.length, lengths.get(row.name))
        for (const [index, value] of values.entries()) {
          row.position = index + 1
          row.values[column] = parseReactivity(value, file, line)
          visit(row)
        }
      },
      options,
    )
  return { others: [], states: { name: true, strand: false, signal: false }, usualSignal: 'stop', scan }
}
