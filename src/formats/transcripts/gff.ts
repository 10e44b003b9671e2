// Lines are read here, not by @gmod/gff, which takes no GTF and keeps every feature, with all its attributes, until
// a `###` line that many annotations never have.
import { unescape } from 'node:querystring'
import type { InputErrorCode } from '../../core/error-codes.js'
import type { NamedFile } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import { forEachLine, lineError } from '../text.js'

/** A line of GFF3 or GTF. `start` is 0-based and `end` excluded. They are whole numbers, but may be no range. */
export interface GffFeature {
  line: number
  chromosome: string
  type: string
  start: number
  end: number
  strand: string
  attributes: string
  isGtf: boolean
}

const GTF_ATTRIBUTES = /^\s*[\w.-]+\s+[^\s=]/

/** Returns a function that finds one attribute's values, unescaped, in either dialect. */
export function attributeReader(name: string): (feature: GffFeature) => string[] {
  const inGff3 = new RegExp(`(?:^|;)\\s*${name}=([^;]*)`, 'i')
  const inGtf = new RegExp(`(?:^|;)\\s*${name}\\s+(?:"([^"]*)"|([^\\s;]+))`, 'i')
  return (feature) => {
    if (feature.isGtf) {
      const match = inGtf.exec(feature.attributes)
      const value = match?.[1] ?? match?.[2]
      return value ? [value] : []
    }
    const values = inGff3.exec(feature.attributes)?.[1]?.split(',') ?? []
    return values.map((value) => decode(value.trim())).filter(Boolean)
  }
}

function decode(text: string): string {
  return text.includes('%') ? unescape(text) : text
}

/** A spreadsheet quotes a cell that holds quotes, commas or semicolons. */
function unquote(cell: string): string {
  return /^".*"$/.test(cell) ? cell.slice(1, -1).replaceAll('""', '"') : cell
}

export async function forEachFeature(
  file: NamedFile,
  code: InputErrorCode,
  visit: (feature: GffFeature) => void,
): Promise<void> {
  await forEachLine(file, (text, line) => {
    if (/^(##FASTA|>)/.test(text)) return false
    if (/^\s*("?#|$)|^(track|browser) /.test(text)) return true
    const cells = text.split('\t')
    if (cells.length < 8) {
      throw lineError(code, file, line, `there are ${cells.length} columns, not 9. Separate them with tabs.`)
    }
    const [start, end] = [Number(cells[3]), Number(cells[4])]
    if (!Number.isInteger(start) || !Number.isInteger(end)) {
      const problem = `${quote(cells[3]!)} to ${quote(cells[4]!)} is not a range. Give a 1-based start, and an end that is not before it.`
      throw lineError(code, file, line, problem)
    }
    const attributes = unquote(cells[8]?.trim() ?? '')
    visit({
      line,
      chromosome: decode(cells[0]!.trim()),
      type: cells[2]!.trim(),
      start: start - 1,
      end,
      strand: cells[6]!.trim(),
      attributes,
      isGtf: GTF_ATTRIBUTES.test(attributes),
    })
    return true
  })
}
