import type { JobFiles } from '../../engine/definition.js'
import type { JobFile } from '../../engine/task.js'
import { hasGivenProfile } from '../../options/ensemble/duet.js'
import type { ensembleSchema } from '../../options/ensemble/schema.js'
import type { ResolvedRequest } from '../../options/resolve.js'
import { sampleFiles } from '../inputs/samples.js'
import type { ConditionFile } from './same-file.js'

/** The files that the job reads, the treated ones first. Duet has no use for a control beside a profile. */
export function filesOf(
  request: ResolvedRequest<typeof ensembleSchema>,
  files: JobFiles,
): { reference: JobFile; samples: ConditionFile[] } {
  const conditions = hasGivenProfile(request.options)
    ? (['treated'] as const)
    : (['treated', 'untreated'] as const)
  const samples = conditions.flatMap((condition) =>
    sampleFiles(request.options[condition], files).map(({ file }) => ({ condition, file })),
  )
  return { reference: files.get(request.options.reference), samples }
}
