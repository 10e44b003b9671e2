import { describe, expect, test } from 'vitest'
import { Graph, linkTasks } from '../../src/engine/graph.js'
import { taskKeys } from '../../src/engine/task-keys.js'

const plain = { name: 'plain', stage: 'analyze' }
const cached = { name: 'cached', stage: 'count', cacheVersion: 1 }
const file = (id, name = id) => ({ $file: id, name, size: 1, format: 'bam' })

test('a task needs the tasks and files anywhere among its arguments', () => {
  const graph = new Graph([plain])
  const first = graph.add(plain, { reads: [{ file: file('a') }] })
  const second = graph.add(plain, { numbers: new Float64Array(2) })
  graph.add(plain, { deep: { list: [first, first] }, reference: file('b') }, { after: [second] })
  expect(graph.tasks.map(({ needs, files }) => [needs, files])).toEqual([
    [[], ['a']],
    [[], []],
    [['0.0', '0.1'], ['b']],
  ])
  expect(linkTasks(graph.tasks)).toEqual([
    { waitsFor: 0, dependents: [2] },
    { waitsFor: 0, dependents: [2] },
    { waitsFor: 2, dependents: [] },
  ])
})

test('what could not run in another process is refused when it is added', () => {
  const parent = { id: '0.2', needs: ['0.0'], files: ['a'] }
  const graph = new Graph([plain], parent)
  expect(graph.add(plain, { earlier: { $task: '0.0' }, reads: file('a') })).toEqual({ $task: '0.2.0' })
  expect(linkTasks(graph.tasks)).toEqual([{ waitsFor: 0, dependents: [] }])
  expect(() => graph.add(plain, { other: { $task: '0.1' } })).toThrow('neither beside it')
  expect(() => graph.add(plain, { itself: { $task: '0.2.1' } })).toThrow('neither beside it')
  expect(() => graph.add(plain, { reads: file('b') })).toThrow('was not given')
  expect(() => graph.add(plain, { call() {} })).toThrow('A function')
  expect(() => graph.add(plain, { table: new Map() })).toThrow('A Map')
  expect(() => graph.add(cached, {})).toThrow('does not list')
})

describe('the key of a cached task that reads the output of another', () => {
  function keyOf({
    first = cached,
    id = 'a',
    name = 'a.bam',
    content = '1',
    options = { x: 1, y: 2 },
    type = 'one',
    ahead = 0,
  }) {
    const tasks = [plain, cached, first]
    const graph = new Graph(tasks)
    for (let i = 0; i < ahead; i++) graph.add(plain, {})
    const { $task } = graph.add(cached, { input: graph.add(first, { reads: file(id, name), options }) })
    const definition = { type, tasks: [first, plain, cached] }
    return taskKeys(definition, graph.tasks, { files: new Map([[id, content]]), tasks: new Map() }).get($task)
  }

  test.each([
    { id: 'b' },
    { name: 'b.bam' },
    { type: 'two' },
    { ahead: 2 },
    { options: { y: 2, x: 1, z: undefined } },
  ])('is the same with %j', (change) => expect(keyOf(change)).toBe(keyOf({})))

  test("changes with the other's file, options and version", () => {
    const values = [3, '2', null, NaN, Infinity, [2], Uint8Array.of(2), Int8Array.of(2)]
    const changes = [
      {},
      { content: '2' },
      { first: { ...cached, name: 'other' } },
      ...values.map((y) => ({ options: { x: 1, y } })),
    ]
    expect(new Set(changes.map(keyOf)).size).toBe(changes.length)
    const versions = [1, 2].map((cacheVersion) =>
      keyOf({ first: { ...cached, name: 'other', cacheVersion } }),
    )
    expect(versions[0]).not.toBe(versions[1])
  })

  test("changes with a file's name if the other is not cached, since that may read the name", () => {
    expect(keyOf({ first: plain, name: 'b.bam' })).not.toBe(keyOf({ first: plain }))
  })
})
