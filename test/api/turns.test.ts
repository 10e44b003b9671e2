import { setImmediate as tick } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { Turns } from '../../api/intake/turns.js'

/** Work is named by its caller's letter and a number, and runs until `finish` is called. */
function queueOf(limits) {
  const turns = new Turns(limits)
  const started = []
  const endings = new Map()
  const work = (name) => new Promise((end) => (started.push(name), endings.set(name, end)))
  return {
    started,
    add: (name, longestWaitMs?) => turns.take(name[0], () => work(name), longestWaitMs),
    finish: (name) => (endings.get(name)(), tick()),
  }
}

test('one caller cannot take every place', async () => {
  const { add, started } = queueOf({ atOnce: 3, atOncePerCaller: 2 })
  for (const name of ['a1', 'a2', 'a3', 'b1', 'b2']) void add(name)
  await tick()
  expect(started).toEqual(['a1', 'a2', 'b1'])
})

test('a free place goes to the caller who holds the fewest, and then to each in turn', async () => {
  const { add, finish, started } = queueOf({ atOnce: 2, atOncePerCaller: 2 })
  for (const name of ['a1', 'a2', 'a3', 'b1', 'b2', 'c1']) void add(name)
  await tick()
  for (const name of ['a1', 'b1', 'c1', 'b2']) await finish(name)
  expect(started).toEqual(['a1', 'a2', 'b1', 'c1', 'b2', 'a3'])
})

test('work that has waited too long never starts, and work that fails frees its place', async () => {
  const turns = new Turns({ atOnce: 1, atOncePerCaller: 1 })
  let fail
  const first = turns.take('a', () => new Promise((_, reject) => (fail = reject)))
  await expect(turns.take('b', () => expect.unreachable(), 1)).rejects.toThrow('in time')
  fail(new Error('broken'))
  await expect(first).rejects.toThrow('broken')
  expect(await turns.take('b', async () => 7)).toBe(7)
})
