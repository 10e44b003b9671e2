import { type Static, Type } from '../../core/typebox.js'
import type { JobDefinition, JobPlan, Step } from '../../engine/definition.js'
import { choice, flag, integer, requestSchema } from '../../options/fields.js'
import { refuseUnused } from '../../options/conflicts.js'
import { type ReportBuilder, reportStep } from '../steps/report.js'
import { resolveLabeling } from '../../options/simulate/labeling-options.js'
import { labelingFields } from '../../options/simulate/labeling-schema.js'
import { resolveProbing } from '../../options/simulate/probing-options.js'
import { probingFields } from '../../options/simulate/probing-schema.js'

const fields = Type.Object({
  kind: choice(['probing', 'labeling'], 'The experiment to simulate. Default: probing.'),
  seed: integer('The same request and seed give the same files. Default: 1.', { maximum: 2 ** 53 - 1 }),
  ...probingFields,
  ...labelingFields,
  figures: flag('Draw the truth, in figures and `report.html`. Default: false.'),
})

const schema = requestSchema(Type.Partial(fields).properties)
type Request = Static<typeof schema>

function fieldsOnlyIn(own: object): (keyof Request)[] {
  return Object.keys(own).filter((field) => field !== 'readLength') as (keyof Request)[]
}

function planOf(
  { kind = 'probing', figures = false }: Request,
  options: object,
  run: Step['run'],
  report: ReportBuilder,
): JobPlan {
  return {
    options: { kind, ...options, figures },
    counts: [],
    steps: [{ name: 'simulate', stage: 'analyze', run }, ...(figures ? [reportStep(report)] : [])],
  }
}

function planProbing(request: Request, seed: number): JobPlan {
  refuseUnused(request, fieldsOnlyIn(labelingFields), 'unless "kind" is labeling')
  const options = resolveProbing(request, seed)
  const plan = planOf(
    request,
    options,
    async (context) => (await import('./probing-step.js')).simulateProbing(context, options),
    async (context) =>
      (await import('../../reports/simulate/report.js')).probingReport(await context.load('truth'), options),
  )
  return { ...plan, check: async () => void (await import('./given-structures.js')).givenStructures(options) }
}

function planLabeling(request: Request, seed: number): JobPlan {
  refuseUnused(request, fieldsOnlyIn(probingFields), 'when "kind" is labeling')
  const settings = resolveLabeling(request, seed)
  return planOf(
    request,
    settings.options,
    async (context) => (await import('./labeling-step.js')).simulateLabeling(context, settings),
    async (context) =>
      (await import('../../reports/simulate/report.js')).labelingReport(
        await context.load('truth'),
        settings.model,
      ),
  )
}

const definition: JobDefinition<typeof schema> = {
  type: 'simulate',
  summary: 'Simulate an experiment whose true answer is known',
  description:
    '`probing` writes a FASTA, a BAM file for each sample, the structures and the true rates. `labeling` writes ' +
    'the cB table and the true fractions of a metabolic-labelling experiment; it takes `readLength` and the ' +
    'fields from `nfeatures` on.',
  schema,
  example: {
    kind: 'probing',
    sequence: 'GGCAUCGAAACGAUGCAAUACGUCCAGUUCGCUGGACAAC',
    structure: '.((((((...)))))).....((((((....))))))...',
    reads: 20_000,
    seed: 1,
  },
  plan: (request) => (request.kind === 'labeling' ? planLabeling : planProbing)(request, request.seed ?? 1),
}

export default definition
