import {
  type MethodName,
  REACTIVITY_METHODS,
  type ReactivityMethod,
} from '../../analysis/reactivity/methods.js'
import { ALIGNMENT_FORMATS, type InputFile } from '../../core/files.js'
import type { Signal } from '../../core/profile.js'
import { quote } from '../../core/wording.js'
import { conflict, refuseUnused } from '../conflicts.js'
import { refuseInGroup } from '../reactivity/resolve.js'
import type { ProfileRequest } from './schema.js'

export const isAlignments = (file: InputFile): boolean => ALIGNMENT_FORMATS.includes(file.format)
const isTable = (file: InputFile): boolean => !isAlignments(file) && file.format !== 'hdf5'

function methodsThat(suits: (method: ReactivityMethod) => unknown): string {
  return Object.entries(REACTIVITY_METHODS)
    .flatMap(([name, method]) => (suits(method) ? [name] : []))
    .join(', ')
}

type MethodRequest = Pick<ProfileRequest, 'reactivity'> &
  Partial<Record<'untreated' | 'denatured' | 'structures', object>>

export function checkMethod(request: MethodRequest, name: MethodName, signals: readonly Signal[]): void {
  const { reactivity = {}, untreated, denatured, structures } = request
  const method = REACTIVITY_METHODS[name]
  const suitsSignals = (one: ReactivityMethod): boolean =>
    signals.every((signal) => one.signals.includes(signal))
  if (!suitsSignals(method)) {
    throw conflict(
      'reactivity.method',
      `The method ${name} is for the ${method.signals[0]} signal only, but this job asks for ${signals.join(' and ')}. ` +
        `Set "signal" to ${method.signals[0]}, or choose one of ${methodsThat(suitsSignals)}.`,
    )
  }
  if (method.needsUntreated && !untreated)
    throw conflict('untreated', `The method ${name} needs a control. Give "untreated".`)
  if (denatured && !method.takesDenatured) {
    throw conflict(
      'denatured',
      `The method ${name} has no use for "denatured". Leave it out, or choose one of ${methodsThat((one) => one.takesDenatured)}.`,
    )
  }
  if (!untreated)
    refuseInGroup(
      'reactivity',
      reactivity,
      ['k', 'kPredictionMethod', 'kBackgroundGeneId'],
      'without "untreated"',
    )
  if (reactivity.kPredictionMethod === 'recursive' && !structures) {
    throw conflict('structures', 'Choosing k by "recursive" needs a known structure. Give "structures".')
  }
}

/** Refuses what the kinds of input file leave without effect. */
export function checkInputs(
  request: ProfileRequest,
  signals: readonly Signal[],
  files: Record<'all' | 'paired', InputFile[]>,
): void {
  const { reactivity = {}, counting: { pcrBiasCorrection, ...scanning } = {} } = request
  const hasMutations = signals.includes('mutation')
  if (!hasMutations) refuseUnused(request, ['pairwise'], 'on stops alone')
  if (!hasMutations || files.all.every(isTable)) {
    const reason = hasMutations ? 'on pileup tables, whose mutations are already counted' : 'on stops'
    refuseInGroup('reactivity', reactivity, ['insertions', 'deletions', 'depthIncludesDeletions'], reason)
  }
  const table = files.paired.find(isTable)
  if (table)
    throw conflict(
      'pairwise',
      `${quote(table.name)} is a table, which has no pair counts. Send the alignments, or leave out "pairwise".`,
    )
  if (request.pairwise && !files.paired.some(isAlignments)) {
    refuseInGroup('pairwise', request.pairwise, ['uncalledBases'], 'on pairs that are already counted')
  }
  if (Object.keys(scanning).length > 0 && !files.all.some(isAlignments)) {
    throw conflict(
      'counting',
      'Every sample is already counted, so the "counting" options have no effect. Leave them out, or send the alignments.',
    )
  }
  if (pcrBiasCorrection && (!hasMutations || files.all.some(isAlignments))) {
    throw conflict(
      'counting.pcrBiasCorrection',
      'counting.pcrBiasCorrection changes the mutation rates of pileups only. Run a count job with tally "pileup", and give its tables here.',
    )
  }
}
