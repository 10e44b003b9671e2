import type { JobDefinition, Step } from '../../engine/definition.js'
import { countTasksOf } from '../inputs/modifications/inputs.js'
import { reportStep } from '../steps/report.js'
import { optionsOf, resolveDetect } from '../../options/detect/resolve.js'
import { detectSchema } from '../../options/detect/schema.js'

const definition: JobDefinition<typeof detectSchema> = {
  type: 'detect',
  summary: 'Find RNA modifications',
  description:
    'Counts reads along transcripts, or takes a table of such counts, then scores every position with a detector ' +
    'and calls modifications. With `sites` it also subsets, labels and compares the scores, and draws ROC curves. ' +
    'Without a detector it writes the data and the read statistics alone.',
  schema: detectSchema,
  example: {
    detector: 'alkanilineseq',
    reference: 'FASTA_FILE_ID',
    annotation: 'GFF3_FILE_ID',
    samples: [{ name: 'wild type', treated: ['BAM_FILE_ID_1', 'BAM_FILE_ID_2'] }],
    settings: { minQuality: 20 },
  },
  plan(request, files) {
    const job = resolveDetect(request, files)
    const { tracks } = job
    const steps: Step[] = [
      {
        name: 'detect',
        stage: 'analyze',
        run: async (context) => (await import('./step.js')).detect(context, job),
      },
    ]
    if (tracks)
      steps.push(
        reportStep(async (context) => {
          const { detectReport } = await import('../../reports/detect/report.js')
          const { readTracks } = await import('../inputs/modifications/tracks.js')
          const scores = { name: 'scores.h5', path: context.earlierArtifact('scores.h5')! }
          const { filters, annotation } = job.inputs
          return detectReport(await context.load('findings'), await readTracks(scores, tracks), {
            detector: job.detectorName,
            counting: filters && { ...filters, minMapq: filters.minQuality, mates: 'merge' },
            hasAnnotation: annotation !== null,
            hasModel: job.models.length > 0,
            normalize: job.sites?.comparison.normalize ?? false,
            colors: tracks.colors,
          })
        }),
      )
    return {
      options: optionsOf(job),
      counts: countTasksOf(job.inputs),
      steps,
      check: async () => (await import('./check.js')).checkDetect(job),
    }
  },
}

export default definition
