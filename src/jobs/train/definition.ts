import type { JobDefinition, Step } from '../../engine/definition.js'
import { countTasksOf } from '../inputs/modifications/inputs.js'
import { reportStep } from '../steps/report.js'
import { optionsOf, resolveTrain } from '../../options/train/resolve.js'
import { trainSchema } from '../../options/train/schema.js'

const definition: JobDefinition<typeof trainSchema> = {
  type: 'train',
  summary: 'Train a model that finds a modification',
  description:
    'Makes features from counts and labels from known sites, and fits a random forest or a small neural network. ' +
    'It is judged, and its threshold chosen, on transcripts held out of training. Its model.json goes into `detect`.',
  schema: trainSchema,
  example: {
    reference: 'FASTA_FILE_ID',
    counts: 'COUNTS_FILE_ID',
    sites: 'SITES_FILE_ID',
    mod: 'D',
    seed: 1,
  },
  plan(request, files) {
    const job = resolveTrain(request, files)
    const steps: Step[] = [
      {
        name: 'train',
        stage: 'analyze',
        run: async (context) => (await import('./step.js')).train(context, job),
      },
    ]
    if (job.figures)
      steps.push(
        reportStep(async (context) =>
          (await import('../../reports/train/report.js')).trainReport(await context.load('findings'), job),
        ),
      )
    return {
      options: optionsOf(job),
      counts: countTasksOf(job.inputs),
      steps,
      async check() {
        const { checkTranscriptsAndSites } = await import('../inputs/modifications/check.js')
        await checkTranscriptsAndSites(job.inputs, job.negatives ? [job.sites, job.negatives] : [job.sites])
      },
    }
  },
}

export default definition
