import type { JobDefinition, Step } from '../../engine/definition.js'
import { checkInputs } from '../../options/convert/checks.js'
import { schema } from '../../options/convert/schema.js'
import { reportStep } from '../steps/report.js'

const definition: JobDefinition<typeof schema> = {
  type: 'convert',
  summary: "Turn another tool's counts or reactivities into a table that the other jobs take",
  description:
    'Reads samtools mpileup, bam-readcount, RNA Framework, ShapeMapper 2, icSHAPE, DREEM, SEISMIC-RNA, ' +
    'RDAT, wiggle, bedGraph, .shape and .map files of any size. Counts become `pileup.csv`, for `profile` and `compare`. Reactivities become ' +
    '`reactivity.csv`, for `normalize`, `evaluate`, `compare` and `plot`.',
  schema,
  example: { input: 'FILE', reference: 'FILE', library: 'unstranded' },
  plan(request, files) {
    const { figures = false } = request
    const fasta = request.reference === undefined ? undefined : files.get(request.reference)
    const { input, stops } = checkInputs(request)
    const conversion = {
      request,
      input: files.get(input),
      stops: stops === undefined ? undefined : files.get(stops),
      fasta,
    }
    const convert: Step = {
      name: 'convert',
      stage: 'analyze',
      run: async (context) => (await import('./convert-file.js')).convertFile(conversion, context),
    }
    const report = reportStep(async (context) =>
      (await import('../../reports/convert/report.js')).convertReport(await context.load('results')),
    )
    return {
      // The options that apply depend on the format, so the step completes these once it has read the file.
      options: { format: request.format ?? null, figures },
      counts: [],
      steps: figures ? [convert, report] : [convert],
      async check() {
        await (await import('./convert-file.js')).openConversion(conversion)
      },
    }
  },
}

export default definition
