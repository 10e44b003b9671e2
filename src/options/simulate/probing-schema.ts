import { type TString, Type } from '../../core/typebox.js'
import { withDefault, withVaryingDefault } from '../defaults.js'
import { choice, flag, integer, list, nullable, number, strictObject } from '../fields.js'

export const PROBING_LIMITS = {
  length: 1_000_000,
  references: 200_000,
  /** References × length × strands × structures. */
  positions: 40_000_000,
  reads: 100_000_000,
  /** Bases copied or read, over all samples. */
  bases: 30_000_000_000,
}

/** How many times as long as a read the fragments of a paired library are, unless their length is given. */
export const PAIRED_FRAGMENT_RATIO = 1.5

export const DEFAULTS_BY_SIGNAL = {
  mutation: { unpairedRate: 0.03, deletionShare: 0.15, insertionShare: 0.03, library: 'unstranded' },
  stop: { unpairedRate: 0.01, deletionShare: 0, insertionShare: 0, library: 'forward' },
  both: { unpairedRate: 0.03, deletionShare: 0.15, insertionShare: 0.03, library: 'forward' },
}

/** The released name of each option that has another now. `summary.options` uses these. */
export const RELEASED_PROBING_NAMES = { withUntreated: 'untreated', withDenatured: 'denatured' } as const

const chance = { minimum: 0, maximum: 1 }
const rate = { minimum: 0, maximum: 0.5 }
const size = { minimum: 1, maximum: PROBING_LIMITS.length }

const dotBracket = (description: string): TString =>
  Type.String({ pattern: '^[.()\\[\\]{}<>A-Za-z]+$', maxLength: PROBING_LIMITS.length, description })

const mixturePart = strictObject({
  structure: withDefault(
    nullable(dotBracket('Dot-bracket; null is a random one that the sequence could form.')),
    null,
  ),
  share: number('Its share of the molecules. The shares are scaled to sum to 1.', {
    exclusiveMinimum: 0,
    maximum: 1e9,
  }),
})

const correlatedPair = strictObject({
  first: integer('A position on the reference, 1-based.', size),
  second: integer('Another position.', size),
  rate: withDefault(number('The chance that a treated molecule is mutated at both.', chance), 0.02),
})

const variant = strictObject({
  position: integer('A position on the reference, 1-based.', size),
  base: withDefault(
    nullable(
      choice(
        ['A', 'C', 'G', 'T'],
        "The base in its place, on the reference's strand; null is the transition.",
      ),
    ),
    null,
  ),
  share: withDefault(
    number('The share of molecules that have it.', { exclusiveMinimum: 0, maximum: 1 }),
    0.5,
  ),
})

const primerLength = { maximum: 1000 }

const sequence = Type.String({
  pattern: '^[ACGTUacgtu]+$',
  maxLength: PROBING_LIMITS.length,
  description: "The RNA, from its 5' end; null is a random one, fitted to `structure` if that is given.",
})

const referenceName = Type.String({
  pattern: '^[A-Za-z0-9][A-Za-z0-9_.-]*$',
  maxLength: 100,
  description: 'The name of the reference; several are numbered after it.',
})

const fragmentLength = integer(
  'The mean length of a random fragment; null is `readLength`, or 1.5 times that if paired.',
  { minimum: 1, maximum: PAIRED_FRAGMENT_RATIO * PROBING_LIMITS.length },
)

