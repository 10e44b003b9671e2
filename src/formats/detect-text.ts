import type { FileFormat } from '../core/files.js'

const MOST_LINES = 200

const SAM_HEADER = /^@(HD|SQ|RG|PG)\t[A-Za-z][A-Za-z0-9]:|^@CO\t/
const SAM_RECORD =
  /^[^\t]+\t(\+?\d+|0x[\da-fA-F]+)\t[^\t]+\t\+?\d+\t\+?\d+\t(\*|(\d+[MIDNSHP=X])+)\t[^\t]+\t\+?\d+\t[-+]?\d+\t[A-Za-z=.*]+(\t|$)/
const GFF_RECORD = /^[^\t]+\t[^\t]*\t[^\t]+\t\d+\t\d+\t[^\t]+\t[-+.?]\t[012.](\t|$)/
const CT_FIRST_ROW = /^1[\s,;]+"?[A-Za-z]"?[\s,;]+\d+[\s,;]+\d+[\s,;]+\d+[\s,;]+\d+[\s,;]*$/
/** Dots and brackets, perhaps with pseudoknot letters, a G-quadruplex and an energy. */
const STRUCTURE = /^[.()[\]{}<>A-Za-z+~]+(\s+(\(\s*)?[-+−]?[\d.,]+\s*\)?)?$/

function markupFormat(text: string): FileFormat | undefined {
  if (!/^<[?!A-Za-z]/.test(text)) return undefined
  const root = /<([A-Za-z][\w:.-]*)/.exec(text.replace(/<!--[^]*?(-->|$)/g, ''))?.[1]?.toLowerCase()
  if (root === 'html' || /^<!doctype html/i.test(text)) return 'html'
  return root === 'svg' || root?.endsWith(':svg') ? 'svg' : 'xml'
}

function isStructureLine(line: string): boolean {
  if (line.startsWith('>') || !STRUCTURE.test(line)) return false
  const word = line.split(/\s/, 1)[0]!
  return word.replace(/[A-Za-z]/g, '').length > word.length / 3
}

/** The first read may be empty, wrapped, or longer than the head. */
function isFastq(text: string): boolean {
  return /^@.*\n([A-Za-z.]+ *(\n\+|\n[A-Za-z.]+ *(\n|$)|\n?$)|\n\+)/.test(text)
}

function isCt(lines: string[]): boolean {
  const first = lines.slice(0, 10).findIndex((line) => CT_FIRST_ROW.test(line))
  return first > 0 && /^"?\d+\b/.test(lines[first - 1]!)
}

/** Most lines have a delimiter, or have the same number of words. */
function isTable(lines: string[]): boolean {
  const last = lines.slice(-20)
  const wordCounts = last.map((line) => line.split(/ +/).length)
  const width = wordCounts.at(-1)!
  const delimited = last.filter((line) => /[\t,;]/.test(line)).length
  const aligned =
    width > 1 && /\d/.test(last.at(-1)!) ? wordCounts.filter((count) => count === width).length : 0
  return 2 * Math.max(delimited, aligned) >= last.length
}

/** `head` is the start of a file, decoded. Unless `isWhole`, its last line may be cut. */
export function detectTextFormat(head: string, isWhole: boolean): FileFormat {
  const text = head.trimStart()
  // oxlint-disable-next-line no-control-regex -- control characters are what tells binary data from text
  if (text === '' || /[\x00-\x08\x0e-\x19]/.test(text) || text.startsWith('%PDF')) return 'unknown'
  if (SAM_HEADER.test(text) || SAM_RECORD.test(text)) return 'sam'
  if (/^(\{\s*["}]|\[\s*(["\d-]|\{\s*"|\[\s*["\d-]|\]\s*$))/.test(text)) return 'json'
  if (isFastq(text)) return 'fastq'
  if (/^##gff-version/i.test(text)) return 'gff'
  const markup = markupFormat(text)
  if (markup) return markup

  const all = text.split('\n')
  if (!isWhole && all.length > 2) all.pop()
  const content = all.map((line) => line.trim()).filter((line) => !/^(#|;|[,\s]*$)/.test(line))
  const lines = content.slice(0, MOST_LINES)
  if (lines.length === 0) return 'text'
  if (isCt(lines)) return 'ct'
  if (lines.slice(0, 5).some((line) => GFF_RECORD.test(line))) return 'gff'
  const isTitled = lines[0]!.startsWith('>')
  if ((isTitled || !isTable(lines)) && content.some(isStructureLine)) return 'dot-bracket'
  if (isTitled) return 'fasta'
  return isTable(lines) ? 'table' : 'text'
}
