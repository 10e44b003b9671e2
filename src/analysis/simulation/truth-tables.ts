import type { Condition } from '../../core/detailed-profile.js'
// The truth of a probing simulation, in the shapes that its files and its report take.
import type { Strand } from '../../core/references.js'
import { conditionsOf, type ProbingOptions } from './options.js'
import {
  isPaired,
  sampleRates,
  senseLetters,
  type SimulatedRna,
  trueReactivity,
  type Truth,
} from './truth.js'

const MOST_RNAS_PREVIEWED = 4

/** One RNA, with a value for each position of its reference. */
export interface TrueRates {
  reference: string
  strand: Strand
  letters: Uint8Array
  reactivity: Float64Array
  /** 1 where the first structure pairs the base, and 0 elsewhere. */
  paired: Uint8Array
  /** In the order of `trueRateNames`. */
  rates: ArrayLike<number>[]
}

export interface TrueStructure {
  name: string
  sequence: string
  structure: string
}

export interface RnaPreview {
  name: string
  strand: Strand
  sequence: string
  /** The chance of a mark in each structure. A position is 0 in the series that it does not belong to. */
  structures: { share: number; unpairedRates: Float32Array; pairedRates: Float32Array }[]
}

/** What a report shows of a probing simulation. */
export interface ProbingPreview {
  conditions: Condition[]
  rnas: RnaPreview[]
}

function rnaText(letters: Uint8Array): string {
  return Buffer.from(letters).toString('latin1').replaceAll('T', 'U')
}

/** Each sample has a rate, and so has each structure of a mixture. */
export function trueRateNames(options: ProbingOptions): string[] {
  const { mixture } = options
  const structures = mixture.length > 1 ? mixture.map((_, part) => `structure${part + 1}`) : []
  return [...conditionsOf(options), ...structures]
}

export function* trueRates(
  { references, transcripts }: Truth,
  options: ProbingOptions,
): Generator<TrueRates> {
  for (const rna of transcripts) {
    const ofSamples = conditionsOf(options).map((condition) => sampleRates(rna, condition, options))
    yield {
      reference: references.names[rna.reference]!,
      strand: rna.strand,
      letters: rna.letters,
      reactivity: trueReactivity(rna, options),
      paired: Uint8Array.from(rna.letters, (_, position) => Number(isPaired(rna, 0, position))),
      rates: [...ofSamples, ...(options.mixture.length > 1 ? rna.modification : [])],
    }
  }
}

/** The structure that one part of the mixture has in each RNA of one strand, from the RNA's 5' end. */
export function* trueStructures(
  { references, transcripts }: Truth,
  strand: Strand,
  part: number,
): Generator<TrueStructure> {
  for (const rna of transcripts) {
    if (rna.strand !== strand) continue
    yield {
      name: references.names[rna.reference]!,
      sequence: rnaText(senseLetters(rna)),
      structure: rna.structures[part]!,
    }
  }
}

function previewRna(rna: SimulatedRna, name: string, { mixture }: ProbingOptions): RnaPreview {
  const structures = rna.modification.map((rates, part) => ({
    share: mixture[part]!.share,
    unpairedRates: rates.map((rate, position) => (isPaired(rna, part, position) ? 0 : rate)),
    pairedRates: rates.map((rate, position) => (isPaired(rna, part, position) ? rate : 0)),
  }))
  return { name, strand: rna.strand, sequence: rnaText(rna.letters), structures }
}

export function previewTruth({ references, transcripts }: Truth, options: ProbingOptions): ProbingPreview {
  const first = transcripts.slice(0, MOST_RNAS_PREVIEWED)
  return {
    conditions: conditionsOf(options),
    rnas: first.map((rna) => previewRna(rna, references.names[rna.reference]!, options)),
  }
}
