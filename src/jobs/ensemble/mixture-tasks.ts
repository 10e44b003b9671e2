// The tasks that are added at run time, since only the counts show which regions have enough reads.
import { defineTask } from '../../engine/task.js'
import { ANALYSIS_BYTES } from './read-memory.js'

export const fitTask = defineTask({
  name: 'fit',
  stage: 'analyze',
  memory: ({ readBytes }) => ANALYSIS_BYTES + readBytes,
  load: async () => (await import('./fit-regions.js')).fitRegions,
})

export const writeTask = defineTask({
  name: 'write',
  stage: 'analyze',
  load: async () => (await import('./write-mixtures.js')).writeMixtures,
})
