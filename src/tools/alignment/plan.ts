// Chooses how reads are trimmed and aligned. docs/methods/aligners.md gives the evidence.
import type { AlignmentOptions, AlignmentPlan, EndRules, TrimmingPlan } from '../../core/alignment.js'
import { InputError } from '../../core/errors.js'
import type { Sequences } from '../../core/references.js'
import { findAdapters, wholeFragments } from './adapters.js'
import { reverseComplement } from './hits.js'
import { alignerSettings, LONGEST_INTRON } from './settings.js'
import { untemplatedEnds } from './untemplated.js'

/** Part of the cache's keys. Raise it when the same plan would give other records, or the same reads another plan. */
export const ALIGNMENT_VERSION = 2

/** How many reads, or pairs, a plan is made from. */
export const SAMPLE_READS = 5000

/** No short-read sequencer reads further. */
const LONGEST_SHORT_READ = 310
/** Seeds are dense if this share of the fragments is shorter than this. */
const SHARE_OF_SHORT_FRAGMENTS = 0.05
const SHORT_FRAGMENT = 60
const LONGEST_INNER_GAP = 10_000
const MOST_BOWTIE2_BASES = 4e9

/** So many references, no longer than this on average, are taken for a designed library. */
const MIN_DESIGNS = 50
const LONGEST_MEAN_DESIGN = 1000

/** The letters of some reads, and of their mates. */
export interface ReadLetters {
  first: string[]
  second: string[] | null
}

function conflict(field: string, message: string): InputError {
  return new InputError('OPTION_CONFLICT', { message, details: { field: `alignment.${field}` } })
}

function planTrimming(
  { adapters, umi }: AlignmentOptions,
  isLong: boolean,
  references: Sequences,
  { first, second }: ReadLetters,
): TrimmingPlan | null {
  const given = Array.isArray(adapters) ? adapters : []
  // A long read may begin with a short-read adapter, and fastp would cut away all that follows.
  const seeksAdapters = adapters === 'auto' && !isLong
  const plan: TrimmingPlan = {
    byOverlap: second !== null && adapters !== 'none',
    knownAdapters: seeksAdapters ? findAdapters(second ? [first, second] : [first], references) : [],
    givenAdapters: given.map((adapter) => adapter.toUpperCase().replaceAll('U', 'T')),
    umi,
  }
  return plan.byOverlap || adaptersOf(plan).length > 0 || umi ? plan : null
}

function adaptersOf(trimming: TrimmingPlan | null): string[] {
  return trimming ? [...trimming.knownAdapters, ...trimming.givenAdapters] : []
}

function hasShortFragments({ first }: ReadLetters, trimming: TrimmingPlan | null): boolean {
  const shortest = SHORT_FRAGMENT + (trimming?.umi?.length ?? 0)
  const fragments = [...first, ...wholeFragments(first, adaptersOf(trimming))]
  return fragments.filter(({ length }) => length < shortest).length > SHARE_OF_SHORT_FRAGMENTS * first.length
}

function planEnds(trimming: TrimmingPlan | null, references: Sequences, sample: ReadLetters): EndRules {
  const umi = trimming?.umi
  const withoutUmi = (reads: string[], mate: 'read1' | 'read2'): string[] =>
    umi && (umi.location === mate || umi.location === 'both')
      ? reads.map((read) => read.slice(umi.length + umi.skip))
      : reads
  // Mates are cut back to their overlap, which leaves nothing of an adapter.
  const adapters = sample.second ? [] : adaptersOf(trimming)
  const first = withoutUmi(sample.first, 'read1')
  const fromOtherEnd = sample.second
    ? withoutUmi(sample.second, 'read2')
    : wholeFragments(first, adapters).map(reverseComplement)
  return {
    untemplated: untemplatedEnds([...first, ...fromOtherEnd], references),
    adapters,
  }
}

function checkOptions(options: AlignmentOptions, isPaired: boolean, totalBases: number): void {
  if (options.aligner === 'bowtie2' && options.spliced)
    throw conflict('spliced', 'bowtie2 cannot align across introns. Leave out alignment.aligner.')
  if (options.aligner === 'bowtie2' && totalBases > MOST_BOWTIE2_BASES)
    throw conflict(
      'aligner',
      'The FASTA has over 4 billion bases, too many for bowtie2. Leave out alignment.aligner.',
    )
  if (!isPaired && options.umi && options.umi.location !== 'read1')
    throw conflict('umi', 'alignment.umi lies in the second mate, but the reads are single. Give both files.')
}

export function planAlignment(
  options: AlignmentOptions,
  references: Sequences,
  sample: ReadLetters,
): AlignmentPlan {
  const { spliced } = options
  const isPaired = sample.second !== null
  const count = references.lengths.length
  const totalBases = references.lengths.reduce((sum, length) => sum + length, 0)
  checkOptions(options, isPaired, totalBases)
  const looksLong = !isPaired && sample.first.some((read) => read.length > LONGEST_SHORT_READ)
  const reads = options.reads === 'auto' ? (looksLong ? 'long' : 'short') : options.reads
  const aligner = options.aligner === 'auto' ? 'minimap2' : options.aligner
  const isLibrary = count >= MIN_DESIGNS && totalBases <= LONGEST_MEAN_DESIGN * count
  const trimming = planTrimming(options, reads === 'long', references, sample)
  return {
    reads,
    isPaired,
    trimming,
    ...alignerSettings({
      aligner,
      reads,
      spliced,
      totalBases,
      isLibrary,
      hasShortFragments: hasShortFragments(sample, trimming),
    }),
    isLibrary,
    longestInnerGap: spliced ? LONGEST_INTRON : LONGEST_INNER_GAP,
    ends: planEnds(trimming, references, sample),
  }
}
