// The RNA Mapping Database's format, as RDATKit reads it. Each numbered lane is one profile.
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import { isLetter, lettersConflict } from '../positions/place.js'
import { checkReadable, detached, forEachLine, lineError } from '../text.js'
import {
  nameOfOnlyRna,
  newReactivityRow,
  parseReactivity,
  type ReactivityReading,
  type ReactivitySource,
  VALUE,
  wordsOf,
} from './source.js'

/** Version 0.4 renamed these. Before 0.3 a space, and no colon, came before the lane's number. */
const LANE_LINE =
  /^(REACTIVITY_ERROR|DATA_ERROR|ANNOTATION_DATA|DATA_ANNOTATION|REACTIVITY|DATA|SEQUENCE(?=:))[:\s]\s*(\d+)\s(.*)/s
const OLD_KEYS: Record<string, string> = {
  DATA: 'REACTIVITY',
  DATA_ERROR: 'REACTIVITY_ERROR',
  DATA_ANNOTATION: 'ANNOTATION_DATA',
}
const FILE_LINE = /^(NAME|SEQUENCE|OFFSET|SEQPOS)\s(.*)/s
const MOST_LANES_NAMED = 5

interface Entry {
  text: string
  line: number
}

interface Rdat {
  /** By key: the lines of the whole file, and those of the chosen lane. */
  entries: Map<string, Entry>
  lane: string | undefined
  lanes: number
  firstLanes: string[]
}

/** `lines` are a file's first, without blank lines and comments. */
export function isRdat([first = '', second = '']: readonly string[]): boolean {
  return (
    /^\s*RDAT_VERSION\s/.test(first) || (/^\s*VERSION\s+0\./.test(first) && /^(NAME|COMMENT)\s/.test(second))
  )
}

async function readEntries(file: NamedFile, wanted: string | undefined): Promise<Rdat> {
  const rdat: Rdat = { entries: new Map(), lane: wanted, lanes: 0, firstLanes: [] }
  await forEachLine(file, (untrimmed, line) => {
    const keep = (key: string, text: string): void => {
      if (rdat.entries.has(key))
        throw lineError('TABLE_INVALID', file, line, `${key} is given twice. Keep one construct in the file.`)
      rdat.entries.set(key, { text: detached(text.trim()), line })
    }
    const [, fileKey, fileText] = FILE_LINE.exec(untrimmed.trimStart()) ?? []
    if (fileKey) return keep(fileKey, fileText!)
    const [, written, lane, text] = LANE_LINE.exec(untrimmed.trimStart()) ?? []
    if (!written) return
    const key = OLD_KEYS[written] ?? written
    if (key === 'REACTIVITY' && ++rdat.lanes <= MOST_LANES_NAMED) rdat.firstLanes.push(detached(lane!))
    rdat.lane ??= detached(lane!)
    if (lane === rdat.lane) keep(key === 'SEQUENCE' ? 'LANE_SEQUENCE' : key, text!)
  })
  return rdat
}

function missing(file: NamedFile, what: string, remedy: string): InputError {
  return new InputError('COLUMN_MISSING', {
    message: `${quote(file.name)} has no ${what}. ${remedy}`,
    details: { file: file.name },
  })
}

/** The lanes of a library each have a sequence of their own. */
function ownSequenceOf({ entries }: Rdat): string | undefined {
  return (
    entries.get('LANE_SEQUENCE')?.text ??
    /(?:^|\s)sequence:([A-Za-z]+)/.exec(entries.get('ANNOTATION_DATA')?.text ?? '')?.[1]
  )
}

/** For each value of a lane, its 0-based index in the sequence. SEQPOS is that from 1, plus OFFSET. */
function indicesOf(file: NamedFile, rdat: Rdat, sequence: string, offset: number): number[] {
  const seqpos = rdat.entries.get('SEQPOS')
  if (!seqpos) return Array.from(sequence, (_, index) => index)
  const checksBases = ownSequenceOf(rdat) === undefined
  const indices = wordsOf(seqpos.text).map((word) => {
    const [, base = 'N', number] = /^([A-Za-z])?(-?\d+)$/.exec(word) ?? []
    const index = Number(number) - offset - 1
    const isInside = Number.isInteger(index) && index >= 0 && index < sequence.length
    if (isInside && !(checksBases && lettersConflict(base.charCodeAt(0), sequence.charCodeAt(index))))
      return index
    throw lineError(
      'TABLE_INVALID',
      file,
      seqpos.line,
      `${quote(word)} is not a base of the sequence. Check OFFSET and SEQPOS.`,
    )
  })
  if (new Set(indices).size === indices.length) return indices
  throw lineError('TABLE_INVALID', file, seqpos.line, 'a position is listed twice. List each once.')
}

