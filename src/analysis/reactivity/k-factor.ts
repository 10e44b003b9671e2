import { InputError } from '../../core/errors.js'
import { toIntervals } from '../../core/references.js'
import { mayHold, rowsOf } from '../../core/tracks.js'
import { quote } from '../../core/wording.js'
import { rateDifference } from './differences.js'
import { kFromDistribution } from './k-distribution.js'
import { kFromStructure, type RatePairs } from './k-structure.js'
import type { ChosenK, Compute, MethodInput, ScoredRates } from './method.js'
import type { KMethod } from './options.js'
import { loadPart } from '../../core/parts.js'
import { excerptSlots } from '../../core/batches.js'

function ratesAt({ samples, scored }: ScoredRates, slots: Iterable<number>): RatePairs {
  const kept = Array.from(slots).filter((slot) => scored[slot])
  const pick = (rate: Float64Array): Float64Array => new Float64Array(kept.map((slot) => rate[slot]!))
  return { treated: pick(samples.treated.rate), untreated: pick(samples.untreated!.rate) }
}

/** The k that gives an unreactive reference a mean reactivity of 0. */
function fromBackground({ parts, options, warn }: MethodInput): ChosenK {
  const name = options.kBackgroundReference
  if (name === null) return { k: 1, kMethod: 'default' }
  const { references } = parts[0]!.tracks()
  const { reference } = toIntervals([{ reference: name }], references, 'reactivity.kBackgroundReference')[0]!
  let treated = 0
  let untreated = 0
  for (const part of parts.filter(({ tracks }) => mayHold(tracks(), reference))) {
    const { tracks, samples, scored } = loadPart(part)
    for (const { from, to } of rowsOf(tracks).filter((row) => row.reference === reference)) {
      for (let slot = from; slot < to; slot++) {
        if (!scored[slot]) continue
        treated += samples.treated.rate[slot]!
        untreated += samples.untreated!.rate[slot]!
      }
    }
  }
  if (untreated > 0) return { k: treated / untreated, kMethod: 'background' }
  warn({
    code: 'K_NOT_ESTIMATED',
    message: `${quote(name)} has no untreated signal at any scored position, so k is 1.`,
  })
  return { k: 1, kMethod: 'default' }
}

function fromDistribution(input: MethodInput): ChosenK {
  const scoredRates = input.parts.map((part) => {
    const { treated, untreated } = part.samples()
    const scored = part.scored()
    const pick = (rate: Float64Array): Float64Array => rate.filter((_, slot) => scored[slot])
    return input.shelf({ treated: pick(treated.rate), untreated: pick(untreated!.rate) })
  })
  const k = kFromDistribution(scoredRates)
  if (k !== null) return { k, kMethod: 'distribution' }
  input.warn({
    code: 'K_NOT_ESTIMATED',
    message:
      'Too few distinct rates are scored for k to be chosen by distribution, so the background method was used.',
  })
  return fromBackground(input)
}

function fromStructure(input: MethodInput): ChosenK {
  const rates = excerptSlots(
    input.parts,
    ({ reference }) => input.pairing?.references?.has(reference) ?? false,
    loadPart,
  )
  const unpaired = ratesAt(rates, input.pairing?.unpaired ?? [])
  const paired = ratesAt(rates, input.pairing?.paired ?? [])
  if (unpaired.treated.length === 0 || paired.treated.length === 0) {
    throw new InputError('INSUFFICIENT_DATA', {
      message:
        'Choosing k by "recursive" needs scored positions that are paired in the structures, and some that are not. ' +
        'Lower reactivity.minDepth, or choose another reactivity.kPredictionMethod.',
      details: { unpaired: unpaired.treated.length, paired: paired.treated.length },
    })
  }
  input.warn({
    code: 'EVALUATION_NOT_INDEPENDENT',
    message:
      'k was chosen to fit the given structures, so an AUC measured on them is no longer an independent test.',
  })
  return { k: kFromStructure(unpaired, paired), kMethod: 'recursive' }
}

const ESTIMATORS: Record<KMethod, (input: MethodInput) => ChosenK> = {
  background: fromBackground,
  distribution: fromDistribution,
  recursive: fromStructure,
}

export const kfactor: Compute = (input) => {
  const { k: given, kPredictionMethod } = input.options
  if (!input.parts[0]!.samples().untreated)
    return { ...rateDifference(input, 0, 'poisson'), fit: { k: null, kMethod: null } }
  const chosen: ChosenK =
    given === null ? ESTIMATORS[kPredictionMethod](input) : { k: given, kMethod: 'given' }
  return { ...rateDifference(input, chosen.k, 'poisson'), fit: chosen }
}
