import type { Structure } from '../../core/structure.js'
import { formatCount } from '../../core/wording.js'
import { basesOf, type Brackets, partnersOf } from './brackets.js'
import { recordName, structureError } from './records.js'

const STRUCTURE_MARK = /[.()[\]{}<>]|\+\+/
const ONLY_STRUCTURE = /^[-+.,:_~()[\]{}<>A-Za-z]+$/
const TRAILING_ENERGY = /[([{] {0,8}[-+]?\d|\s[-+]?\d/

interface Draft extends Brackets {
  /** The record whose sequence this one took. */
  donor?: Draft
  name: string | null
  sequence: string
  firstLine: number
  hasAlternatives?: boolean
}

function marksOf(text: string): string {
  const energyAt = text.search(TRAILING_ENERGY)
  return (energyAt < 0 ? text : text.slice(0, energyAt)).replace(/\s/g, '')
}

function noStructure({ firstLine }: Draft, file: string): Error {
  return structureError(
    file,
    firstLine,
    'this sequence has no structure. Put its dots and brackets below it.',
  )
}

function finish(draft: Draft, file: string): Structure {
  const { name, sequence, brackets, hasAlternatives } = draft
  if (sequence && sequence.length !== brackets.length) {
    const problem =
      `the sequence has ${formatCount(sequence.length)} bases but its structure has ` +
      `${formatCount(brackets.length)} marks. Give one mark for each base.`
    throw structureError(file, draft.lines[0]!.line, problem)
  }
  const partners = partnersOf(draft, file)
  return { name, file, sequence: sequence || 'N'.repeat(brackets.length), partners, hasAlternatives }
}

/** A wrapped structure may go on with a line that looks like a title (`>>..`) or a sequence (`AAAA`). */
function continuesStructure({ sequence, brackets }: Draft, marks: string): boolean {
  if (!brackets || !ONLY_STRUCTURE.test(marks)) return false
  return sequence ? brackets.length + marks.length <= sequence.length : !/[a-z]/i.test(marks)
}

/** Folding programs list further structures of a sequence, and remarks, below the first. */
function isAlternative({ sequence, brackets }: Draft, marks: string): boolean {
  if (!brackets || brackets.length !== sequence.length) return false
  return (marks.length === sequence.length && STRUCTURE_MARK.test(marks)) || marks.startsWith('frequencyof')
}

/**
 * Dot-bracket and `.dp` text: any number of records, each a title, sequence lines and structure lines. A record
 * without a sequence has the last one above it, if that is as long as its structure.
 */
export function parseDotBracket(lines: readonly string[], file: string): Structure[] {
  const structures: Structure[] = []
  const blank = (name: string | null): Draft => ({
    name,
    sequence: '',
    brackets: '',
    lines: [],
    firstLine: 0,
  })
  let draft = blank(null)
  /** The last record that has a sequence of its own. */
  let donor = blank(null)
  /** A sequence with no structure, which is a fault unless the next record takes it. */
  let bare: Draft | undefined
  const startRecord = (name: string | null): void => {
    if (bare && draft.firstLine > 0) throw noStructure(bare, file)
    if (draft.sequence && draft.donor === undefined) donor = draft
    if (draft.brackets)
      structures.push({
        ...finish(draft, file),
        ...(draft.donor?.brackets && { sequenceFrom: draft.donor.name }),
      })
    else if (draft.sequence) bare = draft
    draft = blank(name)
  }
  for (const [index, untrimmed] of lines.entries()) {
    const text = untrimmed.trim()
    if (!text || text.startsWith('#') || text.startsWith(';')) continue
    const marks = marksOf(text)
    const continues = continuesStructure(draft, marks)
    if (!continues && text.startsWith('>')) {
      // Further title lines before a record's data are comments.
      if (draft.firstLine > 0 || draft.name === null) startRecord(recordName(text.slice(1)))
      continue
    }
    if (isAlternative(draft, marks)) {
      draft.hasAlternatives ||= marks.length === draft.brackets.length && marks !== draft.brackets
      continue
    }
    if (continues || STRUCTURE_MARK.test(marks)) {
      draft.lines.push({ line: index + 1, offset: draft.brackets.length })
      draft.brackets += marks
      if (!draft.sequence && draft.brackets.length === donor.sequence.length) {
        draft.sequence = donor.sequence
        draft.donor = donor
        bare = undefined
      }
    } else {
      if (draft.brackets) startRecord(null)
      draft.sequence += basesOf(marks, file, index + 1)
    }
    draft.firstLine ||= index + 1
  }
  startRecord(null)
  if (bare) throw noStructure(bare, file)
  return structures
}
