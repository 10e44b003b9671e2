import { readdir } from 'node:fs/promises'
import { setPriority } from 'node:os'

const NICENESS = 10

/** Of a whole process. On Linux each thread has its own, which those that it starts inherit. */
export async function lowerPriority(pid: number): Promise<void> {
  const threads = await readdir(`/proc/${pid}/task`).catch(() => [pid])
  for (const thread of threads) {
    try {
      setPriority(Number(thread), NICENESS)
    } catch {
      // It has just died, which the caller will find, or it is nicer already.
    }
  }
}