function alongSequence(
  file: NamedFile,
  entry: Entry | undefined,
  indices: number[],
  length: number,
): Float64Array {
  const values = new Float64Array(length).fill(NaN)
  if (!entry) return values
  const words = wordsOf(entry.text)
  if (words.length !== indices.length) {
    const problem = `there are ${formatCount(words.length)} values for ${formatCount(indices.length)} positions. Give one for each of SEQPOS.`
    throw lineError('TABLE_INVALID', file, entry.line, problem)
  }
  words.forEach((word, i) => (values[indices[i]!] = parseReactivity(word, file, entry.line)))
  return values
}

/** NAME is often a description, so it gives way to a FASTA that lacks it. */
function nameOf(file: NamedFile, { entries }: Rdat, reading: ReactivityReading): string {
  const entry = entries.get('NAME')
  const isUsable =
    entry?.text && reading.name === undefined && (reading.sequences?.names.includes(entry.text) ?? true)
  return isUsable ? checkReadable(entry.text, file, entry.line) : nameOfOnlyRna(file, reading)
}

function warnOfChoices(
  file: NamedFile,
  rdat: Rdat,
  offset: number,
  { warn, sample }: ReactivityReading,
): void {
  if (rdat.lanes > 1 && sample === undefined) {
    const message = `${quote(file.name)} has ${formatCount(rdat.lanes)} lanes, and only lane ${rdat.lane} was read. \`convert\` takes another's number as "sample".`
    warn?.({ code: 'LANES_SKIPPED', message })
  }
  if (offset !== 0) {
    const message = `Positions count from the first base of the sequence, which ${quote(file.name)} numbers ${offset + 1}.`
    warn?.({ code: 'POSITIONS_RENUMBERED', message })
  }
}

/** One lane: `reading.sample`, or else the first. */
export function openRdat(file: NamedFile, reading: ReactivityReading): ReactivitySource {
  const scan: ReactivitySource['scan'] = async (visit) => {
    const rdat = await readEntries(file, reading.sample)
    const lane = rdat.entries.get('REACTIVITY')
    if (!lane && rdat.lanes === 0) throw missing(file, 'REACTIVITY line', 'Send the whole file.')
    if (!lane)
      throw missing(file, `lane ${quote(rdat.lane!)}`, `Its lanes start ${listSome(rdat.firstLanes)}.`)
    const sequence = (ownSequenceOf(rdat) ?? rdat.entries.get('SEQUENCE')?.text ?? '').replace(/\s/g, '')
    if (sequence === '' || !Buffer.from(sequence).every(isLetter))
      throw missing(file, 'SEQUENCE of bases', 'Add that line.')
    const offset = Number(rdat.entries.get('OFFSET')?.text ?? 0)
    const indices = indicesOf(file, rdat, sequence, offset)
    const reactivity = alongSequence(file, lane, indices, sequence.length)
    const error = alongSequence(file, rdat.entries.get('REACTIVITY_ERROR'), indices, sequence.length)
    warnOfChoices(file, rdat, offset, reading)
    const row = {
      ...newReactivityRow(),
      name: nameOf(file, rdat, reading),
      strand: reading.strand ?? '+',
      line: lane.line,
    }
    const columns = VALUE[reading.signal ?? 'mutation']
    reactivity.forEach((value, index) => {
      row.position = index + 1
      row.letter = sequence.charCodeAt(index)
      row.values[columns.reactivity] = value
      row.values[columns.error] = Number.isNaN(value) || error[index]! < 0 ? NaN : error[index]!
      visit(row)
    })
  }
  return { others: [], states: { name: false, strand: false, signal: false }, scan }
}
