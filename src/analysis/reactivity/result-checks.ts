// The checks of a finished profile: whether it has values, where it has them, and whether they were scaled.
import { type Check, judged, notChecked } from '../../core/checks.js'
import { type DetailedProfile, hasScaledValues } from '../../core/detailed-profile.js'
import type { Finding, Variant } from '../../core/diagnosis.js'
import type { Warning } from '../../core/errors.js'
import { rowsOf } from '../../core/tracks.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import { countFinite } from '../../stats/moments.js'
import { nameVariants, variantSlots } from '../diagnosis/variants.js'
import type { MethodName } from './methods.js'
import { type NormalizerName, NORMALIZERS } from './normalizers.js'
import type { NormalizationOptions, ReactivityOptions } from './options.js'

/** A synthesised library loses up to a tenth or so of its members without anything being wrong. */
const LEAST_COVERED_SHARE = 0.8
const SCALING_WARNINGS = ['FACTOR_NOT_FOUND', 'BASE_WITHOUT_FACTOR', 'WINDOW_WITHOUT_FACTOR']
const FIT_WARNINGS = ['K_NOT_ESTIMATED', 'REFERENCE_NOT_FITTED']

function messagesOf(warnings: readonly Warning[], codes: readonly string[]): string[] {
  return warnings.filter(({ code }) => codes.includes(code)).map(({ message }) => message)
}

export function valuesCheck({ signal, reactivity }: DetailedProfile): Check {
  const value = countFinite(reactivity)
  const message = `${value === 0 ? 'No' : formatCount(value)} positions of the ${signal} profile have a value.`
  return judged(
    { name: 'values', signal, value, threshold: 1, verdict: value > 0 ? 'pass' : 'fail', message },
    'The input has none, or the masks, the least depth or the method took them all: see the warnings.',
  )
}

/** None if nothing was to be scaled. `warnings` are those that making this profile gave. */
export function normalizationChecks(
  profile: DetailedProfile,
  { method, factor }: NormalizationOptions<NormalizerName>,
  warnings: readonly Warning[],
): Check[] {
  if (factor === null && !NORMALIZERS[method].fit) return []
  const name = 'normalization'
  const { signal } = profile
  const faults = messagesOf(warnings, SCALING_WARNINGS)
  if (faults.length === 0 && profile.reactivity.every(Number.isNaN))
    return [{ ...notChecked(name, 'There were no values to scale.', 'See the depth and the masks.'), signal }]
  const verdict = faults.length === 0 ? 'pass' : hasScaledValues(profile) ? 'warn' : 'fail'
  const message = faults.join(' ') || `Every ${signal} value was scaled.`
  return [
    judged(
      { name, signal, value: NaN, threshold: NaN, verdict, message, upsets: ['values'] },
      'Values without a factor are missing, or are not on the scale that folding programs and other profiles assume.',
      'normalization.factor',
    ),
  ]
}

/** For the methods that estimate something from the data. `warnings` are those that making this profile gave. */
export function methodChecks(
  { signal, conditions }: DetailedProfile,
  { method, k, kPredictionMethod, kBackgroundReference }: ReactivityOptions<MethodName>,
  warnings: readonly Warning[],
): Check[] {
  const canEstimateK = kPredictionMethod !== 'background' || kBackgroundReference !== null
  const estimatesK = method === 'kfactor' && k === null && conditions?.untreated && canEstimateK
  if (!estimatesK && method !== 'ding' && method !== 'probnorm') return []
  const faults = messagesOf(warnings, FIT_WARNINGS)
  const verdict = faults.length === 0 ? 'pass' : 'warn'
  const message = faults.join(' ') || `The method ${method} was fitted wherever there were positions to fit.`
  const fitCheck = judged(
    { name: 'methodFit', signal, value: NaN, threshold: NaN, verdict, message },
    estimatesK ? 'Give k, or choose it in another way.' : 'Sequence deeper, or choose another method.',
    estimatesK ? 'reactivity.k' : 'reactivity.method',
  )
  const circular = messagesOf(warnings, ['EVALUATION_NOT_INDEPENDENT']).map((text): Check => {
    const remedy = 'Score the profile against other structures with an evaluate job.'
    return { ...notChecked('independentEvaluation', text, remedy), signal }
  })
  return [fitCheck, ...circular]
}

