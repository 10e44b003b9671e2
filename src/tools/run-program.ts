import { type ChildProcessByStdio, spawn } from 'node:child_process'
import { once } from 'node:events'
import type { Readable } from 'node:stream'
import type { ProgramRun } from '../core/alignment.js'
import { onPath } from './find-program.js'
import { locateProgram, type Program, type ProgramName } from './programs.js'

/** How much of the end of a program's log is kept, to say why it failed. */
const LOG_CHARACTERS = 1000

export interface Invocation {
  /** Never a user's text. Files are given fixed names in `folder`. */
  arguments: string[]
  folder: string
  /** Takes the standard output. The program waits while it does. */
  read?(output: AsyncIterable<Buffer>): Promise<void>
}

/** util-linux's setpriv has Linux kill the program when the thread that started it ends, even by SIGKILL. */
function start(program: Program, invocation: Invocation): ChildProcessByStdio<null, Readable, Readable> {
  const setpriv = onPath('setpriv')
  const prefix = setpriv ? ['--pdeathsig', 'KILL', '--', program.path] : []
  return spawn(setpriv ?? program.path, [...prefix, ...invocation.arguments], {
    cwd: invocation.folder,
    env: { ...process.env, ...program.environment },
    stdio: ['ignore', 'pipe', 'pipe'],
  })
}

/** Runs a program to its end, without a shell. It has ended when this returns or throws. */
export async function runProgram(name: ProgramName, invocation: Invocation): Promise<ProgramRun> {
  const program = await locateProgram(name)
  const child = start(program, invocation)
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
