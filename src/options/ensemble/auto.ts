import type { Choice } from '../../analysis/diagnosis/choices.js'
import { DEFAULT_PRESET } from '../presets.js'
import { hasGivenProfile } from './duet.js'

/** The options of a profile that a mixture has under another path. */
export const MIXTURE_PATHS: Record<string, string> = {
  'reactivity.bases': 'mixture.bases',
  'reactivity.maskLowercase': 'mixture.maskLowercase',
}

/** The job then runs, and its check `signal` fails by the true cause. */
const DESPITE_STOPS: Choice = {
  option: 'preset',
  value: DEFAULT_PRESET,
  reason: `the preset ${DEFAULT_PRESET} was used although the reads showed stops, since a mixture needs mutations`,
}

/** What the preset `auto` chooses for a profile, as options of the request's method. */
export function ensembleChoices(choices: Choice[], given: Record<string, unknown>): Choice[] {
  const own = choices.map((choice) =>
    choice.option === 'reactivity.maskVariants' ? { ...choice, option: 'maskVariants' } : choice,
  )
  const isOfProfile = ({ option }: Choice): boolean => option.startsWith('reactivity.')
  if (given.method === 'duet')
    return hasGivenProfile(given) ? own.filter((choice) => !isOfProfile(choice)) : own
  if (own[0]!.value === 'rt-stop')
    return [DESPITE_STOPS, ...own.slice(1).filter((choice) => !isOfProfile(choice))]
  return own.map((choice) => ({ ...choice, option: MIXTURE_PATHS[choice.option] ?? choice.option }))
}
