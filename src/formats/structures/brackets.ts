// What dot-bracket and Stockholm files share: a line of bases, and a line of marks.
import { IN_QUADRUPLEX, UNPAIRED } from '../../core/structure.js'
import { quote } from '../../core/wording.js'
import { structureError } from './records.js'

const OPENING = '([{<'
const CLOSING = ')]}>'
/** The dot, and the other marks that WUSS notation has for loops. */
const UNPAIRED_MARKS = '.,:_-~'
const NOT_A_BASE = /[^ACGTURYSWKMBDHVNXI]/

export interface Brackets {
  brackets: string
  /** Where each line of brackets starts, for messages. */
  lines: { line: number; offset: number }[]
}

/** ViennaRNA marks the Gs of a quadruplex with `+`, and may mark the last with `~`. */
function isInQuadruplex(brackets: string, index: number): boolean {
  return brackets[index] === '+' || (brackets[index] === '~' && brackets[index - 1] === '+')
}

export function partnersOf({ brackets, lines }: Brackets, file: string): Int32Array {
  const fail = (index: number, problem: string): never => {
    const { line } = lines.findLast(({ offset }) => offset <= index)!
    const mark = `${quote(brackets[index]!)} at position ${index + 1}`
    throw structureError(file, line, `${mark} ${problem}`)
  }
  const partners = new Int32Array(brackets.length).fill(UNPAIRED)
  const open = new Map<string, number[]>()
  for (let i = 0; i < brackets.length; i++) {
    const mark = brackets[i]!
    if (isInQuadruplex(brackets, i)) partners[i] = IN_QUADRUPLEX
    if (mark === '+' || UNPAIRED_MARKS.includes(mark)) continue
    const isLetter = /[a-z]/i.test(mark)
    const kind = isLetter ? mark.toUpperCase() : OPENING[(OPENING + CLOSING).indexOf(mark) % OPENING.length]
    if (!kind) return fail(i, 'is not dot-bracket notation. Use dots, ()[]{}<> and letters such as A…a.')
    const stack = open.get(kind) ?? open.set(kind, []).get(kind)!
    // Programs disagree on which case of a letter opens, so the one that comes first does.
    const opens = isLetter ? stack.length === 0 || brackets[stack[0]!] === mark : mark === kind
    if (opens) {
      stack.push(i)
      continue
    }
    const partner = stack.pop() ?? fail(i, 'closes a pair that was never opened. Balance the brackets.')
    partners[i] = partner
    partners[partner] = i
  }
  for (const [unclosed] of open.values()) {
    if (unclosed !== undefined) fail(unclosed, 'opens a pair that is never closed. Balance the brackets.')
  }
  if (partners.filter((partner) => partner === IN_QUADRUPLEX).length % 4 !== 0) {
    fail(
      brackets.indexOf('+'),
      'marks a G-quadruplex whose four runs are not of one length. Correct the marks.',
    )
  }
  return partners
}

export function basesOf(text: string, file: string, line: number): string {
  const bases = text.replace(/\s/g, '').toUpperCase()
  const odd = NOT_A_BASE.exec(bases)?.[0]
  if (odd === undefined) return bases
  throw structureError(
    file,
    line,
    `${quote(odd)} is not a base. Start a title with ">" and a comment with "#".`,
  )
}
