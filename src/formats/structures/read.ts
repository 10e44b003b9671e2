import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import type { Structure } from '../../core/structure.js'
import { quote } from '../../core/wording.js'
import { pastLimit } from '../limits.js'
import { readText } from '../text.js'
import { PAIR_PROBABILITIES, refuseUnreadText, unreadFormatError } from '../unread-formats.js'
import { isBpseq, parseBpseq } from './bpseq.js'
import { parseCt } from './ct.js'
import { parseDotBracket } from './dot-bracket.js'
import { isStockholm, parseStockholm } from './stockholm.js'

/** Room for any viral genome, and short enough to align in seconds. */
const MOST_STRUCTURE_BASES = 100_000
/** Room for any header. */
const FIRST_LINES = 50

/** Rows of two positions and a fraction, with no header. */
function isPairList(lines: readonly string[]): boolean {
  return lines.length > 1 && lines.slice(1).every((line) => /^\s*\d+\s+\d+\s+(\d*\.\d+|\d+e-\d+)/i.test(line))
}

function parse(text: string, file: NamedFile): Structure[] {
  const lines = text.split('\n')
  if (isStockholm(lines)) return parseStockholm(lines, file.name)
  refuseUnreadText(file, text)
  const firstLines = lines.filter((line) => /^\s*[^\s#;,]/.test(line)).slice(0, FIRST_LINES)
  if (isBpseq(firstLines)) return parseBpseq(lines, file.name)
  if (isPairList(firstLines.slice(0, 3))) throw unreadFormatError(file, PAIR_PROBABILITIES)
  return (/^\s*"?\d/.test(firstLines[0] ?? '') ? parseCt : parseDotBracket)(lines, file.name)
}

/** Every record of a dot-bracket, `.dp`, `.ct`, bpseq or Stockholm file, told apart by content. Never none. */
export async function readStructures(file: NamedFile): Promise<Structure[]> {
  const structures = parse(await readText(file), file)
  if (structures.some(({ sequence }) => sequence.length > MOST_STRUCTURE_BASES)) {
    throw pastLimit(
      file,
      'has a structure that is too long',
      MOST_STRUCTURE_BASES,
      'bases',
      'Split it into domains.',
    )
  }
  if (structures.length > 0) return structures
  throw new InputError('STRUCTURE_INVALID', {
    message: `${quote(file.name)} holds no structure. Give a sequence with its dots and brackets below it, or a .ct file.`,
    details: { file: file.name },
  })
}

export async function readStructureFiles(files: readonly NamedFile[]): Promise<Structure[]> {
  return (await Promise.all(files.map(readStructures))).flat()
}
