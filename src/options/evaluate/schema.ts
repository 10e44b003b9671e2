import { fileId, optional, requestSchema } from '../fields.js'
import { evaluationSchema, structureFiles } from '../reactivity/evaluation.js'
import { figuresOption, profileInput, storedSignal } from '../reactivity/profile-files.js'

export const evaluateSchema = requestSchema({
  profile: profileInput('The reactivities to score.'),
  structures: structureFiles(1),
  reference: optional(fileId(['fasta'], 'A FASTA, for a profile that lacks names or bases. Default: none.')),
  signal: storedSignal,
  evaluation: evaluationSchema,
  figures: figuresOption,
})
