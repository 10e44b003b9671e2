// What both methods say of the experiment itself: its diagnosis, and whether the files and options suit it.
import { agreementChecks, type OptionsInForce } from '../../analysis/diagnosis/agreement.js'
import { listedVariants } from '../../analysis/diagnosis/variants.js'
import type { Check } from '../../core/checks.js'
import type { Finding, Variant } from '../../core/diagnosis.js'
import type { TaskContext } from '../../engine/task.js'
import type { FindingsRef } from '../steps/diagnose.js'
import { type ConditionFile, sameFileChecks } from './same-file.js'
import type { EnsembleSummary } from './summary.js'

export interface Experiment {
  samples: ConditionFile[]
  findings: FindingsRef
  inForce: Omit<OptionsInForce, 'hasValue'>
  maskVariants: boolean
  /** What the preset `auto` chose, for the methods paragraph. */
  choices: string | undefined
}

/** Completes the summary's diagnosis with the variants, if they were searched for, and returns the checks. */
export async function judgeExperiment(
  { samples, findings: ref, inForce }: Experiment,
  { variants, hasValue }: Pick<OptionsInForce, 'hasValue'> & { variants: Finding<Variant[]> | null },
  context: TaskContext<EnsembleSummary>,
): Promise<Check[]> {
  const findings = await context.load(ref)
  if (variants)
    context.addToSummary({ diagnosis: { ...findings.diagnosis, variants: listedVariants(variants) } })
  return [...(await sameFileChecks(samples, context)), ...agreementChecks(findings, { ...inForce, hasValue })]
}
