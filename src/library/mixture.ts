import { Type } from '../core/typebox.js'
import type { EnsembleRequest } from '../../client/api.generated.js'
import { describeFinding } from '../analysis/ensembles/mixture/findings.js'
import { fitRegion } from '../analysis/ensembles/mixture/fit-region.js'
import { Fragments } from '../analysis/ensembles/mixture/fragments.js'
import { LONGEST_REGION } from '../analysis/ensembles/mixture/limits.js'
import type { BaseFactors } from '../core/factors.js'
import { InputError, type Warning } from '../core/errors.js'
import { formatCount } from '../core/wording.js'
import { choice } from '../options/fields.js'
import { checkedMixture } from '../options/ensemble/mixture.js'
import { ensembleSchema, mixtureSchema } from '../options/ensemble/schema.js'
import { resolveRequest } from '../options/resolve.js'
import { checkedOptions, checkedSequence, oneRna, refuseOtherFields } from './arguments.js'
import { type Normalization, oneRnaNormalization } from './reactivity.js'
import { sparseReads } from './reads.js'
import type { FieldsOf, Reads } from './types.js'

const FIELDS = ['maxStructures', 'bases', 'maskLowercase', 'maxBackground', 'maxReads', 'seed'] as const

const OPTIONS = {
  preset: choice(['shape-map', 'dms-map'], ''),
  mixture: Type.Pick(mixtureSchema, [...FIELDS]),
  normalization: oneRnaNormalization,
}

export interface MixtureOptions {
  preset?: 'shape-map' | 'dms-map'
  mixture?: FieldsOf<EnsembleRequest['mixture'], typeof FIELDS>
  normalization?: Normalization
}

export interface MixtureResult {
  status: 'several-structures' | 'one-structure' | 'too-shallow'
  /** The finding, and how far it can be trusted. */
  message: string
  /** Largest first, and none if too shallow. `rate` is before the control is subtracted. */
  structures: {
    proportion: number
    rate: Float64Array
    reactivity: Float64Array
    error: Float64Array | null
    /** As in a `ReactivityResult`. */
    factor: number
    baseFactors: BaseFactors | null
  }[]
  /** Those that were fitted. */
  reads: number
  /** For one structure, two and so on, up to the first that was refused. */
  bic: number[]
  warnings: Warning[]
}

/** Packs them as `ReadVectors`. */
function fragmentsOf(field: string, reads: Reads, length: number): Fragments {
  const words: number[] = []
  for (const { observed, events } of sparseReads(field, reads, length))
    words.push(observed.size / 2, events.length, ...observed.bounds.subarray(0, observed.size), ...events)
  return new Fragments(Int32Array.from(words), '+')
}

/** How many structures the reads of one region hold, and each one's profile, as the `ensemble` job finds them. */
export function fitMixture(
  data: { sequence: string; treated: Reads; untreated?: Reads },
  options: MixtureOptions = {},
): MixtureResult {
  refuseOtherFields(data, ['sequence', 'treated', 'untreated'])
  const request = resolveRequest(ensembleSchema, checkedOptions(OPTIONS, options))
  const { settings } = checkedMixture(request, Boolean(data.untreated))
  const { length } = checkedSequence(data.sequence)
  if (length > LONGEST_REGION) {
    throw new InputError('LIMIT_EXCEEDED', {
      message: `"sequence" is longer than ${formatCount(LONGEST_REGION)} bases. Fit a shorter region.`,
      details: { limit: LONGEST_REGION },
    })
  }

  const reads = {
    treated: fragmentsOf('treated', data.treated, length),
    untreated: data.untreated ? fragmentsOf('untreated', data.untreated, length) : null,
  }
  const { result, profiles, scaling, warnings } = fitRegion(oneRna(length, data.sequence), reads, settings)
  const structures = result.structures.map(({ share, rate }, k) => {
    const { reactivity, error } = profiles[k]!
    return { proportion: share, rate, reactivity, error, ...scaling[k]! }
  })
  const bic = result.models.map((model) => model.bic)
  return {
    status: result.status,
    message: describeFinding(result),
    structures,
    reads: result.reads,
    bic,
    warnings,
  }
}
