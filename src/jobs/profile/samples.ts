import { InputError } from '../../core/errors.js'
import { quote } from '../../core/wording.js'
import type { Counts, ReadLedger } from '../../core/counts.js'
import type { CountingOptions, PairOptions, PcrBiasWeights } from '../../counting/options.js'
import type { StepContext } from '../../engine/definition.js'
import { conflict } from '../../options/conflicts.js'
import { withOptionalFasta } from '../inputs/optional-fasta.js'
import type { ProfileJob, SampleSource } from './job.js'
import { loadCounts } from '../inputs/earlier-counts.js'

export interface LoadedSample {
  counts: Counts
  reads?: ReadLedger
  /** The options that it was counted with, where they are known. */
  counting?: Partial<CountingOptions>
  pairwise?: Partial<PairOptions> | null
}

export type LoadSample = (source: SampleSource, tallies: readonly (keyof Counts)[]) => Promise<LoadedSample>

export function sampleName({ file, group }: SampleSource): string {
  return group === undefined ? file.name : `${file.name}:${group}`
}

export function lacking(source: SampleSource, what: string, remedy: string): InputError {
  return new InputError('WRONG_FILE_FORMAT', {
    message: `${quote(sampleName(source))}, given as ${source.condition}, has no ${what}. Send the alignments, or ${remedy}.`,
    details: { field: source.condition, file: source.file.name },
  })
}

async function withoutPcrBias(
  context: StepContext,
  source: SampleSource,
  { pileup, events, fragments }: Counts,
  weights: PcrBiasWeights,
): Promise<Counts> {
  const name = quote(sampleName(source))
  if (!pileup || events) {
    throw conflict(
      'counting.pcrBiasCorrection',
      `counting.pcrBiasCorrection is for pileups, but ${name} holds events. Leave it out.`,
    )
  }
  const { correctPcrBias } = await import('../../analysis/pileup/pcr-bias.js')
  const { effectiveDepth, fit } = correctPcrBias(
    pileup.mutations,
    pileup.effectiveDepth ?? pileup.depth,
    weights,
  )
  if (!fit.applied)
    context.warn({ code: 'PCR_BIAS_NOT_CORRECTED', message: `${name} was left uncorrected: ${fit.reason}.` })
  return { pileup: { ...pileup, effectiveDepth }, fragments }
}

/** The FASTA is opened only for earlier counts, which must be matched to it. */
export function withSamples<Result>(
  context: StepContext,
  { reference, sources, options, optionsInForce }: ProfileJob,
  use: (load: LoadSample) => Promise<Result>,
): Promise<Result> {
  const weights = options.counting.pcrBiasCorrection
  const fasta = sources.every(({ task }) => task) ? undefined : reference
  return withOptionalFasta(fasta, context.scratchDir, (sequences) =>
    use(async (source, tallies) => {
      if (source.task) {
        const { data, reads } = await context.counts(source.task)
        return { counts: data, reads, counting: optionsInForce.counting, pairwise: options.pairwise }
      }
      const stored = await loadCounts(source, { sequences, tallies })
      const { counting, pairwise } = (stored.options ?? {}) as Pick<LoadedSample, 'counting' | 'pairwise'>
      const sample = { counts: stored.counts, reads: stored.reads ?? undefined, counting, pairwise }
      return weights
        ? { ...sample, counts: await withoutPcrBias(context, source, sample.counts, weights) }
        : sample
    }),
  )
}
