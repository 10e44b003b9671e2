import { readdir } from 'node:fs/promises'
import { setPriority } from 'node:os'

/** Of a whole process. On Linux each thread has its own, which those that it starts inherit. */
export async function lowerPriority(pid: number, niceness: number): Promise<void> {
  const threads = await readdir(`/proc/${pid}/task`).catch(() => [pid])
  for (const thread of threads) {
    try {
      setPriority(Number(thread), niceness)
    } catch {
      // It has just died, which the caller will find, or it is nicer already.
    }
  }
}
