import { withoutExtension } from '../../core/files.js'
import type { Structure } from '../../core/structure.js'
import { quote } from '../../core/wording.js'
import { type Line, parseRows, withPlainSpaces } from './pair-rows.js'
import { structureError } from './records.js'

const ROW = /^(\d+)\s+([A-Za-z])\s+(\d+)$/
/** As the Comparative RNA Web, bpRNA and most converters write a name. */
const TITLE = /^(?:Filename:|#\s*Name:|>)\s*(\S.*)/i

/** Whether the first row has an index, a base and a partner, and no more. */
export function isBpseq(lines: readonly string[]): boolean {
  const first = lines.findIndex((line) => /^1\s+[A-Za-z]\s+\d/.test(withPlainSpaces(line)))
  return first >= 0 && ROW.test(withPlainSpaces(lines[first]!))
}

/** Any number of records, each some lines of free text and then a row for each base. */
export function parseBpseq(lines: readonly string[], file: string): Structure[] {
  const records: { name: string | null; rows: Line[] }[] = []
  let name: string | null = null
  for (const [index, line] of lines.entries()) {
    const text = withPlainSpaces(line)
    const title = TITLE.exec(line.trim())?.[1]
    if (title) name = /\.bpseq$/i.test(title) ? withoutExtension(title) : title
    if (!/^\d+\s+\S\s/.test(`${text} `)) continue
    if (/^1\s/.test(text)) {
      records.push({ name, rows: [] })
      name = null
    }
    const record = records.at(-1)
    if (!record)
      throw structureError(file, index + 1, `expected row 1 but found ${quote(text)}. Correct the row.`)
    record.rows.push({ text, number: index + 1 })
  }
  const layout = { pattern: ROW, columns: 'index, base, partner' }
  return records.map((record) => ({ name: record.name, file, ...parseRows(record.rows, layout, file) }))
}
