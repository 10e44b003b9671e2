import { listedVariants } from '../../analysis/diagnosis/variants.js'
import { buildParts, type BuiltParts, type SignalParts } from '../../analysis/reactivity/build-profile.js'
import { agreementWithOthers, replicateCheck } from '../../analysis/reactivity/checks.js'
import type { MethodFit } from '../../analysis/reactivity/method.js'
import { onTracks, sampleOf } from '../../analysis/reactivity/observations.js'
import {
  coverageCheck,
  methodChecks,
  normalizationChecks,
  valuesCheck,
  variantsCheck,
} from '../../analysis/reactivity/result-checks.js'
import type { Check } from '../../core/checks.js'
import { CONDITIONS, type DetailedProfile } from '../../core/detailed-profile.js'
import type { ReadDiagnosis } from '../../core/diagnosis.js'
import type { Warning } from '../../core/errors.js'
import { uniqueNamer, withoutExtension } from '../../core/files.js'
import type { Signal } from '../../core/profile.js'
import type { JobFile, TaskContext, TaskOutputs } from '../../engine/task.js'
import { type CountsGroup, writeCountsFile } from '../../formats/counts/file.js'
import { RAGGED_WARNING } from '../../formats/hdf5/layout.js'
import { recordedOptions } from '../../options/profile/checks.js'
import { transcriptsFor } from '../outputs/genome-places.js'
import { writeProfileArtifacts } from '../outputs/profile-artifacts.js'
import { listReferences } from '../outputs/references.js'
import type { FindingsRef } from '../steps/diagnose.js'
import type { Findings } from '../steps/profile-report.js'
import { checkAgreement } from './agreement.js'
import { type LoadSample, type ProfileInputs, sampleName, withSamples } from './samples.js'
import type { ProfileSummary } from './summary.js'
import { observeSample, type SummedSamples, sumSamples } from './totals.js'
import { loadPart, type Parts, partsOf } from '../../core/parts.js'
import { handOver } from './hand-over.js'
import { sumInBestWay } from './sample-source.js'
import { knownPairing } from './structures.js'

interface BuildArgs extends ProfileInputs {
  structures: JobFile[]
  /** Whether the request itself, and not its preset, sets `reactivity.maxBackground`. */
  asksForBackground: boolean
  /** Null if the treated sample is not alignments. */
  findings: FindingsRef | null
}

const NO_READS = {
  value: null,
  evidence: 'The treated sample was already counted, so there are no reads to tell by.',
}
const UNDIAGNOSED: ReadDiagnosis = {
  probe: NO_READS,
  signal: NO_READS,
  library: NO_READS,
  priming: NO_READS,
  randomPrimerLength: NO_READS,
  primers: NO_READS,
}

async function replicateChecks(
  { samples, options }: ProfileInputs,
  load: LoadSample,
  { signal, parts }: SignalParts,
  scored: BuiltParts['scored'],
): Promise<Check[]> {
  const checks: Check[] = []
  for (const condition of CONDITIONS) {
    const replicates = samples.filter((sample) => sample.condition === condition)
    if (replicates.length < 2) continue
    const files: NonNullable<Check['files']> = []
    for (const sample of replicates) {
      const { counts } = await load(sample, ['events', 'pileup'])
      const compared = partsOf(counts).map((part, index) => ({
        file() {
          const observed = observeSample(sample, loadPart(part), signal, options.reactivity)
          const own = onTracks(observed, parts[index]!.tracks())
          return sampleOf(own, own.events)
        },
        total: () => parts[index]!.samples()[condition]!,
        scored: scored[index]!,
      }))
      const correlation = agreementWithOthers(compared)
      files.push({ file: sampleName(sample), correlation })
    }
    checks.push(replicateCheck(signal, condition, files))
  }
  return checks
}

async function writeCounts(
  context: TaskOutputs,
  { samples, options }: ProfileInputs,
  load: LoadSample,
): Promise<void> {
  async function* groups(): AsyncGenerator<CountsGroup> {
    const nameFor = uniqueNamer()
    for (const sample of samples) {
      const { counts, reads } = await load(sample, ['events', 'pileup', 'pairs'])
      yield { name: nameFor(sample.group ?? withoutExtension(sample.file.name)), counts, reads }
    }
  }
  const layout = await writeCountsFile(context.artifactPath('counts.h5'), groups(), recordedOptions(options))
  if (layout === 'ragged') context.warn(RAGGED_WARNING)
}

