import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { promisify } from 'node:util'
import type { ProgramRun } from '../core/alignment.js'
import { onPath } from './find-program.js'
import { locateProgram, type ProgramName } from './programs.js'

/** How much of the end of a program's log is kept, to say why it failed. */
const LOG_CHARACTERS = 1000

export interface Invocation {
  /** Never a user's text. Files are given fixed names in `folder`. */
  arguments: string[]
  folder: string
  /** Takes the standard output. The program waits while it does. */
  read?(output: AsyncIterable<Buffer>): Promise<void>
}

let guard: Promise<string[]> | undefined

/**
 * What to put before a command so that Linux kills it when the thread that started it ends, even by SIGKILL. That takes
 * util-linux's setpriv, which Debian always has. Without it a program ends at its next write, or with its process group.
 */
async function findGuard(): Promise<string[]> {
  const setpriv = onPath('setpriv') ?? '/usr/bin/setpriv'
  const words = ['--pdeathsig', 'KILL', '--']
  return promisify(execFile)(setpriv, [...words, setpriv, '--version']).then(
    () => [setpriv, ...words],
    () => [],
  )
}

/** Runs a program to its end, without a shell. It has ended when this returns or throws. */
export async function runProgram(name: ProgramName, invocation: Invocation): Promise<ProgramRun> {
  const program = await locateProgram(name)
  guard ??= findGuard()
  const [command, ...words] = [...(await guard), program.path, ...invocation.arguments]
  const child = spawn(command!, words, {
    cwd: invocation.folder,
    env: { ...process.env, ...program.environment },
    stdio: ['ignore', 'pipe', 'pipe'],
  })
  const kill = (): boolean => child.kill('SIGKILL')
  let log = ''
  child.stderr.setEncoding('utf8').on('data', (text: string) => (log = (log + text).slice(-LOG_CHARACTERS)))
  await once(child, 'spawn')
  const closed = once(child, 'close')
  process.on('exit', kill)
  try {
    if (invocation.read) await invocation.read(child.stdout)
    else child.stdout.resume()
    const [code, signal] = await closed
    if (code !== 0) {
      const lastLines = log.trim().split('\n').slice(-3).join(' ')
      throw new Error(`${name} ${program.version} ended with ${signal ?? `code ${code}`}: ${lastLines}`)
    }
    return { name, version: program.version, arguments: invocation.arguments }
  } finally {
    kill()
    child.stdout.destroy()
    await closed
    process.off('exit', kill)
  }
}
