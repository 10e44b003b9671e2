/** A sandbox leads a process group, so this ends it together with every program that it started. */
export function killProcessGroup(sandboxPid: number): void {
  try {
    process.kill(-sandboxPid, 'SIGKILL')
  } catch {
    // None of them is left.
  }
}
