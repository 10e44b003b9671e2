// A job's resolved options hold only those in force, so the methods paragraph has a clause only if its option is there.
import { formatCount } from '../../core/wording.js'

/** Anything but text stands for a clause that is left out. */
export type Clause = string | false | 0 | null | undefined

export function sentences(...clauses: Clause[]): string[] {
  return clauses.flatMap((clause) => clause || [])
}

/** Joins the clauses with commas and a last "and" or "or". */
export function listed(
  clauses: readonly Clause[],
  type: 'conjunction' | 'disjunction' = 'conjunction',
): string {
  return new Intl.ListFormat('en-US', { type }).format(sentences(...clauses))
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`
}

/** The distinct bases among the letters, in upper case and with U for T. */
export function asRna(bases: string): string[] {
  return [...new Set(bases.toUpperCase().replaceAll('T', 'U'))]
}
