// A chromosome with a few genes, for worked examples.
import { Random } from '../../src/stats/random.js'
import { madeUpBam, madeUpFasta } from './made-up-bam.js'
import { madeUpGff, randomLetters, withLetters } from './made-up-transcripts.js'

/** The bases after `long`'s first exon differ from those that start its second and third. */
export const CHROMOSOME = withLetters(
  randomLetters(2000, new Random(7)),
  Object.fromEntries(
    [
      [201, 'GTAAG'],
      [301, 'CCCCA'],
      [501, 'AGTTC'],
    ].flatMap(([start, letters]: [number, string]) =>
      letters.split('').map((letter, i) => [start + i, letter]),
    ),
  ),
)

/** `short` skips the middle exon of `long`. `plus` and `minus` overlap from 1101 to 1200. */
export const GENES = [
  {
    name: 'long',
    strand: '+',
    exons: [
      [101, 200],
      [301, 400],
      [501, 600],
    ],
  },
  {
    name: 'short',
    strand: '+',
    exons: [
      [101, 200],
      [501, 600],
    ],
  },
  { name: 'plus', strand: '+', exons: [[1001, 1200]] },
  {
    name: 'minus',
    strand: '-',
    exons: [
      [1101, 1300],
      [1401, 1500],
    ],
  },
]

/** The letters of 1-based, inclusive ranges, joined. */
export const lettersAt = (...ranges) =>
  ranges.map(([start, end]) => CHROMOSOME.slice(start - 1, end)).join('')

export const genomeFiles = (genes = GENES) => ({
  reference: madeUpFasta({ chr: CHROMOSOME }, 'genome.fa').path,
  annotation: madeUpGff(genes),
})

export const genomeBam = (records, name?) => madeUpBam({ chr: CHROMOSOME }, records, { name }).path

export const times = (count, record) => Array.from({ length: count }, () => record)
