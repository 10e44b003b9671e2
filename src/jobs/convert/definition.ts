import { InputError } from '../../core/errors.js'
import type { JobDefinition, JobFiles, Step } from '../../engine/definition.js'
import { conflict, refuseUnused } from '../../options/conflicts.js'
import { reportStep } from '../steps/report.js'
import type { Conversion } from './formats.js'
import { type ConvertRequest, schema } from '../../options/convert/schema.js'

function inputsOf(request: ConvertRequest, files: JobFiles): Conversion['inputs'] {
  const { input, inputMutation, inputStop, format = 'rf-rctools' } = request
  if (input !== undefined) {
    refuseUnused(request, ['inputMutation', 'inputStop'], 'when "input" is given')
    return [files.get(input)]
  }
  if (inputMutation === undefined || inputStop === undefined) {
    throw new InputError('REQUEST_INVALID', {
      message: 'Give "input", or both "inputMutation" and "inputStop".',
      details: { field: 'input' },
    })
  }
  if (format !== 'rf-rctools')
    throw conflict('format', '"inputMutation" and "inputStop" must be rf-rctools files. Leave out "format".')
  refuseUnused(request, ['rfCountMutations'], 'when both signals are given')
  return [files.get(inputMutation), files.get(inputStop)]
}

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
    const conversion: Conversion = { request, inputs: inputsOf(request, files), fasta }
    const convert: Step = {
      name: 'convert',
      stage: 'analyze',
      run: async (context) => (await import('./convert-step.js')).convert(conversion, context),
    }
    const report = reportStep(async (context, summary) =>
      (await import('../../reports/convert/report.js')).buildReport(context, summary),
    )
    return {
      // The options that apply depend on the format, so the step completes these once it has read the file.
      options: { format: request.format ?? null, figures },
      counts: [],
      steps: figures ? [convert, report] : [convert],
      async check() {
        await (await import('./formats.js')).chooseReader(conversion)
      },
    }
  },
}

export default definition
