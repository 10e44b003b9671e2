import { BASE_CODES, BASE_LETTERS } from '../../core/bases.js'
import { InputError } from '../../core/errors.js'
import { quote } from '../../core/wording.js'
import type { PlantedVariant } from './options.js'
import type { Truth } from './truth.js'

export interface TrueVariant {
  reference: string
  /** 1-based. */
  position: number
  /** Letters on the reference's strand. */
  base: number
  variant: number
  share: number
}

/** A variant with no base is a transition, the commonest kind in nature. Its code differs by 2. */
export function variantLetter({ base }: PlantedVariant, referenceLetter: number): number {
  return base === null ? BASE_LETTERS.charCodeAt(BASE_CODES[referenceLetter]! ^ 2) : base.charCodeAt(0)
}

export function* trueVariants(
  { references, letters }: Truth,
  variants: readonly PlantedVariant[],
): Generator<TrueVariant> {
  for (const [index, reference] of references.names.entries()) {
    for (const planted of variants) {
      const { position, share } = planted
      const base = letters[index]![position - 1]!
      yield { reference, position, base, variant: variantLetter(planted, base), share }
    }
  }
}

/** This waits for the truth, since a drawn sequence is not known before. */
export function refuseUnchangedVariants(truth: Truth, variants: readonly PlantedVariant[]): void {
  for (const { reference, position, base, variant } of trueVariants(truth, variants)) {
    if (base !== variant) continue
    throw new InputError('OPTION_CONFLICT', {
      message:
        `${quote(reference)} already has ${String.fromCharCode(base)} at position ${position}, so that is no variant. ` +
        'Give another "base", or leave it out.',
      details: { field: 'variants' },
    })
  }
}
