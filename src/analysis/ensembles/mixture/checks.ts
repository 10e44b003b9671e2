// The job's checks, each over all its regions. docs/methods/ensembles.md has the simulations behind them.
import { type Check, judged, notChecked } from '../../../core/checks.js'
import type { Finding, Variant } from '../../../core/diagnosis.js'
import { placeLabel } from '../../../core/ensemble.js'
import { formatCount, listSome, quote } from '../../../core/wording.js'
import { median } from '../../../stats/quantiles.js'
import type { Ensemble } from './findings.js'

/** As for a profile. */
const LEAST_SIGNAL_RATIO = 1.2

type Regions = readonly Ensemble[]

function isFitted({ k }: Ensemble): boolean {
  return k !== null
}

function named(regions: Regions): string {
  return listSome(
    regions.map((region) => quote(placeLabel(region))),
    3,
  )
}

/** A check that warns of the `affected` regions. `finding` follows their number. */
function ofRegions(
  name: string,
  affected: Regions,
  finding: string,
  otherwise: string,
): Omit<Check, 'likelyCause'> {
  const value = affected.length
  if (value === 0) return { name, verdict: 'pass', value, threshold: 0, message: otherwise }
  const message = `In ${formatCount(value)} region${value > 1 ? 's' : ''}, ${finding}: ${named(affected)}.`
  return { name, verdict: 'warn', value, threshold: 0, message }
}

function depthCheck(regions: Regions): Check {
  const shallow = regions.filter(
    ({ k, reads, readsNeeded }) => k === null || (k === 1 && reads < (readsNeeded ?? Infinity)),
  )
  if (regions.length === 0)
    return notChecked('depth', 'No reference has reads to fit.', 'Check the regions and the filters.')
  return judged(
    ofRegions(
      'depth',
      shallow,
      'the reads are too few to have shown a 75:25 mixture',
      'Every region has several structures, or the reads to have shown a 75:25 mixture.',
    ),
    'Sequence deeper, or modify more. Each region’s message says what it lacks.',
  )
}

function signalCheck(regions: Regions): Check {
  const name = 'signalAboveBackground'
  const ratios = regions.flatMap(({ signalRatio }) => signalRatio ?? [])
  if (ratios.length === 0) {
    const message = 'No region has enough reads in both samples to compare their mutation rates.'
    return notChecked(name, message, 'Sequence deeper.')
  }
  const value = median(ratios)
  const verdict = value >= LEAST_SIGNAL_RATIO ? 'pass' : 'fail'
  const where = ratios.length > 1 ? 'In the median region' : 'At the fitted positions'
  const message = `${where}, the treated mutation rate is ${value.toFixed(2)} times the untreated one.`
  return judged(
    { name, verdict, value, threshold: LEAST_SIGNAL_RATIO, message, upsets: ['depth', 'resolved'] },
    value < 1 / LEAST_SIGNAL_RATIO
      ? 'The treated and untreated samples may be swapped.'
      : 'The reagent may have been spent or too dilute, or both files may be of the same sample.',
  )
}

/** Background is alike in all reads, so it cannot make a structure. It only makes the reads seem more telling than they are. */
function controlCheck(regions: Regions, hasControl: boolean): Check {
  const doubtful = regions.filter((region) => region.k === 1 && !region.hasControl)
  return judged(
    ofRegions(
      'control',
      doubtful,
      'one structure was found with no control to tell signal from background',
      'No region is said to have one structure without a control.',
    ),
    `Background then counts as signal, so the reads may be too few or too weakly probed to show a second structure. ${hasControl ? 'Sequence the untreated sample deeper there.' : 'Give an untreated sample.'}`,
    'untreated',
  )
}

/** The best further structure is a sizeable group of reads that share a mutation, so no fold was looked for. */
function isBlockedByVariant({ models }: Ensemble): boolean {
  const hasPassed = (wanted: string): boolean | undefined =>
    models.at(-1)?.checks.find(({ name }) => name === wanted)?.passed
  return hasPassed('rate') === false && hasPassed('share') === true
}

function variantCheck(regions: Regions, { value, evidence }: Finding<Variant[]>): Check {
  const name = 'variants'
  const fitted = regions.filter(isFitted)
  const affected = fitted.filter(({ suspectPositions }) => suspectPositions.length > 0)
  if (affected.length === 0 && value === null) return notChecked(name, evidence, 'Sequence deeper.')
  const check = ofRegions(
    name,
    affected,
    'the fit holds what seem to be sequence variants',
    'No structure was fitted over a sequence variant.',
  )
  const positions = new Set(
    affected.flatMap(({ reference, suspectPositions }) =>
      suspectPositions.map((position) => `${quote(reference)} ${position}`),
    ),
  )
  const blocked = affected.filter((region) => region.k === 1 && isBlockedByVariant(region))
  // A few such regions among many leave the others usable.
  const isFailure = blocked.length > 0 && blocked.length >= fitted.length / 2
  return judged(
    {
      ...check,
      ...(affected.length > 0 && {
        message: `${check.message} They are at ${listSome([...positions], 10)}.`,
      }),
      ...(isFailure && { verdict: 'fail', upsets: ['resolved'] }),
    },
    'Reads then group by their sequence and not by their fold, and seem more modified than they are, which can hide a structure. ' +
      'Put these positions in mask. Setting maskVariants does so for those in diagnosis.variants.',
    'mask',
  )
}

function resolvedCheck(regions: Regions): Check {
  const unresolved = regions.filter(
    (region) => isFitted(region) && !['bic', 'maxStructures'].includes(region.stoppedBy),
  )
  return judged(
    ofRegions(
      'resolved',
      unresolved,
      'a further group of reads improves BIC but was not accepted as a structure',
      'No further group of reads improves BIC, among the numbers that were tried.',
    ),
    'The reads are not all alike, and that group may hide a structure. The region’s message says why it was refused. Uneven probing, variants and PCR copies all make such groups.',
  )
}

export function mixtureChecks(regions: Regions, hasControl: boolean, variants: Finding<Variant[]>): Check[] {
  return [
    depthCheck(regions),
    ...(hasControl ? [signalCheck(regions)] : []),
    controlCheck(regions, hasControl),
    variantCheck(regions, variants),
    resolvedCheck(regions),
  ]
}
