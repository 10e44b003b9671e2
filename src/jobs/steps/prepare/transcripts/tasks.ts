// The kinds of task that carry genome alignments to transcripts.
import { defineTask, type JobFile, type TaskContext, type TaskRef } from '../../../../engine/task.js'
import type { RewriteArgs, Rewritten } from './rewrite.js'

/** Raise it when the transcripts, or the records written on them, would differ. */
const VERSION = 1

/** The transcripts' models and index, the mates that wait, and buffers. */
const REWRITE_BYTES = 600e6
const BYTES_PER_ANNOTATION_BYTE = 0.6

const stage = 'count'

export const spliceTask = defineTask({
  name: 'splice-transcripts',
  stage,
  cacheVersion: VERSION,
  memory: ({ annotation }: { annotation: JobFile }) =>
    REWRITE_BYTES / 2 + BYTES_PER_ANNOTATION_BYTE * annotation.size,
  load: async () => (await import('./splice.js')).spliceTranscripts,
})

export const checkNamesTask = defineTask({
  name: 'check-transcript-names',
  stage,
  isBrief: true,
  load: async () => (await import('./check.js')).checkNamedTranscripts,
})

export const libraryTask = defineTask({
  name: 'find-library',
  stage,
  cacheVersion: VERSION,
  isBrief: true,
  load: async () => (await import('./library.js')).findLibrary,
})

const shardTask = defineTask({
  name: 'rewrite-shard',
  stage,
  memory: () => REWRITE_BYTES,
  load: async () => (await import('./shards.js')).rewriteShard,
})

const joinTask = defineTask({
  name: 'rewrite-join',
  stage,
  memory: () => REWRITE_BYTES,
  load: async () => (await import('./shards.js')).joinShards,
})

export const rewriteTask = defineTask({
  name: 'rewrite',
  stage,
  cacheVersion: VERSION,
  memory: () => REWRITE_BYTES,
  adds: [shardTask, joinTask],
  async load() {
    const { openRewrite, rewriteWhole } = await import('./rewrite.js')
    const { shardRanges } = await import('./shards.js')
    return async (
      args: RewriteArgs,
      context: TaskContext<unknown>,
    ): Promise<Rewritten | TaskRef<Rewritten>> => {
      const rewrite = await openRewrite(args, context)
      const ranges = await shardRanges(rewrite)
      if (ranges.length < 2) return rewriteWhole(rewrite, context)
      const shards = ranges.map((range) =>
        context.add(shardTask, { ...args, range }, { bytes: range.to - range.from }),
      )
      return context.add(joinTask, { ...args, shards })
    }
  },
})
