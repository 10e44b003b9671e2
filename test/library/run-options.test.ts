import { spawnSync } from 'node:child_process'
import { copyFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { runJob } from '../../src/index.js'
import { madeUpBam, madeUpFasta } from '../support/made-up-bam.js'
import { scratchDir, scratchFile } from '../support/scratch.js'

const references = { r: 'ACGTACGTAC' }
const bam = madeUpBam(references, [{ cigar: '10M' }]).path
const folder = scratchDir()
// So many that threads are worth starting.
const alignments = Array.from({ length: 90 }, (_, index) => join(folder, `s${index}.bam`))
for (const path of alignments) copyFileSync(bam, path)
const request = { reference: madeUpFasta(references).path, alignments }

const NOTE_THREADS = `data:text/javascript,process.on('worker', () => console.log('A thread'))`

function threadsStarted(...args) {
  const { status, stdout } = spawnSync(process.execPath, ['--import', NOTE_THREADS, ...args], {
    encoding: 'utf8',
  })
  expect(status).toBe(0)
  return stdout.split('A thread').length - 1
}

const CASES = [
  [{ threads: 2, memory: 8000 }, 2],
  [{ threads: 2, memory: 1 }, 0],
] as const

test.each([...CASES, [{}, 0]])('runJob with %j starts %d threads', (options, threads) => {
  const args = JSON.stringify(['count', request, { outDir: scratchDir(), ...options }])
  expect(threadsStarted('-e', `import('probemill').then(({ runJob }) => runJob(...${args}))`)).toBe(threads)
})

test.each([...CASES, [{ threads: 1 }, 0]])(
  '`probemill run` with %j starts %d threads',
  (options, threads) => {
    const flags = Object.entries(options).map(([name, value]) => `--${name}=${value}`)
    const file = scratchFile('request.json', JSON.stringify(request)).path
    expect(threadsStarted('dist/cli/main.js', 'run', 'count', file, '--out', scratchDir(), ...flags)).toBe(
      threads,
    )
  },
)

test.each([{ threads: 0 }, { threads: 1.5 }, { memory: -1 }])('%j is refused', async (options) => {
  await expect(runJob('count', request, { outDir: scratchDir(), ...options })).rejects.toThrow('whole number')
  const [[name, value]] = Object.entries(options)
  const args = ['dist/cli/main.js', 'run', 'count', '--out', scratchDir(), `--${name}=${value}`]
  expect(spawnSync(process.execPath, args).stderr.toString()).toMatch(/^REQUEST_INVALID: .*whole number/)
})
