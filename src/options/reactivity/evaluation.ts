import type { PlacementOptions } from '../../analysis/evaluation/placement.js'
import { type TArray, type TString, Type } from '../../core/typebox.js'
import { choice, fileId, flag, list, nullable, referenceName } from '../fields.js'
import { group, withDefault } from '../defaults.js'

/** Anything that is text is let through, so that a faulty structure gets its line number and not "wrong format". */
export function structureFile(description: string): TString {
  return fileId(['dot-bracket', 'ct', 'text', 'table', 'fasta'], description)
}

export const structureFiles = (minItems: number): TArray<TString> =>
  list(
    structureFile('A dot-bracket, .dp, .ct, bpseq or Stockholm file, with any number of records.'),
    'Known structures to score the reactivities against. Each is matched to its reference by record name, then ' +
      'file name, then sequence.',
    { minItems, maxItems: 1000 },
  )

export const evaluationSchema = group(
  {
    reference: withDefault(
      nullable(
        Type.String({
          ...referenceName,
          description: "The reference that the structures belong to; null finds each one's own.",
        }),
      ),
      null,
    ),
    strand: withDefault(
      nullable(
        choice(
          ['+', '-'],
          'The strand to score; - is read as the reverse complement, and null is the one that fits.',
        ),
      ),
      null,
    ),
    bases: withDefault(
      Type.String({
        pattern: '^[ACGTUacgtu]+$',
        maxLength: 10,
        description: 'The bases to score, such as AC for DMS.',
      }),
      'ACGU',
    ),
    autoShift: withDefault(flag('Slide each structure along its reference to where the bases agree.'), true),
  },
  'How reactivities are scored against the structures.',
)

export interface EvaluationOptions extends PlacementOptions {
  bases: string
}
