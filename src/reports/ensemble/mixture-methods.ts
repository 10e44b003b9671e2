import type { Ensemble } from '../../analysis/ensembles/mixture/findings.js'
import type { MixtureSettings } from '../../analysis/ensembles/mixture/fit-region.js'
import type { Warning } from '../../core/errors.js'
import { formatCount } from '../../core/wording.js'
import type { MethodsText } from '../../figures/index.js'
import { asRna, listed, plural, sentences } from '../profile/clauses.js'
import { givenScaling } from '../profile/methods.js'

export interface MixtureMethods {
  /** Its `mask` is the request's own. */
  settings: MixtureSettings
  hasControl: boolean
  /** The calls that a position needed. */
  leastCalls: number
  /** The regions that the summary lists. */
  ensembles: Ensemble[]
  /** How many positions were left out as variants. */
  variantsMasked: number
  choices: string | undefined
  /** Those of the regions. */
  warnings: Warning[]
}

const DREEM = {
  authors: 'Tomezsko PJ, Corbin VDA, Gupta P, et al',
  year: 2020,
  title: 'Determination of RNA structural diversity and its role in HIV-1 RNA splicing',
  source: 'Nature 582:438–442',
  doi: '10.1038/s41586-020-2253-5',
}
const DANCE_MAP = {
  authors: 'Olson SW, Turner AW, Arney JW, et al',
  year: 2022,
  title: 'Discovery of a large-scale, cell-state-responsive allosteric switch in the 7SK RNA using DANCE-MaP',
  source: 'Molecular Cell 82:1708–1723',
  doi: '10.1016/j.molcel.2022.02.009',
}

function selectionMethods({
  settings,
  hasControl,
  leastCalls,
  ensembles,
  variantsMasked,
  warnings,
}: MixtureMethods): string[] {
  const { mixture, mask, masked } = settings
  const needs = listed([
    `${formatCount(leastCalls)} calls`,
    'a treated mutation rate of at most 0.5',
    hasControl && `no untreated rate above ${mixture.maxBackground}`,
  ])
  const leftOut = listed([
    mask.length > 0 && plural(mask.length, 'masked range'),
    variantsMasked && `${plural(variantsMasked, 'position')} with a sequence variant`,
    warnings.some(({ code }) => code === 'LOWERCASE_MASKED') && 'lower case in the FASTA',
  ])
  return sentences(
    `Positions (${asRna(mixture.bases).join('')}) needed ${needs}, and reads had to observe half of the positions.`,
    leftOut && `The analysis left out ${leftOut}.`,
    `The ${masked} positions 5' of a mutation were taken as missing.`,
    ensembles.some(({ reads }) => reads === mixture.maxReads) &&
      `No more than ${formatCount(mixture.maxReads)} reads of a region were fitted.`,
  )
}

function scalingOf({ factor, method, window }: MixtureSettings['normalization']): string {
  if (factor !== null) return givenScaling(factor)
  if (method === 'raw') return 'not scaled'
  return `normalised by themselves (${method}${window > 0 ? `, in windows of ${window}` : ''})`
}

function profileMethods({ settings, hasControl, ensembles, warnings }: MixtureMethods): string[] {
  if (ensembles.every(({ k }) => k === null))
    return ['The reads were too few to tell how many structures there are.']
  const { clipLow, clipHigh, linear } = settings.normalization
  const bounds = listed([
    clipLow !== null && `at least ${clipLow}`,
    clipHigh !== null && `at most ${clipHigh}`,
  ])
  return sentences(
    `Each structure's rates, ${hasControl ? 'less the untreated rates' : 'with no background subtracted'}, were ${scalingOf(settings.normalization)}.`,
    warnings.some(({ code }) => code === 'FACTOR_NOT_FOUND') &&
      'Where no factor could be found, they were left unscaled.',
    bounds && `They were held to ${bounds}.`,
    linear && 'They were last mapped onto 0 to 1, piecewise linearly.',
  )
}

export function mixtureMethods(results: MixtureMethods): MethodsText[] {
  const { settings, ensembles, choices } = results
  const opening = [...sentences(choices), ...selectionMethods(results)]
  if (ensembles.every(({ models }) => models.length === 0))
    return [...opening, 'No region had enough such positions, so no mixture was fitted.']
  return [
    ...opening,
    {
      text: 'Mixtures of Bernoulli profiles were fitted by expectation-maximisation from 10 random starts, as in DREEM and DANCE-MaP.',
      cite: [DREEM, DANCE_MAP],
    },
    `A further structure, up to ${settings.mixture.maxStructures}, was accepted if BIC fell by 46, two starts agreed, each share was 5% or more, no ` +
      'rate passed 0.5, and all profiles differed (correlation at most 0.95, arcsine distance at least 0.016).',
    ...profileMethods(results),
  ]
}
