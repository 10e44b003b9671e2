interface Caller {
  running: number
  /** Each starts one piece of work. */
  waiting: Set<() => void>
}

export interface TurnLimits {
  atOnce: number
  atOncePerCaller: number
}

/** Shares a few places among callers. A free place goes to whoever holds the fewest, and then to each in turn. */
export class Turns {
  /** In the order in which they came or were last served. */
  private readonly callers = new Map<string, Caller>()
  private running = 0

  constructor(private readonly limits: TurnLimits) {}

  /** Throws, without starting `work`, if no place was free within `longestWaitMs`. */
  async take<Result>(name: string, work: () => Promise<Result>, longestWaitMs?: number): Promise<Result> {
    const caller = this.callers.get(name) ?? { running: 0, waiting: new Set() }
    this.callers.set(name, caller)
    const hasPlace = await this.waitForPlace(caller, longestWaitMs)
    try {
      if (!hasPlace) throw new Error('No place came free in time.')
      return await work()
    } finally {
      if (hasPlace) {
        caller.running--
        this.running--
      }
      if (caller.running === 0 && caller.waiting.size === 0) this.callers.delete(name)
      this.fillPlace()
    }
  }

  private waitForPlace(caller: Caller, longestWaitMs: number | undefined): Promise<boolean> {
    return new Promise((resolve) => {
      const giveUp = (): void => {
        caller.waiting.delete(start)
        resolve(false)
      }
      const timer = longestWaitMs === undefined ? undefined : setTimeout(giveUp, longestWaitMs)
      const start = (): void => {
        clearTimeout(timer)
        caller.waiting.delete(start)
        resolve(true)
      }
      caller.waiting.add(start)
      this.fillPlace()
    })
  }

  private fillPlace(): void {
    if (this.running === this.limits.atOnce) return
    const [next] = [...this.callers]
      .filter(([, { running, waiting }]) => waiting.size > 0 && running < this.limits.atOncePerCaller)
      .sort(([, a], [, b]) => a.running - b.running)
    if (!next) return
    const [name, caller] = next
    this.callers.delete(name)
    this.callers.set(name, caller)
    caller.running++
    this.running++
    const [start] = caller.waiting
    start!()
  }
}
