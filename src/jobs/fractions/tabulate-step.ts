import { substitutionRates } from '../../analysis/labeling/substitutions.js'
import { strandWarnings } from '../../analysis/labeling/warnings.js'
import type { TalliedConversions } from '../../core/conversions.js'
import type { StepContext } from '../../engine/definition.js'
import { type SubstitutionRow, writeSubstitutionsTable } from '../../formats/labeling/result-tables.js'
import { writeCbTable } from '../../formats/labeling/write-cb-table.js'
import { annotationWarnings } from '../../formats/transcripts/load-annotation.js'
import type { AlignmentsPlan } from './alignments-plan.js'

/** Writes the samples' conversions as one cB table, and the rates of all twelve substitutions. */
export async function tabulateConversions(
  context: StepContext,
  { samples, annotationSource }: AlignmentsPlan,
  featureColumns: readonly string[],
  types: readonly string[],
): Promise<Record<string, unknown>> {
  const substitutions: SubstitutionRow[] = []
  async function* loadSamples(): AsyncGenerator<{ name: string; conversions: TalliedConversions }> {
    for (const { name, task } of samples) {
      const { data: conversions } = await context.counts(task)
      if (annotationSource && conversions.omissions) {
        for (const warning of annotationWarnings(annotationSource, conversions.omissions))
          context.warn(warning)
      }
      const rates = substitutionRates(conversions)
      for (const warning of strandWarnings(name, rates, types)) context.warn(warning)
      substitutions.push(...rates.map((rate) => ({ sample: name, ...rate })))
      yield { name, conversions }
    }
  }
  await writeCbTable(context.artifactPath('cB.csv'), { featureColumns, types }, loadSamples())
  writeSubstitutionsTable(context.artifactPath('substitutions.csv'), substitutions)
  return {}
}
