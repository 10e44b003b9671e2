// A job type whose request is a graph, for testing the runners. `withGraphJob` puts it in a copy of the build.
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { threadId } from 'node:worker_threads'

/**
 * A node is `{name, value, needs, adds, …}`. `needs` are places among its siblings. Its output is its value plus three
 * times the outputs of its needs. One that `adds` nodes gives them that sum to start from, and stands for the last.
 * One that is `inFile` hands its sum on in a made file, and one that `relays` returns the output of its first need.
 */
export function graphJob({ Type, InputError, fields, summarySchema }) {
  const kinds = []

  const sampleOf = ({ name, sampleBytes }) =>
    sampleBytes && { condition: null, file: { name: `${name}.bam`, size: sampleBytes } }

  async function keepNumber(context, number) {
    writeFileSync(context.filePath('sum'), `${number}`)
    return context.keepFile(context.filePath('sum'), { name: 'sum.txt', format: 'text' })
  }

  async function numberIn(context, value) {
    return value.$file ? Number(readFileSync((await context.open(value)).path, 'utf8')) : value
  }

  function addNodes(graph, nodes, shared) {
    const refs = []
    for (const { needs = [], ...node } of nodes) {
      const name = `${node.stage ?? 'analyze'}${node.cached ? '-cached' : ''}`
      const args = { ...shared, node, needs: needs.map((place) => refs[place]) }
      refs.push(
        graph.add(
          kinds.find((kind) => kind.name === name),
          args,
          { optional: node.optional, bytes: node.bytes, sample: sampleOf(node) },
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
    let sum = (await numberIn(context, start)) + (node.value ?? 0)
    for (const need of needs)
      sum += (await context.failureOf(need))
        ? 1000
        : 3 * (await numberIn(context, (await context.load(need))[0]))
    note('end')
    if (node.warns) context.warn({ code: 'MADE_UP', message: `${node.name} warns.` })
    if (node.reads) context.recordReads({ seen: node.reads, used: node.reads, dropped: {} })
    if (node.lists) context.addToSummary({ left: readdirSync(dirname(context.scratchDir)) })
    if (node.relays) return context.load(needs[0])
    const file = node.inFile && (await keepNumber(context, sum))
    if (node.publishes) await context.publishFile(file, node.publishes)
    if (node.adds) {
      const handed = node.handsOn ? (await context.load(needs[0]))[0] : file || sum
      return addNodes(context, node.adds, { start: handed, trace }).at(-1)
    }
    writeFileSync(context.artifactPath('last.txt'), node.name)
    context.addToSummary({ [node.name]: sum })
    return file ? [file] : Float64Array.of(sum)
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
