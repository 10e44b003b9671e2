import { type Static, type TObject, type TPartial, type TString, Type } from '../../core/typebox.js'
import { choice, flag, integer, list, number, optional, strictObject } from '../fields.js'

export const PROBING_LIMITS = {
  length: 1_000_000,
  references: 200_000,
  /** References × length × strands × structures. */
  positions: 40_000_000,
  reads: 100_000_000,
  /** Bases copied or read, over all samples. */
  bases: 30_000_000_000,
}

const chance = { minimum: 0, maximum: 1 }
const rate = { minimum: 0, maximum: 0.5 }
const size = { minimum: 1, maximum: PROBING_LIMITS.length }

const dotBracket = (description: string): TString =>
  Type.String({ pattern: '^[.()\\[\\]{}<>A-Za-z]+$', maxLength: PROBING_LIMITS.length, description })

const mixturePart = strictObject({
  structure: optional(dotBracket('Dot-bracket. Default: a random one that the sequence could form.')),
  share: number('Its share of the molecules. The shares are scaled to sum to 1.', {
    exclusiveMinimum: 0,
    maximum: 1e9,
  }),
})

const correlatedPair = strictObject({
  first: integer('A position on the reference, 1-based.', size),
  second: integer('Another position.', size),
  rate: optional(number('The chance that a treated molecule is mutated at both. Default: 0.02.', chance)),
})

export const probingFields = {
  sequence: Type.String({
    pattern: '^[ACGTUacgtu]+$',
    maxLength: PROBING_LIMITS.length,
    description: "The RNA, from its 5' end. Default: random, and fitted to `structure` if that is given.",
  }),
  structure: dotBracket('Its structure in dot-bracket. Default: a random one that the sequence could form.'),
  mixture: list(mixturePart, 'Several structures in given shares, in place of `structure`. Default: one.', {
    maxItems: 10,
  }),
  references: integer('How many random references to make. Default: 1.', {
    minimum: 1,
    maximum: PROBING_LIMITS.references,
  }),
  length: integer('The length of each random reference. Default: 200.', size),
  referenceName: Type.String({
    pattern: '^[A-Za-z0-9][A-Za-z0-9_.-]*$',
    maxLength: 100,
    description: 'The name of the reference; several are numbered after it. Default: rna.',
  }),
  strand: choice(
    ['+', '-', 'both'],
    'The strand that the RNA is on; `both` adds an antisense RNA. Default: +.',
  ),
  probe: choice(['shape', 'dms'], '`shape` marks every base, `dms` only A and C. Default: shape.'),
  signal: choice(
    ['mutation', 'stop', 'both'],
    'What a mark does to the enzyme; with `both`, half of the marks stop it. Default: mutation.',
  ),
  unpairedRate: number(
    'The mean chance that the probe marks an unpaired base. Default: 0.03; 0.01 for `stop`.',
    rate,
  ),
  pairedRate: number('The same for a paired base. Default: a tenth of `unpairedRate`.', rate),
  backgroundRate: number('The mean chance of a mark without the probe. Default: 0.002.', rate),
  deletionShare: number('The share of mutations that are deletions. Default: 0.15.', chance),
  insertionShare: number('The share of mutations that are insertions. Default: 0.03.', chance),
  correlatedPairs: list(correlatedPair, 'Pairs of positions that mutate together. Default: none.', {
    minItems: 0,
    maxItems: 100,
  }),
  reads: integer('Reads, or pairs, in each sample. Default: 20,000.', {
    minimum: 1,
    maximum: PROBING_LIMITS.reads,
  }),
  readLength: integer('The length of a read. Default: 150 for probing, 200 for labeling.', size),
  paired: flag('Read both ends of each fragment. Default: false.'),
  fragments: choice(
    ['random', 'amplicon'],
    'Fragments lie anywhere, or span the reference. Default: random.',
  ),
  fragmentLength: integer(
    'The mean length of a random fragment. Default: `readLength`; 1.5 times that if paired.',
    size,
  ),
  library: choice(
    ['unstranded', 'forward', 'reverse'],
    "Whether read 1 has the RNA's sense. Default: unstranded for mutations, forward with stops.",
  ),
  unevenCoverage: number('How many-fold references and fragment starts vary in popularity. Default: 1.', {
    minimum: 1,
    maximum: 1000,
  }),
  qualities: choice(
    ['binned', 'full', 'perfect'],
    'Three levels as on a NovaSeq, a full range as on a MiSeq, or 40 with no errors. Default: binned.',
  ),
  poorEnds: integer('Each read turns poor for up to this many of its last bases. Default: 0.', {
    maximum: PROBING_LIMITS.length,
  }),
  sorted: flag('Sort the records by coordinate. Default: false.'),
  replicate: integer('Another number gives other reads of the same RNAs and rates. Default: 1.', {
    minimum: 1,
    maximum: 1_000_000,
  }),
  untreated: flag('Write `untreated.bam`. Default: true.'),
  denatured: flag('Write `denatured.bam`. Default: false.'),
  truth: flag('Write `true-rates.csv` and the structures. Default: true.'),
}

export type ProbingRequest = Static<TPartial<TObject<typeof probingFields>>>
