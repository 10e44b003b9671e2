import { defineTask } from '../../../engine/task.js'

export const shardTask = defineTask({
  name: 'align-shard',
  stage: 'align',
  memory: ({ memoryBytes }) => memoryBytes,
  load: async () => (await import('./align-shard.js')).alignShard,
})

export const joinTask = defineTask({
  name: 'join-alignments',
  stage: 'align',
  load: async () => (await import('./join-shards.js')).joinShards,
})
