import { defineTask } from '../../../engine/task.js'
import { joinTask, shardTask } from './shard-tasks.js'

/** Raise it when the same FASTQ would give other shards, records or checks. The programs' versions are among the arguments. */
const CACHE_VERSION = 1

export const indexTask = defineTask({
  name: 'build-index',
  stage: 'align',
  cacheVersion: CACHE_VERSION,
  memory: ({ memoryBytes }) => memoryBytes,
  load: async () => (await import('./build-index.js')).buildIndexFiles,
})

export const alignSampleTask = defineTask({
  name: 'align',
  stage: 'align',
  cacheVersion: CACHE_VERSION,
  memory: ({ memoryBytes }) => memoryBytes,
  adds: [shardTask, joinTask],
  load: async () => (await import('./align-sample.js')).alignSample,
})

export const gatherTask = defineTask({
  name: 'gather-alignments',
  stage: 'align',
  isBrief: true,
  load: async () => (await import('./gather-samples.js')).gatherSamples,
})