/** The fields that only a probing simulation takes. */
export const probingFields = {
  sequence: withDefault(nullable(sequence), null),
  structure: withDefault(
    nullable(dotBracket('Its structure in dot-bracket; null is a random one that the sequence could form.')),
    null,
  ),
  mixture: withDefault(
    nullable(
      list(mixturePart, 'Several structures in given shares, in place of `structure`.', { maxItems: 10 }),
    ),
    null,
  ),
  references: withDefault(
    integer('How many random references to make.', { minimum: 1, maximum: PROBING_LIMITS.references }),
    1,
  ),
  length: withDefault(
    nullable(
      integer('The length of each reference; null is that of the sequence or structure, or else 200.', size),
    ),
    null,
  ),
  referenceName: withDefault(referenceName, 'rna'),
  strand: withDefault(
    choice(['+', '-', 'both'], 'The strand that the RNA is on; `both` adds an antisense RNA.'),
    '+',
  ),
  probe: withDefault(choice(['shape', 'dms'], '`shape` marks every base, `dms` only A and C.'), 'shape'),
  signal: withDefault(
    choice(
      ['mutation', 'stop', 'both'],
      'What a mark does to the enzyme: a `mutation`, a `stop`, or with `both` either, half of the time each.',
    ),
    'mutation',
  ),
  unpairedRate: withVaryingDefault(
    number('The mean chance that the probe marks an unpaired base; 0 is an unprobed sample.', rate),
  ),
  pairedRate: withDefault(
    nullable(number('The same for a paired base; null is a tenth of `unpairedRate`.', rate)),
    null,
  ),
  backgroundRate: withDefault(number('The mean chance of a mark without the probe.', rate), 0.002),
  deletionShare: withVaryingDefault(number('The share of mutations that are deletions.', chance)),
  insertionShare: withVaryingDefault(number('The share of mutations that are insertions.', chance)),
  correlatedPairs: withDefault(
    list(correlatedPair, 'Pairs of positions that mutate together.', { minItems: 0, maxItems: 100 }),
    [],
  ),
  variants: withDefault(
    list(variant, 'Positions at which the RNA differs from the reference, in every sample.', {
      minItems: 0,
      maxItems: 100,
    }),
    [],
  ),
  paired: withDefault(flag('Read both ends of each fragment.'), false),
  fragments: withDefault(
    choice(['random', 'amplicon'], 'Fragments lie anywhere, or between fixed ends.'),
    'random',
  ),
  fragmentLength: withDefault(nullable(fragmentLength), null),
  randomPrimerLength: withDefault(
    integer(
      "This many bases at a random fragment's 3' end have no marks, and mismatch at 2 to 6%.",
      primerLength,
    ),
    0,
  ),
  forwardPrimerLength: withDefault(
    integer(
      "This many bases at an amplicon's start on the reference are a primer, with no marks.",
      primerLength,
    ),
    0,
  ),
  reversePrimerLength: withDefault(integer("The same at an amplicon's end.", primerLength), 0),
  flankLength: withDefault(
    integer('The amplicons leave out this many bases at each end of the reference.', {
      maximum: PROBING_LIMITS.length,
    }),
    0,
  ),
  tiles: withDefault(
    integer('How many overlapping amplicons cover each reference.', { minimum: 1, maximum: 10_000 }),
    1,
  ),
  tileOverlap: withDefault(
    integer('How many bases neighbouring tiles share, primer sites included.', {
      maximum: PROBING_LIMITS.length,
    }),
    80,
  ),
  library: withVaryingDefault(
    choice(['unstranded', 'forward', 'reverse'], "Whether read 1 has the RNA's sense."),
  ),
  unevenCoverage: withDefault(
    number('How many-fold references and fragment starts vary in popularity.', { minimum: 1, maximum: 1000 }),
    1,
  ),
  qualities: withDefault(
    choice(
      ['binned', 'full', 'perfect'],
      'Three levels as on a NovaSeq, a full range as on a MiSeq, or 40 with no errors.',
    ),
    'binned',
  ),
  poorEnds: withDefault(
    integer('Each read turns poor for up to this many of its last bases.', {
      maximum: PROBING_LIMITS.length,
    }),
    0,
  ),
  duplicateShare: withDefault(
    number('The share of fragments that are PCR copies of another, and are flagged as duplicates.', {
      minimum: 0,
      maximum: 0.99,
    }),
    0,
  ),
  format: withDefault(
    choice(['bam', 'fastq'], 'Write the reads aligned, or gzipped as a sequencer does.'),
    'bam',
  ),
  adapter: withDefault(
    choice(['truseq', 'nextera', 'none'], 'In FASTQ, what a read runs into where its fragment ends.'),
    'truseq',
  ),
  umiLength: withDefault(
    integer("In FASTQ, read 1 starts with this many more bases: its molecule's UMI.", { maximum: 30 }),
    0,
  ),
  sorted: withDefault(flag('Sort the records by coordinate.'), false),
  replicate: withDefault(
    integer('Another number gives other reads of the same RNAs and rates.', {
      minimum: 1,
      maximum: 1_000_000,
    }),
    1,
  ),
  withUntreated: withDefault(flag('Write the untreated sample.'), true),
  withDenatured: withDefault(flag('Write the denatured sample.'), false),
  truth: withDefault(
    flag('Write `true-rates.csv`, the structures, and any primer sites and variants.'),
    true,
  ),
}
