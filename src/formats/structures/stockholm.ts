// Stockholm 1.0, as Rfam and Infernal write it. Structures are in WUSS notation.
import { type Structure, UNPAIRED } from '../../core/structure.js'
import { formatCount, quote } from '../../core/wording.js'
import { pastLimit } from '../limits.js'
import { basesOf, type Brackets, partnersOf } from './brackets.js'
import { structureError } from './records.js'

const GAPS = '.-_~'
const MOST_SEQUENCES = 100_000

interface Alignment {
  sequences: Map<string, { letters: string; line: number }>
  /** By the name of their sequence. */
  ownStructures: Map<string, Brackets>
  consensus: Brackets
}

const noBrackets = (): Brackets => ({ brackets: '', lines: [] })
const noAlignment = (): Alignment => ({
  sequences: new Map(),
  ownStructures: new Map(),
  consensus: noBrackets(),
})

export function isStockholm(lines: readonly string[]): boolean {
  return lines.some((line) => /^\s*(# STOCKHOLM|#=GC\s+SS_cons\s)/.test(line))
}

/** A base whose partner is a gap in this sequence is unpaired. */
function withoutGaps(letters: string, columnPartners: Int32Array): { bases: string; partners: Int32Array } {
  const columns = Array.from(columnPartners.keys()).filter((column) => !GAPS.includes(letters[column]!))
  const indices = new Map(columns.map((column, index) => [column, index]))
  return {
    bases: columns.map((column) => letters[column]).join(''),
    partners: Int32Array.from(columns, (column) => indices.get(columnPartners[column]!) ?? UNPAIRED),
  }
}

function structuresOf({ sequences, ownStructures, consensus }: Alignment, file: string): Structure[] {
  const consensusPartners = partnersOf(consensus, file)
  return Array.from(sequences, ([name, { letters, line }]) => {
    const own = ownStructures.get(name)
    const columnPartners = own ? partnersOf(own, file) : consensusPartners
    if (columnPartners.length === 0) {
      throw structureError(
        file,
        line,
        `${quote(name)} has no structure. Add a line "#=GC SS_cons" with its brackets.`,
      )
    }
    if (columnPartners.length !== letters.length) {
      const problem =
        `${quote(name)} has ${formatCount(letters.length)} columns but its structure has ` +
        `${formatCount(columnPartners.length)}. Give one mark for each column.`
      throw structureError(file, line, problem)
    }
    const { bases, partners } = withoutGaps(letters, columnPartners)
    return { name, file, sequence: basesOf(bases, file, line), partners }
  })
}

function extend(structure: Brackets, marks: string[], line: number): void {
  structure.lines.push({ line, offset: structure.brackets.length })
  structure.brackets += marks.join('')
}

/** Each sequence of each alignment, without gaps, with its own `SS` line or else the consensus. Blocks may wrap. */
export function parseStockholm(lines: readonly string[], file: string): Structure[] {
  const alignments = [noAlignment()]
  let count = 0
  for (const [index, text] of lines.entries()) {
    const [first = '', ...words] = text.trim().split(/\s+/)
    const { sequences, ownStructures, consensus } = alignments.at(-1)!
    const line = index + 1
    if (first === '//') {
      if (sequences.size > 0) alignments.push(noAlignment())
    } else if (first === '#=GC' && words[0] === 'SS_cons') {
      extend(consensus, words.slice(1), line)
    } else if (first === '#=GR' && words[1] === 'SS') {
      if (!ownStructures.has(words[0]!)) ownStructures.set(words[0]!, noBrackets())
      extend(ownStructures.get(words[0]!)!, words.slice(2), line)
    } else if (first !== '' && !first.startsWith('#')) {
      if (!sequences.has(first) && ++count > MOST_SEQUENCES) {
        throw pastLimit(
          { name: file },
          'has too many sequences',
          MOST_SEQUENCES,
          'sequences',
          'Keep those that you probed.',
        )
      }
      if (!sequences.has(first)) sequences.set(first, { letters: '', line })
      sequences.get(first)!.letters += words.join('')
    }
  }
  return alignments
    .flatMap((alignment) => structuresOf(alignment, file))
    .filter(({ sequence }) => sequence !== '')
}
