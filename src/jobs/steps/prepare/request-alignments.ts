// Finds and replaces the alignment files of a request, wherever its job type keeps them.
import type { JobFile } from '../../../engine/task.js'
import { type FileField, fileFields, valueAt } from '../../../options/schema-walk.js'
import { isAlignments } from '../../inputs/samples.js'
import type { JobToPrepare, RewrittenRequest } from './preparation.js'

type Container = Record<string | number, unknown>

function alignmentFields({ schema, request, files }: JobToPrepare): FileField[] {
  return fileFields(schema, request.given).filter(({ id }) => isAlignments(files.get(id)))
}

/** By the id that the request has for each. */
export function alignmentsOf(job: JobToPrepare): Map<string, JobFile> {
  return new Map(alignmentFields(job).map(({ id }) => [id, job.files.get(id)]))
}

/** A copy of the request with other alignments, and without the indexes of the old. Null leaves an entry out of its list. */
export function replaceAlignments(
  job: JobToPrepare,
  replacement: (id: string) => JobFile | null,
): RewrittenRequest {
  const request = structuredClone(job.request.given)
  // Backwards, so that leaving an entry out moves none that is still to come.
  for (const { keys, id } of alignmentFields(job).toReversed()) {
    const file = replacement(id)
    const isInEntry = keys.at(-1) === 'file'
    const place = file || !isInEntry ? keys : keys.slice(0, -1)
    const parent = valueAt(request, place.slice(0, -1)) as Container
    const key = place.at(-1)!
    if (file) parent[key] = file
    else if (Array.isArray(parent)) parent.splice(key as number, 1)
    else delete parent[key]
    if (file && isInEntry) delete parent.index
  }
  return request
}
