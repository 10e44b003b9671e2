import { join } from 'node:path'
import { jobCommand, measure, type Suite } from '../harness.js'
import { workloads } from '../workloads.js'

/** What it costs to have the reads choose the options. Every profile job samples its reads, so that is shown too. */
const suite: Suite = async (report) => {
  const folder = await workloads.deep()
  const request = {
    reference: join(folder, 'reference.fa'),
    treated: [join(folder, 'treated.bam')],
    figures: false,
  }
  const { named, auto, counting } = await measure(
    {
      named: jobCommand('profile', { ...request, preset: 'shape-map' }),
      auto: jobCommand('profile', { ...request, preset: 'auto' }),
      counting: jobCommand('count', { reference: request.reference, alignments: request.treated }),
    },
    9,
  )
  const added = (cost: number, base: number): number => 100 * (cost / base - 1)
  report({
    name: 'deep profile: wall time that auto adds',
    value: added(auto.wall, named.wall),
    unit: '%',
    atMost: 15,
  })
  report({
    name: 'deep profile: CPU time that auto adds',
    value: added(auto.cpu, named.cpu),
    unit: '%',
    atMost: 15,
  })
  report({
    name: 'the same job against a count, which samples nothing',
    value: added(auto.wall, counting.wall),
    unit: '%',
  })
}

export default suite
