import { fileURLToPath } from 'node:url'
import { type Child, ChildCommand, ChildPool, ParentCommand } from 'bullmq'
import { ServiceError } from '../src/core/service-errors.js'
import { BYTES_PER_MB, SETTINGS, type Settings } from '../src/core/settings.js'
import { formatCount } from '../src/core/wording.js'
import type { TaskProgress } from '../src/engine/definition.js'
import { lowerPriority } from './priority.js'
import { OUT_OF_MEMORY_SIGNAL, type SandboxSetup, type TaskOrder, type TaskReply } from './task-protocol.js'

const PROCESSOR = new URL('./processor.js', import.meta.url).href
const SANDBOX_MAIN = fileURLToPath(new URL('./sandbox-main.js', import.meta.url))
const RETIRE_IDLE_EVERY_MS = 60_000

export interface TaskListener {
  onStart(pid: number): void
  onProgress(progress: TaskProgress): void
}

interface ChildMessage {
  cmd: ParentCommand
  value: unknown
}

function environmentFor(setup: SandboxSetup): NodeJS.ProcessEnv {
  const environment: NodeJS.ProcessEnv = { ...process.env, PROBEMILL_SANDBOX: JSON.stringify(setup) }
  // A sandbox parses users' files, and has no need of secrets.
  for (const name of ['apiKeys', 'webhookSecret', 'redisUrl'] as const)
    delete environment[SETTINGS[name].variable]
  return environment
}

/**
 * BullMQ's pool of sandboxed processors, driven directly. Given a file, each BullMQ worker would keep a pool of its own
 * and could only ask a task to stop. Here all stages share warm processes, and a busy one can be killed.
 */
export class Sandboxes {
  private readonly pool: ChildPool
  private readonly mostBytes: number
  private readonly retirement = setInterval(() => this.retireIdle(), RETIRE_IDLE_EVERY_MS).unref()

  constructor(private readonly settings: Settings) {
    this.mostBytes = settings.taskMemoryMb * BYTES_PER_MB
    const setup: SandboxSetup = {
      dataDir: settings.dataDir,
      parentPid: process.pid,
      mostBytes: this.mostBytes,
    }
    this.pool = new ChildPool({
      mainFile: SANDBOX_MAIN,
      workerForkOptions: {
        env: environmentFor(setup),
        execArgv: [`--max-old-space-size=${settings.taskMemoryMb}`],
        // Ctrl-C is for the worker, which then drains. The log is on standard output, and stays pure JSON.
        detached: true,
        stdio: ['ignore', 2, 2, 'ipc'],
      },
    })
  }

  /** Starts a process now, so that the first task need not wait for one. */
  async warmUp(): Promise<void> {
    this.pool.release(await this.retain())
  }

  /** Kills the task when `signal` aborts, and then throws its reason. */
  async run(order: TaskOrder, listener: TaskListener, signal: AbortSignal): Promise<TaskReply> {
    const child = await this.retain()
    let isReusable = false
    try {
      const reply = await this.converse(child, order, listener, signal)
      // Memory that one task has left behind must not count against the next.
      isReusable =
        reply.residentBytes < Math.max(this.mostBytes / 8, Math.min(this.mostBytes / 2, 256 * BYTES_PER_MB))
      return reply
    } finally {
      if (isReusable && !child.hasProcessExited()) this.pool.release(child)
      else await this.pool.kill(child, 'SIGKILL')
    }
  }

  async close(): Promise<void> {
    clearInterval(this.retirement)
    const children = [...Object.values(this.pool.retained), ...this.pool.getAllFree()]
    await Promise.all(children.map((child) => this.pool.kill(child, 'SIGKILL')))
  }

  /** A sandbox yields the processor to the API and Redis, which must answer quickly on a busy machine. */
  private async retain(): Promise<Child> {
    const child = await this.pool.retain(PROCESSOR)
    await lowerPriority(child.pid!)
    return child
  }

  private converse(
    child: Child,
    order: TaskOrder,
    listener: TaskListener,
    signal: AbortSignal,
  ): Promise<TaskReply> {
    signal.throwIfAborted()
    listener.onStart(child.pid)
    let stopListening = (): void => undefined
    const reply = new Promise<TaskReply>((resolve, reject) => {
      const onMessage = ({ cmd, value }: ChildMessage): void => {
        if (cmd === ParentCommand.Progress) listener.onProgress(value as TaskProgress)
        if (cmd === ParentCommand.Completed) resolve(value as TaskReply)
        if (cmd === ParentCommand.Failed || cmd === ParentCommand.Error)
          reject(Object.assign(new Error(), value))
      }
      const onExit = (code: number | null, cause: string | null): void =>
        reject(this.explainExit(code, cause))
      const onAbort = (): void => reject(signal.reason)
      child.on('message', onMessage).on('exit', onExit)
      signal.addEventListener('abort', onAbort)
      stopListening = () => {
        child.off('message', onMessage).off('exit', onExit)
        signal.removeEventListener('abort', onAbort)
      }
      child.send({ cmd: ChildCommand.Start, job: { data: JSON.stringify(order) } }).catch(reject)
    })
    return reply.finally(stopListening)
  }

  private explainExit(code: number | null, signal: string | null): Error {
    // V8 aborts when its heap is full.
    if (signal !== OUT_OF_MEMORY_SIGNAL && signal !== 'SIGABRT')
      return new Error(`The sandbox ended with ${signal ?? `code ${code}`}.`)
    return new ServiceError('TASK_OUT_OF_MEMORY', {
      message: `A task needed more than ${formatCount(this.settings.taskMemoryMb)} MB of memory. Narrow the job to fewer references or regions, or ask the operator to raise PROBEMILL_TASK_MEMORY_MB.`,
      details: { limitMb: this.settings.taskMemoryMb },
    })
  }

  /** The pool hands out the process that was used last, so the first has been idle longest. One is always kept. */
  private retireIdle(): void {
    const [oldest, another] = this.pool.getFree(PROCESSOR)
    if (oldest && another) void this.pool.kill(oldest, 'SIGKILL')
  }
}
