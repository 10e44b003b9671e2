import type { Structure } from '../../core/structure.js'
import { formatCount, quote } from '../../core/wording.js'
import { type Line, parseRows, withPlainSpaces } from './pair-rows.js'
import { recordName, structureError } from './records.js'

const HEADER = /^(\d+)(?:\s(.*))?$/s
const ROW = /^(\d+)\s+([A-Za-z])\s+-?\d+\s+-?\d+\s+(\d+)(?:\s|$)/
const LAYOUT = { pattern: ROW, columns: 'index, base, previous, next, partner, number' }

/** Connectivity tables. Of several structures of one sequence, the first is kept. */
export function parseCt(allLines: readonly string[], file: string): Structure[] {
  const lines = allLines
    .map((text, index): Line => ({ text: withPlainSpaces(text), number: index + 1 }))
    .filter(({ text }) => text !== '')
  const bySequence = new Map<string, Structure>()
  for (let at = 0; at < lines.length;) {
    const { text, number } = lines[at++]!
    const [, count = 0, title = ''] = HEADER.exec(text) ?? []
    const length = Number(count)
    if (length === 0 || ROW.test(text)) {
      const problem = `expected the number of bases and a title but found ${quote(text)}. Check the count that starts each structure.`
      throw structureError(file, number, problem)
    }
    if (at + length > lines.length) {
      const problem = `${formatCount(length)} bases are announced but ${formatCount(lines.length - at)} rows follow. Send the whole file.`
      throw structureError(file, number, problem)
    }
    const parsed = parseRows(lines.slice(at, (at += length)), LAYOUT, file)
    const first = bySequence.get(parsed.sequence)
    if (first) first.hasAlternatives = true
    else bySequence.set(parsed.sequence, { name: recordName(title), file, ...parsed })
  }
  return [...bySequence.values()]
}
