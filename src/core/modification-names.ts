export const MOD_NAME_PATTERN = "^[A-Za-z0-9][A-Za-z0-9_.+'-]{0,49}$"

interface Modification {
  /** The unmodified base, unless it can be any. */
  base?: string
  /** Its letter in a modified sequence. */
  code?: string
  aliases?: string[]
}

/** By MODOMICS short name. */
const MODIFICATIONS = new Map<string, Modification>([
  ['I', { base: 'A', code: 'I', aliases: ['inosine'] }],
  ['D', { base: 'U', code: 'D', aliases: ['dihydrouridine'] }],
  ['m7G', { base: 'G', code: '7' }],
  ['m3C', { base: 'C', code: "'" }],
  ['Am', { base: 'A', code: ':' }],
  ['Cm', { base: 'C', code: 'B' }],
  ['Gm', { base: 'G', code: '#' }],
  ['Um', { base: 'U', code: 'J', aliases: ['Tm'] }],
  ['Nm', {}],
  ['Y', { base: 'U', code: 'P', aliases: ['psi', 'Ψ', 'pseudouridine'] }],
  ...['m1A', 'm6A', 'i6A', 't6A', 'm5C', 'ac4C', 'm1G', 'm2G', 'm5U', 'm3U', 's4U'].map(
    (name): [string, Modification] => [name, { base: name.at(-1)! }],
  ),
])

const NAME_BY_SPELLING = new Map(
  [...MODIFICATIONS].flatMap(([name, { aliases = [] }]) =>
    [name, ...aliases].map((spelling) => [spelling.toLowerCase(), name] as const),
  ),
)

/** The short name of a modification that is known here under any spelling. */
export function knownModification(spelling: string): string | undefined {
  return NAME_BY_SPELLING.get(spelling.toLowerCase())
}

export function standardName(spelling: string): string {
  return knownModification(spelling) ?? spelling
}

export function unmodifiedBase(mod: string): string | undefined {
  return MODIFICATIONS.get(mod)?.base
}

/** The sequence with each site's one-letter code. A modification that has none puts its base in lower case. */
export function modifiedSequence(sequence: string, sites: readonly { index: number; mod: string }[]): string {
  if (sites.length === 0) return sequence
  const letters = sequence.split('')
  for (const { index, mod } of sites) {
    letters[index] = MODIFICATIONS.get(mod)?.code ?? sequence[index]!.toLowerCase()
  }
  return letters.join('')
}
