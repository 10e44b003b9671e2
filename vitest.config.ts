import { availableParallelism } from 'node:os'
import { defineConfig } from 'vitest/config'

const common = { setupFiles: ['test/support/set-up.ts'], testTimeout: 120_000, hookTimeout: 180_000 }

/** These change the environment that modules read when they load. */
const NEED_OWN_PROCESS = ['test/jobs/detect/own-detector.test.ts', 'test/queue/private-redis.test.ts']

/** With these, `npm test` would pass five minutes on a slow machine. Most start many processes. */
const SLOW = [
  'test/api/access.test.ts',
  'test/api/mixtures.test.ts',
  'test/cli/flags.test.ts',
  'test/counting/shards.property.test.ts',
  'test/docs/manual.test.ts',
  'test/engine/local-runner.test.ts',
  'test/formats/fuzz.test.ts',
  'test/jobs/prepare/umi.test.ts',
  'test/jobs/profile/batches-grid.test.ts',
  'test/jobs/transcripts/equality.property.test.ts',
  'test/jobs/ensemble/mixture.test.ts',
  'test/library/run-options.test.ts',
  'test/options/round-trip.test.ts',
  'test/workers/graphs.test.ts',
  'test/workers/retention.test.ts',
  'test/workers/scheduling.test.ts',
  'test/workers/webhooks.test.ts',
]

export default defineConfig({
  test: {
    // By default one core is left free, which on two would run the files one at a time.
    maxWorkers: Math.min(availableParallelism(), 8),
    projects: [
      {
        test: {
          name: 'core',
          include: ['test/**/*.test.ts'],
          exclude: ['test/faults/**', 'test/external/**', ...NEED_OWN_PROCESS, ...SLOW],
          // Loading and warming up the source anew for each file would only cost time.
          isolate: false,
          ...common,
        },
      },
      { test: { name: 'isolated', include: NEED_OWN_PROCESS, ...common } },
      { test: { name: 'slow', include: SLOW, isolate: false, ...common } },
      // These kill processes and damage files.
      { test: { name: 'faults', include: ['test/faults/**/*.test.ts'], ...common } },
      // These need samtools, h5py, Chromium, an aligner or the reference data.
      { test: { name: 'external', include: ['test/external/**/*.test.ts'], ...common } },
    ],
  },
})
