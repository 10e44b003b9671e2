import { type BaseFactors, baseFactorsOfRow, factorOfRow } from '../../core/factors.js'
import { RNA_BASES } from '../../core/bases.js'
import { type Condition, CONDITIONS, type DetailedProfile } from '../../core/detailed-profile.js'
import type { Signal } from '../../core/profile.js'
import type { Strand } from '../../core/references.js'
import { type Row, rowsOf } from '../../core/tracks.js'
import { writeTable } from '../../formats/table/writer.js'
import type { StepContext } from '../../engine/definition.js'

const MOST_IN_SUMMARY = 1000

/** NaN, which is null in JSON, is a number that the profile does not have. */
export interface ReferenceSummary {
  name: string
  strand: Strand
  signal: Signal
  length: number
  /** How many positions have a value. */
  scored: number
  /** The peak depth of the treated sample plus that of the untreated one, as cmuts has it. */
  reads: number
  /** A mean over the whole length, as cmuts has it. */
  snr: number
  /** Missing where it varies by position. */
  factor: number
  /** The mean over the scored positions. */
  meanSnr: number
  fragments: Record<Condition, number>
  /** Null unless the factor depends on the base alone. */
  baseFactors: BaseFactors | null
}

const COLUMNS = [
  'reference',
  'strand',
  'signal',
  'length',
  'scored',
  'reads',
  'snr',
  'factor',
  'mean_snr',
  ...CONDITIONS.map((condition) => `${condition}_fragments`),
  ...RNA_BASES.map((base) => `factor_${base.toLowerCase()}`),
]

function summarize(
  profile: DetailedProfile,
  { reference, strand, from, to }: Row,
  row: number,
): ReferenceSummary {
  const { tracks, signal, reactivity, reads, snr, meanSnr, fragments = {}, factors } = profile
  let scored = 0
  for (let slot = from; slot < to; slot++) if (!Number.isNaN(reactivity[slot])) scored++
  return {
    name: tracks.references.names[reference]!,
    strand,
    signal,
    length: tracks.references.lengths[reference]!,
    scored,
    reads: reads?.[row] ?? NaN,
    snr: snr?.[row] ?? NaN,
    factor: factorOfRow(factors, row),
    meanSnr: meanSnr?.[row] ?? NaN,
    fragments: {
      treated: fragments.treated?.[row] ?? NaN,
      untreated: fragments.untreated?.[row] ?? NaN,
      denatured: fragments.denatured?.[row] ?? NaN,
    },
    baseFactors: baseFactorsOfRow(factors, row),
  }
}

/** Writes every row to `references.csv`, and returns the first of each signal for the summary. */
export function listReferences(
  context: StepContext,
  profiles: readonly DetailedProfile[],
): ReferenceSummary[] {
  const bySignal = profiles.map((profile) =>
    rowsOf(profile.tracks).map((row, index) => summarize(profile, row, index)),
  )
  writeTable(context.artifactPath('references.csv'), COLUMNS, (table) => {
    for (const row of bySignal.flat()) {
      const { name, strand, signal, length, scored, reads, snr, factor, meanSnr, fragments, baseFactors } =
        row
      table
        .text(name)
        .strand(strand)
        .text(signal)
        .number(length)
        .number(scored)
        .number(reads)
        .number(snr)
        .number(factor)
        .number(meanSnr)
      for (const condition of CONDITIONS) table.number(fragments[condition])
      // With every digit, so that giving them back as normalization.factor changes no number.
      for (const base of RNA_BASES) table.number(baseFactors?.[base] ?? NaN, Infinity)
      table.endRow()
    }
  })
  return bySignal.flatMap((rows) => rows.slice(0, MOST_IN_SUMMARY))
}
