// A job type whose request is a graph, for testing the runners. `withGraphJob` puts it in a copy of the build.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { threadId } from 'node:worker_threads'

/**
 * A node is `{name, value, needs, adds, …}`. `needs` are places among its siblings. Its output is its value plus three
 * times the outputs of its needs. One that `adds` nodes gives them that sum to start from, and stands for the last.
 */
export function graphJob({ Type, InputError, fields, summarySchema }) {
  const kinds = []

  function addNodes(graph, nodes, shared) {
    const refs = []
    for (const { needs = [], ...node } of nodes) {
      const name = `${node.stage ?? 'analyze'}${node.cached ? '-cached' : ''}`
      const args = { ...shared, node, needs: needs.map((place) => refs[place]) }
      refs.push(
        graph.add(
          kinds.find((kind) => kind.name === name),
          args,
          { optional: node.optional },
        ),
      )
    }
    return refs
  }

  async function runNode({ node, needs, start, trace }, context) {
    const note = (event) =>
      appendFileSync(trace, `${JSON.stringify({ event, name: node.name, pid: process.pid, threadId })}\n`)
    const traced = (text) => readFileSync(trace, 'utf8').split(text).length - 1
    note('start')
    if (traced(`"start","name":"${node.name}"`) <= (node.crashes ?? 0)) throw new Error('A made-up fault.')
    if (node.refuses) throw new InputError('INSUFFICIENT_DATA', { message: `${node.name} refuses.` })
    while (node.until && !traced(node.until)) await sleep(10)
    while (traced('"start"') < (node.untilStarted ?? 0)) await sleep(10)
    await sleep(node.milliseconds ?? 0)
    let sum = start + (node.value ?? 0)
    for (const need of needs)
      sum += (await context.failureOf(need)) ? 1000 : 3 * (await context.load(need))[0]
    note('end')
    if (node.adds) return addNodes(context, node.adds, { start: sum, trace }).at(-1)
    writeFileSync(context.artifactPath('last.txt'), node.name)
    context.addToSummary({ [node.name]: sum })
    return Float64Array.of(sum)
  }

  for (const stage of ['count', 'analyze', 'report']) {
    const kind = { stage, memory: ({ node }) => (node.megabytes ?? 1) * 1e6, load: async () => runNode }
    kinds.push({ ...kind, name: stage }, { ...kind, name: `${stage}-cached`, cacheVersion: 1 })
  }

  return {
    type: 'graph',
    summary: 'Run a graph',
    description: 'For tests.',
    schema: fields.requestSchema({ nodes: Type.Array(Type.Unknown()), trace: Type.String() }),
    summarySchema: summarySchema('graph', {}),
    example: { nodes: [], trace: '' },
    tasks: kinds,
    plan({ options: { nodes, trace } }, { graph }) {
      addNodes(graph, nodes, { start: 0, trace })
      return { options: {} }
    },
  }
}
