import { fileId, optional, ranges, requestSchema } from '../fields.js'
import { evaluationSchema, structureFiles } from '../reactivity/evaluation.js'
import { profileInput, storedSignal } from '../reactivity/profile-files.js'
import { figuresOption, withDefault } from '../defaults.js'

export const evaluateSchema = requestSchema({
  profile: profileInput('The reactivities to score.'),
  structures: structureFiles(1),
  reference: optional(fileId(['fasta'], 'A FASTA, for a profile that lacks names or bases. Default: none.')),
  signal: storedSignal,
  mask: withDefault(ranges('Ranges that are not scored, on either strand.'), []),
  evaluation: evaluationSchema,
  figures: figuresOption(true),
})
