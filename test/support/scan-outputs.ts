import { vi } from 'vitest'
import { GraphRun } from '../../src/engine/local/run-graph.js'
import { LocalWork } from '../../src/engine/local/work.js'
import { defineJob } from '../../src/engine/definition.js'
import { findLocalFile } from '../../src/engine/local/files.js'
import { outcomesUnder } from '../../src/engine/outcomes.js'
import { prepareJob } from '../../src/engine/prepare.js'
import { loadJobType } from '../../src/engine/registry.js'
import { composeSummary } from '../../src/engine/summary.js'
import { defineTask } from '../../src/engine/task.js'
import { scratchDir } from './scratch.js'

/** Runs only the scans of a job, with shards of about `shardBytes` if that is given. */
export async function scanOutputs(type, request, shardBytes?) {
  const whole = await loadJobType(type)
  const outputs = []
  const keep = defineTask({
    name: 'keep',
    stage: 'analyze',
    load:
      async () =>
      async ({ scans }, context) => {
        for (const scan of scans) outputs.push(await context.load(scan))
      },
  })
  const definition = defineJob({
    ...whole,
    tasks: [...whole.tasks, keep],
    plan(resolved, { files, graph }) {
      const scans = []
      const add = (kind, args, options) =>
        options?.sample
          ? scans[scans.push(graph.add(kind, args, { sample: options.sample })) - 1]
          : { $task: '' }
      const { options } = whole.plan(resolved, { files, graph: { add, all: () => [] } })
      graph.add(keep, { scans })
      return { options }
    },
  })
  const job = await prepareJob(definition, request, findLocalFile)
  const work = new LocalWork(definition, job, scratchDir())
  // A task loads its kind's function each time that it runs.
  const loads = definition.tasks.map((kind) => ({ name: kind.name, load: vi.spyOn(kind, 'load') }))
  let kinds
  if (shardBytes) process.env.PROBEMILL_SHARD_MB = `${shardBytes / 1e6}`
  try {
    await new GraphRun(definition, job, work, { threads: 1, memoryBytes: Infinity }, undefined).run()
    kinds = loads.flatMap(({ name, load }) => load.mock.calls.map(() => name))
  } finally {
    delete process.env.PROBEMILL_SHARD_MB
    for (const { load } of loads) load.mockRestore()
  }
  const outcomes = await outcomesUnder(
    job.tasks.map(({ id }) => id),
    (id) => work.outcomeOf(id),
  )
  const { samples, checks, warnings } = composeSummary(await work.header(), outcomes)
  return { outputs, summary: { samples, checks, warnings }, kinds }
}
