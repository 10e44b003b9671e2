// What passes between a pool and its sandboxes, whatever work they do.

/** Given to a sandbox when it starts, as JSON in PROBEMILL_SANDBOX. */
export interface SandboxSetup {
  dataDir: string
  parentPid: number
  mostBytes: number
}

export interface SandboxAnswer<Reply> {
  reply: Reply
  residentBytes: number
}

/** What a sandbox ends itself with when it passes the memory cap. */
export const OUT_OF_MEMORY_SIGNAL = 'SIGUSR2'

/** What it ends itself with when it passes a `TimeLimit`. */
export const OUT_OF_TIME_SIGNAL = 'SIGALRM'

export interface TimeLimit {
  cpuSeconds: number
  clockSeconds: number
}

/** What a sandbox tells its watchdog: the limit of some work, or the outside programs that are running. */
export type WatchdogMessage = { limit: TimeLimit | null } | { programPids: number[] }

/** Call it only inside a sandbox. */
export function sandboxSetup(): SandboxSetup {
  return JSON.parse(process.env.PROBEMILL_SANDBOX!) as SandboxSetup
}

/** The part of BullMQ's sandboxed job that is used here. BullMQ passes `order` through as it is. */
export interface SandboxedOrder<Order> {
  order: Order
  updateProgress(progress: unknown): Promise<void>
}

/** Makes the default export of a pool's processor. BullMQ calls it in the sandbox, once for each order. */
export function sandboxProcessor<Order, Reply, Progress = never>(
  perform: (order: Order, onProgress: (progress: Progress) => void) => Promise<Reply>,
): (job: SandboxedOrder<Order>) => Promise<SandboxAnswer<Reply>> {
  return async (job) => {
    const reply = await perform(job.order, (progress) => {
      job.updateProgress(progress).catch(() => undefined)
    })
    return { reply, residentBytes: process.memoryUsage.rss() }
  }
}
