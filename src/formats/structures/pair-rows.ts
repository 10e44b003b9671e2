// What .ct and bpseq files share: a row for each base, which names its partner.
import { type Structure, UNPAIRED } from '../../core/structure.js'
import { quote } from '../../core/wording.js'
import { structureError } from './records.js'

export interface Line {
  text: string
  number: number
}

export interface RowLayout {
  /** Captures the index, the base and the partner. */
  pattern: RegExp
  /** For messages. */
  columns: string
}

/** A table that has been through a spreadsheet has commas or semicolons between its cells. */
export function withPlainSpaces(line: string): string {
  return (/^\s*[#;]/.test(line) ? '' : line.replace(/[,;"]/g, ' ')).trim()
}

export function parseRows(
  rows: readonly Line[],
  { pattern, columns }: RowLayout,
  file: string,
): Pick<Structure, 'sequence' | 'partners'> {
  const partners = new Int32Array(rows.length)
  let sequence = ''
  for (const [i, { text, number }] of rows.entries()) {
    const [, index, base, partner] = pattern.exec(text) ?? []
    if (Number(index) !== i + 1) {
      const expected = `row ${i + 1} (${columns})`
      throw structureError(file, number, `expected ${expected} but found ${quote(text)}. Correct the row.`)
    }
    if (Number(partner) > rows.length || Number(partner) === i + 1) {
      throw structureError(
        file,
        number,
        `base ${i + 1} cannot pair with ${partner}. Give another base, or 0.`,
      )
    }
    sequence += base!.toUpperCase()
    partners[i] = Number(partner) === 0 ? UNPAIRED : Number(partner) - 1
  }
  const lone = partners.findIndex((partner, i) => partner !== UNPAIRED && partners[partner] !== i)
  if (lone >= 0) {
    const problem = `base ${lone + 1} pairs with ${partners[lone]! + 1}, which does not pair with it. Make the two rows agree.`
    throw structureError(file, rows[lone]!.number, problem)
  }
  return { sequence, partners }
}
