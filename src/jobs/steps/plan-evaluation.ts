import type { Static } from '../../core/typebox.js'
import { SAVED_PROFILES } from '../../core/detailed-profile.js'
import { InputError } from '../../core/errors.js'
import type { Profile } from '../../core/profile.js'
import type { JobFiles, Step, StepContext } from '../../engine/definition.js'
import type { EvaluationOptions, evaluationSchema } from '../../options/reactivity/evaluation.js'

/** The name under which the step saves its `SignalEvaluation[]`, by signal and then in the order of the structures. */
export const SAVED_EVALUATIONS = 'evaluations'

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
