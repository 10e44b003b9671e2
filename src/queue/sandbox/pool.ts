import { fileURLToPath } from 'node:url'
import { type Child, ChildCommand, ChildPool, ParentCommand } from 'bullmq'
import { BYTES_PER_MB, SETTINGS } from '../../core/settings.js'
import { lowerPriority } from './priority.js'
import { killProcessGroup } from './process-group.js'
import {
  OUT_OF_MEMORY_SIGNAL,
  OUT_OF_TIME_SIGNAL,
  type SandboxAnswer,
  type SandboxSetup,
} from './protocol.js'

const SANDBOX_MAIN = fileURLToPath(new URL('./main.js', import.meta.url))
const RETIRE_IDLE_EVERY_MS = 60_000
const DEFAULT_NICENESS = 10

export interface SandboxOptions {
  /** A module whose default export was made by `sandboxProcessor`. */
  processor: URL
  dataDir: string
  memoryMb: number
  niceness?: number
  /** How orders and replies travel. `advanced` copies bytes and long text without escaping it. The default is `json`. */
  serialization?: 'json' | 'advanced'
  /** What `run` throws when a sandbox passes the memory cap. */
  outOfMemory(): Error
}

export interface SandboxListener<Progress> {
  onStart(pid: number): void
  onProgress(progress: Progress): void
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
export class SandboxPool<Order, Reply, Progress = never> {
  private readonly pool: ChildPool
  private readonly lowered = new WeakSet<Child>()
  private readonly mostBytes: number
  private readonly retirement = setInterval(() => this.retireIdle(), RETIRE_IDLE_EVERY_MS).unref()

  constructor(private readonly options: SandboxOptions) {
    this.mostBytes = options.memoryMb * BYTES_PER_MB
    const setup: SandboxSetup = {
      dataDir: options.dataDir,
      parentPid: process.pid,
      mostBytes: this.mostBytes,
    }
    this.pool = new ChildPool({
      mainFile: SANDBOX_MAIN,
      workerForkOptions: {
        env: environmentFor(setup),
        execArgv: [`--max-old-space-size=${options.memoryMb}`],
        serialization: options.serialization ?? 'json',
        // Ctrl-C is for the parent, which then drains. The log is on standard output, and stays pure JSON.
        detached: true,
        stdio: ['ignore', 2, 2, 'ipc'],
      },
    })
  }

  /** The sandboxes that have started, busy or idle. */
  get size(): number {
    return this.children().length
  }

  /** Starts processes now, so that the first orders need not wait for them. */
  async warmUp(count = 1): Promise<void> {
    const children = await Promise.all(Array.from({ length: count }, () => this.retain()))
    for (const child of children) this.pool.release(child)
  }

  /** Kills the sandbox when `signal` aborts, and then throws its reason. */
  async run(order: Order, listener: Partial<SandboxListener<Progress>>, signal: AbortSignal): Promise<Reply> {
    const child = await this.retain()
    let isReusable = false
    try {
      const { reply, residentBytes } = await this.converse(child, order, listener, signal)
      // Memory that one order has left behind must not count against the next.
      isReusable =
        residentBytes < Math.max(this.mostBytes / 8, Math.min(this.mostBytes / 2, 256 * BYTES_PER_MB))
      return reply
    } finally {
      if (isReusable && !child.hasProcessExited()) this.pool.release(child)
      else {
        killProcessGroup(child.pid)
        await this.pool.kill(child, 'SIGKILL')
      }
    }
  }

  async close(): Promise<void> {
    clearInterval(this.retirement)
    for (const child of this.children()) killProcessGroup(child.pid)
    await Promise.all(this.children().map((child) => this.pool.kill(child, 'SIGKILL')))
  }

  private children(): Child[] {
    return [...Object.values(this.pool.retained), ...this.pool.getAllFree()]
  }

  /** A sandbox yields the processor to the API and Redis, which must answer quickly on a busy machine. */
  private async retain(): Promise<Child> {
    const child = await this.pool.retain(this.options.processor.href)
    if (!this.lowered.has(child)) await lowerPriority(child.pid!, this.options.niceness ?? DEFAULT_NICENESS)
    this.lowered.add(child)
    return child
  }

  private converse(
    child: Child,
    order: Order,
    listener: Partial<SandboxListener<Progress>>,
    signal: AbortSignal,
  ): Promise<SandboxAnswer<Reply>> {
    signal.throwIfAborted()
    listener.onStart?.(child.pid)
    let stopListening = (): void => undefined
    const reply = new Promise<SandboxAnswer<Reply>>((resolve, reject) => {
      const onMessage = ({ cmd, value }: ChildMessage): void => {
        if (cmd === ParentCommand.Progress) listener.onProgress?.(value as Progress)
        if (cmd === ParentCommand.Completed) resolve(value as SandboxAnswer<Reply>)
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
      child.send({ cmd: ChildCommand.Start, job: { order } }).catch(reject)
    })
    return reply.finally(stopListening)
  }

  private explainExit(code: number | null, signal: string | null): Error {
    if (signal === OUT_OF_TIME_SIGNAL) return new Error('The sandbox passed its time limit.')
    // V8 aborts when its heap is full.
    if (signal !== OUT_OF_MEMORY_SIGNAL && signal !== 'SIGABRT')
      return new Error(`The sandbox ended with ${signal ?? `code ${code}`}.`)
    return this.options.outOfMemory()
  }

  /** The pool hands out the process that was used last, so the first has been idle longest. One is always kept. */
  private retireIdle(): void {
    const [oldest, another] = this.pool.getFree(this.options.processor.href)
    if (oldest && another) void this.pool.kill(oldest, 'SIGKILL')
  }
}
