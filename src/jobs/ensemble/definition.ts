import { defineJob } from '../../engine/definition.js'
import { ensembleSchema } from '../../options/ensemble/schema.js'
import { DUET_TASKS, planDuet } from './plan-duet.js'
import { MIXTURE_TASKS, planMixture } from './plan-mixture.js'
import { ensembleSummarySchema } from './summary.js'

export default defineJob({
  type: 'ensemble',
  summary: 'Find alternative structures and their shares among the reads',
  description:
    'Clusters single reads by their mutations. `mixture` gives the number of structures in each region, their shares ' +
    "and a normalised profile of each, or says that the reads are too few to tell. `duet` gives ModTector's four tables.",
  schema: ensembleSchema,
  summarySchema: ensembleSummarySchema,
  example: { reference: 'FILE', treated: ['FILE'], untreated: ['FILE'] },
  tasks: [...MIXTURE_TASKS, ...DUET_TASKS],
  plan: (request, planning) =>
    (request.options.method === 'duet' ? planDuet : planMixture)(request, planning),
})
