import { scratchFile } from './scratch.js'

export const reverseComplement = (bases: string) =>
  Array.from(bases, (base) => 'TGCA'['ACGT'.indexOf(base)])
    .reverse()
    .join('')

/** The same seed gives the same letters. */
export function randomBases(length: number, seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1
  return Array.from({ length }, () => {
    state ^= state << 13
    state ^= state >>> 17
    state ^= state << 5
    return 'ACGT'[state >>> 30]
  }).join('')
}

export const RNA = randomBases(400, 1)

/** The mates of `count` fragments of `rna`, whose starts go round from `first`. */
export function fragments(
  count: number,
  { first = 0, name = 'q', rna = RNA, length = 120, readLength = 75 } = {},
) {
  return Array.from({ length: count }, (_, i) => {
    const start = (first + 7 * i) % (rna.length - length + 1)
    const insert = rna.slice(start, start + length)
    const mates = [insert.slice(0, readLength), reverseComplement(insert).slice(0, readLength)]
    return { name: `${name}${i}x`, start, mates }
  })
}

export const record = (title: string, bases: string, quality = 'I') =>
  `@${title}\n${bases}\n+\n${quality.repeat(bases.length)}\n`

/** How each kind of file names a mate, from 1. */
export const TITLES = {
  bare: (name) => name,
  slash: (name, mate) => `${name}/${mate}`,
  casava: (name, mate) => `${name} ${mate}:N:0:ACGTAC`,
  sra: (name, mate, i) => `SRR1.${i + 1}.${mate} ${name} length=75`,
}

/** The text of one mate's file. */
export const mateText = (reads, mate, title = TITLES.bare as Function) =>
  reads.map(({ name, mates }, i) => record(title(name, mate, i), mates[mate - 1])).join('')

export const interleavedText = (reads, title = TITLES.bare as Function, order = [1, 2]) =>
  reads
    .flatMap(({ name, mates }, i) => order.map((mate) => record(title(name, mate, i), mates[mate - 1])))
    .join('')

export const pathOf = (name: string, content) => scratchFile(name, content).path

/** The paths of `STEM_R1.fq` and `STEM_R2.fq`. */
export const pairPaths = (stem, reads, title?) =>
  [1, 2].map((mate) => pathOf(`${stem}_R${mate}.fq`, mateText(reads, mate, title)))
