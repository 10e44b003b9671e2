// Designed libraries, each between the same two flanks.
import type { Maker } from './molecules.js'

export interface Library {
  name: string
  designs: string[]
  /** The length of a fragment, or null for amplicons. */
  fragmentLength: number | null
  /** One mutation can turn a design into another, so the user must be told. */
  isAmbiguous?: boolean
}

const times = <T>(count: number, make: (i: number) => T): T[] =>
  Array.from({ length: count }, (_, i) => make(i))

export function designedLibraries(maker: Maker): Library[] {
  const left = maker.letters(26)
  const right = maker.letters(20)
  const library = (name: string, inserts: string[], more: Partial<Library> = {}): Library => ({
    name,
    designs: [...new Set(inserts)].map((insert) => left + insert + right),
    fragmentLength: null,
    ...more,
  })
  const rna = maker.letters(100)
  const longRna = maker.letters(200)
  const mutants = (parent: string): string[] => [
    parent,
    ...times(parent.length, (i) => maker.substituted(parent, i, 2)),
  ]
  const barcoded = (insert: string): string => insert + maker.letters(12)
  const parents = times(30, () => maker.letters(100))
  const deletions = [rna, ...times(100, (i) => rna.slice(0, i) + rna.slice(i + 1))]
  return [
    library(
      '5,000 unrelated designs',
      times(5000, () => maker.letters(100)),
    ),
    library(
      '500 designs of 40 to 140 nt',
      times(500, (i) => maker.letters(40 + (i % 101))),
    ),
    library(
      '3,000 designs of 20 nt',
      times(3000, () => maker.letters(20)),
    ),
    library(
      'one RNA, 3,000 barcodes',
      times(3000, () => barcoded(longRna)),
    ),
    library(
      'one RNA, 1,000 barcodes of 8 nt',
      times(1000, () => longRna + maker.letters(8)),
    ),
    library('3,030 barcoded point mutants', parents.flatMap(mutants).map(barcoded)),
    library(
      '1,000 variants at 8% each',
      times(1000, () => maker.mutated(rna, 0.08, 0, 0)),
    ),
    library(
      '95 mutants of 6 nt in a row',
      times(95, (i) => times(6, (j) => i + j).reduce((letters, at) => maker.substituted(letters, at), rna)),
    ),
    library('101 barcoded deletions', deletions.map(barcoded)),
    library(
      '5 point mutants',
      mutants(rna).filter((_, i) => i % 25 === 0),
      { isAmbiguous: true },
    ),
    library('101 point mutants', mutants(rna), { isAmbiguous: true }),
    library('101 deletions', deletions, { isAmbiguous: true }),
    library('201 point mutants, fragmented', mutants(longRna), { fragmentLength: 100, isAmbiguous: true }),
    library('101 deletions, fragmented', deletions, { fragmentLength: 80, isAmbiguous: true }),
  ]
}
