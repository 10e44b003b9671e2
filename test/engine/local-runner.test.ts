import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { repeatBam, simulateExperiment } from '../support/experiment.js'
import {
  allNodes,
  mostAtOnce,
  plainSums,
  randomGraph,
  readTrace,
  shardedSample,
  startedEarly,
  withGraphJob,
} from '../support/graphs.js'
import { scratchDir } from '../support/scratch.js'

let main
beforeAll(() => void (main = withGraphJob(scratchDir())))

function runCommand(type, request, flags) {
  const folder = scratchDir()
  const out = join(folder, 'out')
  writeFileSync(join(folder, 'request.json'), JSON.stringify(request))
  const words = [main, 'run', type, join(folder, 'request.json'), '--out', out, ...flags]
  const { status, stderr } = spawnSync(process.execPath, words, { encoding: 'utf8', timeout: 60_000 })
  const text = (name) => readFileSync(join(out, name), 'utf8')
  return {
    status,
    stderr,
    out,
    text,
    summary: existsSync(join(out, 'summary.json')) && JSON.parse(text('summary.json')),
  }
}

function runGraph(nodes, ...flags) {
  const trace = join(scratchDir(), 'trace')
  return { ...runCommand('graph', { nodes, trace }, flags), events: readTrace(trace) }
}

test.each([
  [1, '1'],
  [2, '3'],
  [3, '3'],
])(
  'the random graph %i on %s threads gives the plain result, running each task once and in order',
  (seed, threads) => {
    const nodes = randomGraph(seed, { milliseconds: 20 })
    const { summary, events, text } = runGraph(nodes, '--threads', threads)
    const sums = plainSums(nodes)
    expect(summary).toMatchObject(sums)
    expect(events).toHaveLength(2 * allNodes(nodes).length)
    expect(startedEarly(nodes, events)).toEqual([])
    expect(mostAtOnce(events)).toBeLessThanOrEqual(Number(threads))
    // An artifact is that of the task added last, whichever ended last.
    expect(text('last.txt')).toBe(Object.keys(sums).at(-1))
  },
)

test('ready tasks run side by side', () => {
  const nodes = ['a', 'b', 'c'].map((name) => ({ name, untilStarted: 3 }))
  const { status, events } = runGraph(nodes, '--threads', '3')
  expect([status, mostAtOnce(events), new Set(events.map(({ threadId }) => threadId)).size]).toEqual([
    0, 3, 3,
  ])
})

test.each([
  [2500, 2],
  [500, 1],
])('a budget of %i MB lets %i tasks of 1,000 MB run at once', (budget, most) => {
  const nodes = ['a', 'b', 'c', 'd'].map((name) => ({
    name,
    megabytes: 1000,
    milliseconds: 150,
    untilStarted: most,
  }))
  const { status, events } = runGraph(nodes, '--threads', '4', '--memory', `${budget}`)
  expect([status, mostAtOnce(events)]).toEqual([0, most])
})

test('a refusal on a thread keeps its code, stops the other tasks and leaves nothing', () => {
  const nodes = [
    { name: 'endless', until: 'never' },
    { name: 'bad', refuses: true },
    { name: 'after', needs: [1] },
  ]
  const { status, stderr, events, out } = runGraph(nodes, '--threads', '2')
  expect([status, stderr]).toEqual([1, 'INSUFFICIENT_DATA: bad refuses.\n'])
  expect([events.filter(({ name }) => name === 'after'), readdirSync(out)]).toEqual([[], []])
})

test('an optional task fails alone', () => {
  const nodes = [
    { name: 'bad', refuses: true, optional: true },
    { name: 'good', value: 2 },
    { name: 'both', needs: [0, 1] },
  ]
  const { summary } = runGraph(nodes, '--threads', '2')
  expect(summary).toMatchObject({
    both: 1006,
    warnings: [{ code: 'INSUFFICIENT_DATA', message: 'bad refuses.' }],
  })
})

test.each(['1', '2'])(
  'on %s threads a sample is listed once, fails alone, and leaves no file that is not needed',
  (threads) => {
    const nodes = [
      shardedSample('good', { optional: true }),
      shardedSample('bad', { optional: true, second: { refuses: true } }),
      { name: 'relay', needs: [0], relays: true },
      { name: 'both', needs: [2, 1] },
      { name: 'last', needs: [3], lists: true },
    ]
    const { summary, text } = runGraph(nodes, '--threads', threads)
    expect(summary).toMatchObject({
      both: 1063,
      samples: [{ file: 'good.bam', reads: { seen: 7 }, cached: false }],
      failedSamples: [{ file: 'bad.bam', error: { message: 'bad2 refuses.' } }],
    })
    expect(summary.warnings.slice(0, 2).map(({ message }) => message)).toEqual([
      '"good.bam": good1 warns.',
      '"bad.bam" was left out. bad2 refuses.',
    ])
    expect(text('good.txt')).toBe('21')
    expect(summary.left.filter((name) => /^made-|^output-(?!0\.3$)/.test(name))).toEqual([])
  },
)

test('a profile is the same on one thread and on two', async () => {
  const { reference, treated, untreated, structures } = await simulateExperiment(scratchDir())
  const deep = (bam) => [repeatBam(bam, 40, join(scratchDir(), 'deep.bam'))]
  const request = {
    reference,
    treated: deep(treated),
    untreated: deep(untreated),
    structures: [structures],
    pairwise: {},
    figures: false,
  }
  const [one, two] = ['1', '2'].map((threads) => runCommand('profile', request, ['--threads', threads]))
  expect({ ...two.summary, timings: null }).toEqual({ ...one.summary, timings: null })
  expect(one.summary.samples.map(({ reads }) => reads.seen)).toEqual([120_000, 120_000])
  for (const name of ['reactivity.csv', 'pairs.csv', 'evaluation.csv'])
    expect(two.text(name)).toBe(one.text(name))
})
