import { type Static, type TArray, type TString, Type } from '../../core/typebox.js'
import type { Evaluation } from '../../analysis/evaluation/evaluate.js'
import type { PlacementOptions } from '../../analysis/evaluation/placement.js'
import { SAVED_PROFILES } from '../../core/detailed-profile.js'
import { InputError } from '../../core/errors.js'
import type { Profile, Signal } from '../../core/profile.js'
import type { JobFiles, Step, StepContext } from '../../engine/definition.js'
import { choice, fileId, flag, list, optionGroup } from '../../options/fields.js'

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

/** The name under which the step saves its `SignalEvaluation[]`, by signal and then in the order of the structures. */
export const SAVED_EVALUATIONS = 'evaluations'

export interface SignalEvaluation extends Evaluation {
  signal: Signal
}

export interface EvaluationPlan {
  /** Null, with no steps, when the request has no structures. */
  options: EvaluationOptions | null
  steps: Step[]
  check: () => Promise<void>
}

export interface EvaluationSource {
  /** Default: those that the `normalize` step saved. */
  loadProfiles?: (context: StepContext) => Promise<Profile[]>
  /** Fail, and not only warn, when no structure can be scored. */
  mustScore?: boolean
}

export function planEvaluation(
  { structures, evaluation }: { structures?: string[]; evaluation?: Static<typeof evaluationSchema> },
  files: JobFiles,
  { loadProfiles = (context) => context.load(SAVED_PROFILES), mustScore = false }: EvaluationSource = {},
): EvaluationPlan {
  if (!structures) {
    if (Object.keys(evaluation ?? {}).length === 0) return { options: null, steps: [], check: async () => {} }
    throw new InputError('OPTION_CONFLICT', {
      message:
        'There are "evaluation" options but nothing to evaluate against. Give "structures", or leave them out.',
      details: { field: 'evaluation' },
    })
  }
  const { reference = null, strand = null, bases = 'ACGU', autoShift = true } = evaluation ?? {}
  const options = { reference, strand, bases, autoShift }
  const inputs = structures.map((id) => files.get(id))
  const step: Step = {
    name: 'evaluate',
    stage: 'evaluate',
    async run(context) {
      const { runEvaluation } = await import('./evaluate.js')
      return runEvaluation(context, await loadProfiles(context), inputs, { ...options, mustScore })
    },
  }
  const check = async (): Promise<void> => {
    const { readStructures } = await import('../../formats/structures/read.js')
    for (const file of inputs) await readStructures(file)
  }
  return { options, steps: [step], check }
}
