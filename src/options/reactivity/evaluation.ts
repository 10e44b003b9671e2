import type { PlacementOptions } from '../../analysis/evaluation/placement.js'
import { type TArray, type TString, Type } from '../../core/typebox.js'
import { choice, fileId, flag, list, optionGroup } from '../fields.js'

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

export const evaluationSchema = optionGroup(
  {
    reference: Type.String({
      minLength: 1,
      maxLength: 1024,
      description: 'The reference that the structures belong to. Default: found for each structure.',
    }),
    strand: choice(
      ['+', '-'],
      'The strand to score; - is read as the reverse complement. Default: the one that fits.',
    ),
    bases: Type.String({
      pattern: '^[ACGTUacgtu]+$',
      maxLength: 10,
      description: 'The bases to score, such as AC for DMS. Default: ACGU.',
    }),
    autoShift: flag('Slide each structure along its reference to where the bases agree. Default: true.'),
  },
  'How reactivities are scored against the structures.',
)

export interface EvaluationOptions extends PlacementOptions {
  bases: string
}
