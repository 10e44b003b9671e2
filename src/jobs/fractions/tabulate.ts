import { isLabeled } from '../../analysis/labeling/samples.js'
import { judgeStrands, type SampleSubstitutions } from '../../analysis/labeling/strand.js'
import { substitutionRates } from '../../analysis/labeling/substitutions.js'
import { type SampleVariants, variantCheck, variantWarnings } from '../../analysis/labeling/variants.js'
import type { TalliedConversions } from '../../core/conversions.js'
import { sameFileChecks, type SampleSource, worstOfSamples } from '../../core/sample-checks.js'
import { quote } from '../../core/wording.js'
import type { SampleConversions } from '../../counting/count-conversions.js'
import type { JobFile, TaskContext, TaskOutputs, TaskRef } from '../../engine/task.js'
import { writeSubstitutionsTable, writeVariantsTable } from '../../formats/labeling/result-tables.js'
import { writeCbTable } from '../../formats/labeling/write-cb-table.js'
import { type AnnotationNames, annotationWarnings } from '../../formats/transcripts/load-annotation.js'
import type { Scanned } from '../steps/scan.js'
import { type Estimation, loadLabelings } from './inputs.js'
import type { FractionsSummary } from './summary.js'

export const CB_ARTIFACT = 'cB.csv'

interface TabulateArgs {
  samples: { name: string; count: TaskRef<Scanned<SampleConversions>> }[]
  /** The file of each sample. */
  alignments: JobFile[]
  estimation: Estimation
  maskVariants: boolean
  featureColumns: string[]
  types: string[]
  /** The names of the two files, for warnings. */
  annotationSource: AnnotationNames | null
}

type TabulatedSample = SampleSubstitutions & SampleVariants

function judgeSamples(
  context: TaskOutputs,
  samples: readonly TabulatedSample[],
  types: readonly string[],
): void {
  const strands = judgeStrands(samples, types)
  const variants = samples.map((sample) => ({ sample: sample.name, check: variantCheck(sample) }))
  for (const warning of [...strands.warnings, ...samples.flatMap(variantWarnings)]) context.warn(warning)
  context.addChecks(worstOfSamples([...strands.checks, ...variants]))
}

/** Writes the samples' conversions as one cB table, the rates of all twelve substitutions, and the variants. */
export async function tabulateConversions(
  args: TabulateArgs,
  context: TaskContext<Pick<FractionsSummary, 'variants'>>,
): Promise<void> {
  const { annotationSource, types, maskVariants } = args
  const names = args.samples.map(({ name }) => name)
  const labelings = await loadLabelings(context, args.estimation, names, types)
  const samples: TabulatedSample[] = []
  const sources: SampleSource[] = []
  async function* loadSamples(): AsyncGenerator<{ name: string; conversions: TalliedConversions }> {
    for (const [index, { name, count }] of args.samples.entries()) {
      const { data: conversions } = await context.load(count)
      if (annotationSource && conversions.omissions) {
        for (const warning of annotationWarnings(annotationSource, conversions.omissions))
          context.warn(warning)
      }
      const rates = substitutionRates(conversions)
      const labeling = labelings[index]!
      samples.push({
        name,
        times: labeling.times,
        isLabeled: isLabeled(labeling),
        rates,
        conversions: rates.reduce((total, rate) => total + (types.includes(rate.type) ? rate.count : 0), 0),
        variants: conversions.variants,
        areMasked: maskVariants,
      })
      const checksum = await context.sha256Of(args.alignments[index]!)
      sources.push({ name: quote(name), group: '', isControl: !isLabeled(labeling), checksum })
      yield { name, conversions }
    }
  }
  await writeCbTable(context.artifactPath(CB_ARTIFACT), args, loadSamples())
  const substitutions = samples.flatMap(({ name, rates }) => rates.map((rate) => ({ sample: name, ...rate })))
  writeSubstitutionsTable(context.artifactPath('substitutions.csv'), substitutions)
  writeVariantsTable(context.artifactPath('variants.csv'), samples)
  context.addChecks(sameFileChecks(sources))
  judgeSamples(context, samples, types)
  context.addToSummary({
    variants: samples.map(({ name, variants }) => ({ sample: name, positions: variants.length })),
  })
}
