import { toIntervals } from '../../core/references.js'
import type { JobDefinition, Step } from '../../engine/definition.js'
import { checkCounting } from '../inputs/counting-task.js'
import { planEvaluation } from '../steps/plan-evaluation.js'
import { profileReportSteps } from '../steps/profile-report.js'
import { type ProfileJob, resolveJob } from './job.js'
import { type ProfileRequest, profileSchema } from '../../options/profile/schema.js'

/** To a caller that fills in a template, an empty list is the way to say "none". */
function withoutEmptyLists(given: ProfileRequest): ProfileRequest {
  const request = { ...given }
  for (const field of ['untreated', 'denatured', 'structures'] as const) {
    if (request[field]?.length === 0) delete request[field]
  }
  return request
}

function profileSteps(job: ProfileJob): Step[] {
  const normalize: Step = {
    name: 'normalize',
    stage: 'normalize',
    run: async (context) => (await import('./normalize-step.js')).runNormalize(context, job),
  }
  const pairwise: Step = {
    name: 'pairwise',
    stage: 'pairwise',
    run: async (context) => ({
      pairwise: await (await import('./pairwise-step.js')).runPairwise(context, job),
    }),
  }
  return job.options.pairwise ? [normalize, pairwise] : [normalize]
}

async function checkFiles({ reference, sources, options }: ProfileJob): Promise<void> {
  const { counting, pairwise, reactivity } = options
  const alignments = sources.flatMap(({ task }) => task?.alignments ?? [])
  const fasta = await checkCounting({ reference, alignments, counting, pairs: pairwise })
  toIntervals(reactivity.mask, fasta, 'reactivity.mask')
  if (reactivity.kBackgroundGeneId !== null) {
    toIntervals([{ reference: reactivity.kBackgroundGeneId }], fasta, 'reactivity.kBackgroundGeneId')
  }
  for (const { file } of sources.filter(({ task, file }) => !task && file.format !== 'hdf5')) {
    await (await import('../../formats/pileup/read.js')).openPileupTable(file)
  }
}

const definition: JobDefinition<typeof profileSchema> = {
  type: 'profile',
  summary: 'Turn aligned reads into a reactivity profile',
  description:
    'Counts mutations or stops in each sample, subtracts the controls and normalises. It can also test pairs of ' +
    'positions for correlation, and score the profile against known structures. Only `reference` and `treated` are required.',
  schema: profileSchema,
  example: { reference: 'FILE', treated: ['FILE'], untreated: ['FILE'], preset: 'shape-map' },
  plan(given, files) {
    const request = withoutEmptyLists(given)
    const evaluation = planEvaluation(request, files)
    const job = resolveJob(request, files, evaluation.options)
    return {
      options: job.optionsInForce,
      counts: job.sources.flatMap(({ task }) => task ?? []),
      steps: [...profileSteps(job), ...evaluation.steps, ...profileReportSteps(job.options.figures)],
      async check() {
        await checkFiles(job)
        await evaluation.check()
      },
    }
  },
}

export default definition