/** Each reference's greatest depth in the shallowest sample, or -1 where the treated sample has no reads. */
function peakDepths({ tracks, depth, conditions }: DetailedProfile): Float64Array {
  const peaks = new Float64Array(tracks.references.names.length).fill(-1)
  const treated = conditions!.treated!.depth
  for (const { reference, from, to } of rowsOf(tracks)) {
    let peak = peaks[reference]!
    for (let slot = from; slot < to; slot++)
      if (depth![slot]! > peak && treated[slot]! > 0) peak = depth![slot]!
    peaks[reference] = peak
  }
  return peaks
}

/**
 * Never a failure: the references that have reads are none the worse for it, and most of a transcriptome has none by
 * nature. `counted` names the references that counting was limited to, if it was.
 */
export function coverageCheck(
  profile: DetailedProfile,
  minDepth: number,
  counted: Set<string> | null,
): Check {
  const peaks = peakDepths(profile)
  const wanted = profile.tracks.references.names
    .map((name, reference) => ({ name, peak: peaks[reference]! }))
    .filter(({ name }) => counted?.has(name) ?? true)
  const lacking = wanted.filter(({ peak }) => peak <= 0 || peak < minDepth)
  const empty = lacking.filter(({ peak }) => peak < 0).length
  const shallow = lacking.length - empty
  const covered = wanted.length - lacking.length
  const value = covered / wanted.length
  const verdict = value >= LEAST_COVERED_SHARE ? 'pass' : 'warn'
  const message =
    `References that reach reactivity.minDepth: ${formatCount(covered)} of ${formatCount(wanted.length)}.` +
    (lacking.length > 0
      ? ` Of the others, ${formatCount(empty)} have no reads and ${formatCount(shallow)} too few: ` +
        `${listSome(lacking.map(({ name }) => quote(name)))}.`
      : '')
  const check = { name: 'coverage', value, threshold: LEAST_COVERED_SHARE, verdict, message } as const
  const restriction = 'keep only the others in the FASTA, or name them in counting.regions.'
  if (shallow > empty)
    return judged(check, `Some sample has too few reads on them. If they are not wanted, ${restriction}`)
  return judged(
    check,
    'In a designed library, those members were lost, or are so alike that their reads fail counting.minMapq. ' +
      `If they are not expected to have reads, as in a genome or a transcriptome, ${restriction}`,
    'counting.regions',
  )
}

/** It fails where a variant is itself taken for reactivity, which is in mutations from which no control is subtracted. */
export function variantsCheck(
  { value: variants, evidence }: Finding<Variant[]>,
  profiles: readonly DetailedProfile[],
  method: MethodName,
): Check {
  const name = 'variants'
  if (!variants) return notChecked(name, evidence, 'Sequence deeper, or send counts that have the bases.')
  const withValue = new Set<Variant>()
  let isTakenForSignal = false
  for (const { tracks, signal, reactivity, conditions } of profiles) {
    variantSlots(tracks, variants).forEach((slots, index) => {
      if (slots.every((slot) => Number.isNaN(reactivity[slot]))) return
      withValue.add(variants[index]!)
      isTakenForSignal ||= signal === 'mutation' && (!conditions?.untreated || method === 'zubradt')
    })
  }
  const value = withValue.size
  const verdict = value === 0 ? 'pass' : isTakenForSignal ? 'fail' : 'warn'
  const message =
    value > 0
      ? `Positions at which the RNA differs from the FASTA have a reactivity: ${nameVariants([...withValue])}.`
      : variants.length > 0
        ? `No position at which the RNA differs from the FASTA has a reactivity: ${nameVariants(variants)}.`
        : 'No position was found at which the RNA differs from the FASTA.'
  return judged(
    { name, value, threshold: 0, verdict, message },
    `${isTakenForSignal ? 'The sequence variant is counted as signal there' : 'A sequence variant makes the value there unreliable'}. ` +
      'Set reactivity.maskVariants to true, or correct the FASTA.',
    'reactivity.maskVariants',
  )
}
