import { substitutionRates } from '../../analysis/labeling/substitutions.js'
import { strandWarnings } from '../../analysis/labeling/warnings.js'
import type { TalliedConversions } from '../../core/conversions.js'
import type { SampleConversions } from '../../counting/count-conversions.js'
import type { TaskContext, TaskRef } from '../../engine/task.js'
import { type SubstitutionRow, writeSubstitutionsTable } from '../../formats/labeling/result-tables.js'
import { writeCbTable } from '../../formats/labeling/write-cb-table.js'
import { type AnnotationNames, annotationWarnings } from '../../formats/transcripts/load-annotation.js'
import type { Scanned } from '../steps/scan.js'

export const CB_ARTIFACT = 'cB.csv'

interface TabulateArgs {
  samples: { name: string; count: TaskRef<Scanned<SampleConversions>> }[]
  featureColumns: string[]
  types: string[]
  /** The names of the two files, for warnings. */
  annotationSource: AnnotationNames | null
}

/** Writes the samples' conversions as one cB table, and the rates of all twelve substitutions. */
export async function tabulateConversions(args: TabulateArgs, context: TaskContext<unknown>): Promise<void> {
  const { annotationSource, types } = args
  const substitutions: SubstitutionRow[] = []
  async function* loadSamples(): AsyncGenerator<{ name: string; conversions: TalliedConversions }> {
    for (const { name, count } of args.samples) {
      const { data: conversions } = await context.load(count)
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
  await writeCbTable(context.artifactPath(CB_ARTIFACT), args, loadSamples())
  writeSubstitutionsTable(context.artifactPath('substitutions.csv'), substitutions)
}
