import type { ReadSample } from '../../core/read-sample.js'
import { defineTask, type JobFile, type TaskContext } from '../../engine/task.js'

export interface SampleArgs {
  alignments: JobFile
  reference: JobFile
}

/** Takes the sample of one file's reads from which the experiment is diagnosed. */
export const sampleTask = defineTask({
  name: 'sample-reads',
  stage: 'count',
  cacheVersion: 2,
  isBrief: true,
  async load() {
    const { sampleReads } = await import('../../counting/sample/sample-reads.js')
    return async (args: SampleArgs, context: TaskContext<unknown>): Promise<ReadSample> =>
      sampleReads({
        alignments: await context.open(args.alignments),
        reference: await context.open(args.reference),
        scratchDir: context.scratchDir,
      })
  },
})
