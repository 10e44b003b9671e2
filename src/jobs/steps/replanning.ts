// For the steps that put off the planning of a job until some of its tasks have run.
import type { TSchema } from '../../core/typebox.js'
import type { JobFiles, Planning } from '../../engine/definition.js'
import type { JobFile, TaskAdder } from '../../engine/task.js'
import { fileFields } from '../../options/schema-walk.js'

export interface Replanning extends Planning {
  /** Options of the user's request that a preparation has rewritten or used up. The summary must still give them. */
  restated?: object
}

export type NamedFiles = [id: string, file: JobFile][]

/** For a plan that is made only to check the options. */
export const NO_GRAPH: TaskAdder = { add: () => ({ $task: '' }), all: () => [] }

/** The files of a request by their ids, for the arguments of the task that is to plan it. */
export function namedFiles(schema: TSchema, request: unknown, files: JobFiles): NamedFiles {
  return fileFields(schema, request).map(({ id }) => [id, files.get(id)])
}

export function asJobFiles(files: NamedFiles): JobFiles {
  const byId = new Map(files)
  return { get: (id) => byId.get(id)! }
}
