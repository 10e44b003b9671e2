// We use some internals that their makers do not promise. Each such package is pinned, and a test here fails when an
// upgrade takes the internal away.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { ChildCommand, ChildPool, ParentCommand, Queue } from 'bullmq'
import { Redis } from 'ioredis'
import { Registry } from 'prom-client'
import { satisfies } from 'semver'
import * as vega from 'vega'
import { afterAll, describe, expect, test } from 'vitest'
import { withOurTextWidths } from '../../src/figures/text-metrics.js'
import { textWidth } from '../../src/figures/text.js'
import { decompress } from '../../src/formats/cram/blocks.js'
import { startOwnRedis, stopAll } from '../support/processes.js'
import { scratchDir, scratchFile } from '../support/scratch.js'

const require = createRequire(import.meta.url)
const manifest = JSON.parse(readFileSync('package.json', 'utf8'))
const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'))

afterAll(stopAll)

test.each(['bullmq', 'h5wasm', '@gmod/cram', 'vega', 'prom-client'])(
  '%s is pinned to the tested version',
  (name) => {
    expect(manifest.dependencies[name]).toBe(packages[`node_modules/${name}`].version)
  },
)

test('every production dependency runs on the oldest Node that we promise', () => {
  const oldest = `${manifest.engines.node.replace('>=', '')}.0`
  const needNewer = Object.entries<any>(packages).filter(
    ([, { dev, engines }]) => !dev && engines?.node && !satisfies(oldest, engines.node),
  )
  expect(needNewer.map(([name]) => name)).toEqual([])
})

describe('BullMQ', () => {
  test('its pool drives classes/main.js with the messages that our sandboxes use', async () => {
    const mainFile = join(dirname(require.resolve('bullmq')), 'classes/main.js')
    const processor = scratchFile(
      'p.cjs',
      'module.exports = async (job) => (await job.updateProgress(1), job.order)',
    )
    const pool = new ChildPool({ mainFile, workerForkOptions: { execArgv: [] } })
    const child = await pool.retain(processor.path)
    const messages = []
    const completed = new Promise((done) =>
      child.on(
        'message',
        (message) => messages.push(message) && message.cmd === ParentCommand.Completed && done(0),
      ),
    )
    await child.send({ cmd: ChildCommand.Start, job: { order: 'order' } })
    await completed
    expect(messages).toMatchObject([
      { cmd: ParentCommand.Progress, value: 1 },
      { cmd: ParentCommand.Completed, value: 'order' },
    ])
    expect(Object.values(pool.retained)).toEqual([child])
    pool.release(child)
    expect([pool.getFree(processor.path), pool.getAllFree()]).toEqual([[child], [child]])
    await pool.kill(child, 'SIGKILL')
  })

  test('a waiting task is in the set "prioritized", scored by its priority times 2 ** 32', async () => {
    const connection = new Redis((await startOwnRedis(scratchDir())).url.replace('unix://', ''))
    const queue = new Queue('stage', { connection })
    await queue.add('task', {}, { priority: 7, jobId: 'seventh' })
    const found = await connection.zrangebyscore(queue.toKey('prioritized'), 7 * 2 ** 32, `(${8 * 2 ** 32}`)
    connection.disconnect()
    expect(found).toEqual(['seventh'])
  })
})

test("h5wasm opens files through Emscripten's FS.open, and a query string gives an instance of its own", async () => {
  const address = import.meta.resolve('h5wasm/node')
  const [first, second] = await Promise.all(
    [1, 2].map((copy) => import(/* @vite-ignore */ `${address}?${copy}`)),
  )
  await Promise.all([first.ready, second.ready])
  expect(first.Module.FS).not.toBe(second.Module.FS)
  const { FS } = first.Module
  const open = FS.open.bind(FS)
  const opened = new Set()
  FS.open = (path, ...rest) => (opened.add(path), open(path, ...rest))
  const path = join(scratchDir(), 'a.h5')
  new first.File(path, 'w').close()
  expect([...opened]).toEqual([path])
  expect([FS.getStream, FS.close, FS.ErrnoError].map((member) => typeof member)).toEqual(
    Array(3).fill('function'),
  )
})

test('@gmod/cram decompresses a block through _uncompress, with no file to read', async () => {
  // This is "text", as Python's bz2 module compresses it.
  const stored = Buffer.from(
    '425a6839314159265359cb28d32d0000008180020004402000219819832c2ee48a70a1219651a65a',
    'hex',
  )
  const content = await decompress({
    method: 'bzip2',
    content: 4,
    id: 1,
    stored,
    storedSize: stored.length,
    size: 4,
  })
  expect(content.toString()).toBe('text')
})

test('Vega lays text out by textMetrics.width', async () => {
  const text = 'illillillill'
  const spec = {
    marks: [{ type: 'text', encode: { enter: { text: { value: text }, fontSize: { value: 11 } } } }],
  }
  const view = new vega.View(vega.parse(spec), { renderer: 'none' })
  await withOurTextWidths(() => view.runAsync())
  expect(view.scenegraph().root.items[0].items[0].bounds.width()).toBeCloseTo(textWidth(text, 11))
})

test('prom-client takes a plain object with a get method for a metric', async () => {
  const values = [{ metricName: 'took_count', labels: { stage: 'count' }, value: 3 }]
  const registry = new Registry()
  registry.registerMetric({
    name: 'took',
    get: () => ({ name: 'took', help: 'Time.', type: 'histogram', values }),
  })
  expect(await Registry.merge([registry]).metrics()).toContain(
    '# TYPE took histogram\ntook_count{stage="count"} 3',
  )
})

describe('Node', () => {
  test('--expose-gc can be set in a running process', () => {
    setFlagsFromString('--expose-gc')
    expect(runInNewContext('typeof gc')).toBe('function')
  })
})