/** One signal's profile. `resultChecks` are those of its values, and `checks` those of its rates. */
async function buildSignal(
  context: TaskContext<unknown>,
  args: BuildArgs,
  data: SignalParts,
): Promise<BuiltParts & { resultChecks: Check[] }> {
  const { options } = args
  const isRecursive = options.reactivity.kPredictionMethod === 'recursive'
  const pairing = isRecursive ? await knownPairing(context, args, data.parts) : undefined
  const warnings: Warning[] = []
  const built = await buildParts({ ...data, pairing }, options, (warning) => warnings.push(warning))
  for (const warning of warnings) context.warn(warning)
  const resultChecks = [
    valuesCheck(built.profile),
    ...methodChecks(built.profile, options.reactivity, warnings),
    ...normalizationChecks(built.profile, options.normalization, warnings),
  ]
  return { ...built, resultChecks }
}

function withDetails(
  profile: Parts<DetailedProfile>,
  rates: SummedSamples['rates'][number],
  { details }: SummedSamples,
): Parts<DetailedProfile> {
  const heatmap = profile[0]!.signal() === 'mutation' ? details.heatmap() : undefined
  return profile.map((part, index) => ({
    ...part,
    fragments: () => details.fragmentsPerRow(part.tracks()),
    heatmap: () => heatmap,
    terminations: rates[index]!.terminations,
  }))
}

/** Sums the samples, builds a profile of each signal, and writes them. */
export async function buildProfiles(
  args: BuildArgs,
  context: TaskContext<ProfileSummary>,
): Promise<Findings<'profiles' | 'digests' | 'fits' | 'maskedVariants' | 'countingFacts'>> {
  const { options } = args
  const { reactivity, normalization, formats, group } = options
  if (args.asksForBackground && !args.samples.some(({ condition }) => condition === 'untreated')) {
    context.warn({
      code: 'BACKGROUND_UNKNOWN',
      message: 'There is no untreated sample, so reactivity.maxBackground could not be applied.',
    })
  }
  const profiles: Parts<DetailedProfile>[] = []
  const checks: Check[] = []
  const fits: (MethodFit & { signal: Signal })[] = []
  const resultChecks: Check[] = []
  const { variants, countingFacts } = await withSamples(context, args, async (load) => {
    const { sums: summed, source } = await sumInBestWay(context, args, load, (from) =>
      sumSamples(context, args, from),
    )
    for (const [index, signal] of options.signals.entries()) {
      const parts = summed.rates[index]!
      const data = { signal, parts, shelf: source.shelf, variants: summed.variants.value ?? [] }
      const built = await buildSignal(context, args, data)
      profiles.push(withDetails(built.profile, parts, summed))
      checks.push(...built.checks, ...(await replicateChecks(args, source.load, data, built.scored)))
      resultChecks.push(...built.resultChecks)
      if (built.fit) fits.push({ signal, ...built.fit })
    }
    checks.push(
      ...summed.checks,
      coverageCheck(profiles[0]!, reactivity.minDepth, summed.counted),
      variantsCheck(summed.variants, profiles, reactivity.method),
      ...resultChecks,
    )
    if (formats.includes('counts')) await writeCounts(context, args, load)
    return summed
  })
  context.onProgress({ fraction: 0.4 })

  const findings = args.findings && (await context.load(args.findings))
  context.addChecks([...checks, ...checkAgreement(findings, options, profiles[0]!)])
  await writeProfileArtifacts(context, profiles, {
    formats: formats.filter((format) => format !== 'counts'),
    description: { reactive: reactivity.bases, scoring: reactivity.method, norm: normalization.method },
    group,
    transcripts: await transcriptsFor(context, args.reference, formats),
    options: recordedOptions(options),
  })
  context.addToSummary({
    diagnosis: { ...(findings?.diagnosis ?? UNDIAGNOSED), variants: listedVariants(variants) },
    references: listReferences(context, profiles),
    ...(fits.length > 0 && { fits }),
  })
  if (!options.figures && !options.pairwise && !options.evaluation) return null
  const maskedVariants = (reactivity.maskVariants && variants.value) || []
  return { ...(await handOver(context, args, profiles)), fits, maskedVariants, countingFacts }
}
