// An aligner must not outlive its task. A FIFO as its input keeps the real minimap2 waiting for ever, writing nothing.
import { execFileSync, spawn } from 'node:child_process'
import { readdirSync, readlinkSync, realpathSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { isAlive, until } from '../support/processes.js'
import { scratchDir } from '../support/scratch.js'

const built = (path) => JSON.stringify(new URL(`../../dist/src/${path}`, import.meta.url))

function minimap2In(folder: string): number | undefined {
  const isThere = (pid) => {
    try {
      return (
        readlinkSync(`/proc/${pid}/cwd`) === folder && readlinkSync(`/proc/${pid}/exe`).includes('minimap2')
      )
    } catch {
      return false
    }
  }
  return readdirSync('/proc').map(Number).find(isThere)
}

/** Starts a process that runs minimap2 with `input`, by itself or in a sandbox. SIGHUP cancels the sandbox's order. */
function start(isSandboxed: boolean, input = 'fifo') {
  const folder = realpathSync(scratchDir())
  execFileSync('mkfifo', [join(folder, 'fifo')])
  const run = `runProgram('minimap2', ${JSON.stringify({ arguments: ['-w1', '-d', 'index', input], folder })})`
  const importRun = `import { runProgram } from ${built('tools/run-program.js')}\n`
  const processor = join(folder, 'processor.mjs')
  writeFileSync(
    processor,
    `${importRun}import { sandboxProcessor } from ${built('queue/sandbox/protocol.js')}
    export default sandboxProcessor(() => ${run})`,
  )
  const inSandbox = `import { SandboxPool } from ${built('queue/sandbox/pool.js')}
    const pool = new SandboxPool({ processor: new URL('file://${processor}'), dataDir: '.', memoryMb: 200, niceness: 0,
      outOfMemory: () => new Error('out of memory') })
    const cancel = new AbortController()
    process.on('SIGHUP', () => cancel.abort(new Error('cancelled')))
    await pool.run({}, {}, cancel.signal).catch((error) => console.log(error.message))
    setInterval(() => {}, 1000)`
  writeFileSync(join(folder, 'main.mjs'), isSandboxed ? inSandbox : `${importRun}await ${run}`)
  const child = spawn(process.execPath, [join(folder, 'main.mjs')], { stdio: ['ignore', 'pipe', 'inherit'] })
  let output = ''
  child.stdout.on('data', (text) => (output += text))
  return { child, folder, output: () => output }
}

test.each([
  ['the command is interrupted', false, 'SIGINT'],
  ['the command is killed', false, 'SIGKILL'],
  ['the worker is killed', true, 'SIGKILL'],
  ['its task is cancelled or times out', true, 'SIGHUP'],
] as const)('minimap2 ends when %s', async (_, isSandboxed, signal) => {
  const { child, folder } = start(isSandboxed)
  try {
    const pid = await until(() => minimap2In(folder))
    child.kill(signal)
    expect(await until(() => !isAlive(pid), 'minimap2 to end', 20)).toBe(true)
  } finally {
    child.kill('SIGKILL')
  }
})

test("minimap2's memory counts against the task's", async () => {
  const fasta = join(scratchDir(), 'large.fa')
  // Each of these 20 million bases becomes a seed of 16 bytes.
  writeFileSync(fasta, `>0\n${'GATTACAGGCTTAACCGTAC'.repeat(1e6)}\n`)
  const { child, folder, output } = start(true, fasta)
  try {
    expect(await until(output, 'the sandbox to end', 60)).toBe('out of memory\n')
    await until(() => minimap2In(folder) === undefined, 'minimap2 to end', 20)
  } finally {
    child.kill('SIGKILL')
  }
})
