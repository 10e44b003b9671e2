// The checks of a finished profile: whether it has values, where it has them, and whether they were scaled.
import { type Check, judged, notChecked } from '../../core/checks.js'
import { type DetailedProfile, hasScaledValues } from '../../core/detailed-profile.js'
import type { Finding, Variant } from '../../core/diagnosis.js'
import type { Warning } from '../../core/errors.js'
import { rowsOf } from '../../core/tracks.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import { countFinite, sum } from '../../stats/moments.js'
import { nameVariants, variantVisitor } from '../diagnosis/variants.js'
import type { MethodName } from './methods.js'
import { type NormalizerName, NORMALIZERS } from './normalizers.js'
import type { NormalizationOptions, ReactivityOptions } from './options.js'
import { type InParts, type Parts, partsOf, pick } from '../../core/parts.js'

/** A synthesised library loses up to a tenth or so of its members without anything being wrong. */
const LEAST_COVERED_SHARE = 0.8
const SCALING_WARNINGS = ['FACTOR_NOT_FOUND', 'BASE_WITHOUT_FACTOR', 'WINDOW_WITHOUT_FACTOR']
const FIT_WARNINGS = ['K_NOT_ESTIMATED', 'REFERENCE_NOT_FITTED']

function messagesOf(warnings: readonly Warning[], codes: readonly string[]): string[] {
  return warnings.filter(({ code }) => codes.includes(code)).map(({ message }) => message)
}

export function valuesCheck(profile: InParts<DetailedProfile>): Check {
  const parts = partsOf(profile)
  const signal = parts[0]!.signal()
  const value = sum(parts.map(({ reactivity }) => countFinite(reactivity())))
  const message = `${value === 0 ? 'No' : formatCount(value)} positions of the ${signal} profile have a value.`
  return judged(
    { name: 'values', signal, value, threshold: 1, verdict: value > 0 ? 'pass' : 'fail', message },
    'The input has none, or the masks, the least depth or the method took them all: see the warnings.',
  )
}

/** None if nothing was to be scaled. `warnings` are those that making this profile gave. */
export function normalizationChecks(
  profile: InParts<DetailedProfile>,
  { method, factor }: NormalizationOptions<NormalizerName>,
  warnings: readonly Warning[],
): Check[] {
  if (factor === null && !NORMALIZERS[method].fit) return []
  const name = 'normalization'
  const parts = partsOf(profile)
  const signal = parts[0]!.signal()
  const faults = messagesOf(warnings, SCALING_WARNINGS)
  if (faults.length === 0 && parts.every(({ reactivity }) => reactivity().every(Number.isNaN)))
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
  [part]: Parts<DetailedProfile>,
  { method, k, kPredictionMethod, kBackgroundReference }: ReactivityOptions<MethodName>,
  warnings: readonly Warning[],
): Check[] {
  const signal = part!.signal()
  const canEstimateK = kPredictionMethod !== 'background' || kBackgroundReference !== null
  const estimatesK = method === 'kfactor' && k === null && part!.conditions?.()?.untreated && canEstimateK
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
function peakDepths(parts: Parts<DetailedProfile>, references: number): Float64Array {
  const peaks = new Float64Array(references).fill(-1)
  for (const part of parts) {
    const depth = part.depth()!
    const treated = pick(part.conditions!, (all) => all!.treated!.depth)
    for (const { reference, from, to } of rowsOf(part.tracks())) {
      let peak = peaks[reference]!
      for (let slot = from; slot < to; slot++)
        if (depth[slot]! > peak && treated[slot]! > 0) peak = depth[slot]!
      peaks[reference] = peak
    }
  }
  return peaks
}

/**
 * Never a failure: the references that have reads are none the worse for it, and most of a transcriptome has none by
 * nature. `counted` names the references that counting was limited to, if it was.
 */
export function coverageCheck(
  parts: Parts<DetailedProfile>,
  minDepth: number,
  counted: Set<string> | null,
): Check {
  const { names } = parts[0]!.tracks().references
  const peaks = peakDepths(parts, names.length)
  const wanted = names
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
  profiles: readonly Parts<DetailedProfile>[],
  method: MethodName,
): Check {
  const name = 'variants'
  if (!variants) return notChecked(name, evidence, 'Sequence deeper, or send counts that have the bases.')
  const withValue = new Set<Variant>()
  let isTakenForSignal = false
  for (const parts of variants.length > 0 ? profiles : []) {
    const { tracks, signal, conditions } = parts[0]!
    const forEachVariant = variantVisitor(tracks().references, variants)
    const hasValue = new Uint8Array(variants.length)
    for (const part of parts) {
      const reactivity = part.reactivity()
      forEachVariant(
        part.tracks(),
        (slot, index) => (hasValue[index]! |= Number(!Number.isNaN(reactivity[slot]))),
      )
    }
    for (const [index, variant] of variants.entries()) if (hasValue[index]) withValue.add(variant)
    const isUncorrected = signal() === 'mutation' && (!conditions?.()?.untreated || method === 'zubradt')
    isTakenForSignal ||= isUncorrected && hasValue.includes(1)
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
