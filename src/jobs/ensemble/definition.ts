import type { JobDefinition } from '../../engine/definition.js'
import { planDuet } from './duet-plan.js'
import { planMixture } from './mixture-plan.js'
import { ensembleSchema } from '../../options/ensemble/schema.js'

const definition: JobDefinition<typeof ensembleSchema> = {
  type: 'ensemble',
  summary: 'Find alternative structures and their shares among the reads',
  description:
    'Clusters single reads by their mutations. `mixture` gives the number of structures in each region, their shares ' +
    "and a normalised profile of each, or says that the reads are too few to tell. `duet` gives ModTector's four tables.",
  schema: ensembleSchema,
  example: { reference: 'FILE', treated: ['FILE'], untreated: ['FILE'] },
  plan: (request, files) => (request.method === 'duet' ? planDuet : planMixture)(request, files),
}

export default definition
