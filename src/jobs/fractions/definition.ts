import { InputError } from '../../core/errors.js'
import type { InputFile, NamedFile } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import type { JobDefinition, JobFiles, JobPlan, Step, StepContext } from '../../engine/definition.js'
import { conflict, refuseUnused } from '../../options/conflicts.js'
import { reportStep } from '../steps/report.js'
import { planAlignments } from './alignments-plan.js'
import type { SideTables } from './estimate-step.js'
import { checkAgainstTypes, type FractionsOptions, resolveOptions } from '../../options/fractions/resolve.js'
import { type FractionsRequest, schema } from '../../options/fractions/schema.js'

const CB_ARTIFACT = 'cB.csv'

const ALIGNMENT_FIELDS = [
  'alignments',
  'reference',
  'annotation',
  'counting',
  'snps',
  'mask',
  'trimEnds',
] as const

function estimationSteps(
  options: FractionsOptions,
  sideTables: SideTables,
  cB: (context: StepContext) => NamedFile,
): Step[] {
  const estimate: Step = {
    name: 'fractions',
    stage: 'analyze',
    run: async (context) =>
      (await import('./estimate-step.js')).estimateFractions(context, cB(context), sideTables, options),
  }
  const report = reportStep(async (context, summary) =>
    (await import('../../reports/fractions/report.js')).fractionsReport(
      await context.load('result'),
      summary.warnings,
    ),
  )
  return options.figures ? [estimate, report] : [estimate]
}

function planFromTable(counts: InputFile, options: FractionsOptions, sideTables: SideTables): JobPlan {
  return {
    options: { ...options },
    counts: [],
    steps: estimationSteps(options, sideTables, () => counts),
    async check() {
      // Finding a workbook's header means unpacking it, which is a worker's job.
      if (counts.format !== 'xlsx') await (await import('./estimate-step.js')).openCounts(counts, options)
    },
  }
}

function checkFeatureColumns(
  { features, splitFeatures }: FractionsOptions,
  columns: readonly string[],
): void {
  const stray = [...(features ?? []), ...splitFeatures].find((name) => !columns.includes(name))
  if (stray === undefined) return
  throw conflict(
    'features',
    `These alignments give no feature column ${quote(stray)}. Choose from ${columns.join(', ')}.`,
  )
}

function planFromAlignments(
  request: FractionsRequest,
  files: JobFiles,
  given: FractionsOptions,
  sideTables: SideTables,
): JobPlan {
  const types = given.populations ?? ['TC']
  const options = { ...given, populations: types }
  const featureColumns = request.annotation === undefined ? ['feature'] : ['GF', 'XF']
  checkAgainstTypes(options, types)
  checkFeatureColumns(options, featureColumns)
  const aligned = planAlignments(request, types, files)
  const tabulate: Step = {
    name: 'tabulate',
    stage: 'analyze',
    run: async (context) =>
      (await import('./tabulate-step.js')).tabulateConversions(context, aligned, featureColumns, types),
  }
  const cB = (context: StepContext): NamedFile => ({
    name: CB_ARTIFACT,
    path: context.earlierArtifact(CB_ARTIFACT)!,
  })
  return {
    options: { ...aligned.options, ...options },
    counts: aligned.samples.map(({ task }) => task),
    steps: [tabulate, ...estimationSteps(options, sideTables, cB)],
    async check() {
      await aligned.check()
      const names = aligned.samples.map(({ name }) => name)
      await (await import('./estimate-step.js')).loadLabelings(sideTables.samples, names, types, options)
    },
  }
}

const definition: JobDefinition<typeof schema> = {
  type: 'fractions',
  summary: "Estimate each feature's labelled fractions in a metabolic-labelling experiment",
  description:
    'From a cB table or from alignments, fits the conversion rates of labelled and unlabelled RNA, then the ' +
    'share of each population in each feature, with standard errors. Given label times, it adds decay constants.',
  schema,
  example: { counts: 'FILE', labelTime: 2, model: 'binomial' },
  plan(request, files) {
    const options = resolveOptions(request)
    const fileOf = (id: string | undefined): InputFile | null => (id === undefined ? null : files.get(id))
    const sideTables = { samples: fileOf(request.samples), rates: fileOf(request.rates) }
    if (request.counts !== undefined) {
      refuseUnused(request, ALIGNMENT_FIELDS, 'when "counts" is given')
      return planFromTable(files.get(request.counts), options, sideTables)
    }
    if (request.alignments) return planFromAlignments(request, files, options, sideTables)
    throw new InputError('REQUEST_INVALID', {
      message:
        'There is nothing to estimate from. Give a cB table as "counts", or "alignments" and "reference".',
      details: { fields: ['counts', 'alignments'] },
    })
  },
}

export default definition
