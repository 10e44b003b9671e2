// Test files share a process, so a helper is loaded only once and cannot add a hook to each. Vitest runs set-up.ts for each.
const cleanUps: (() => unknown)[] = []

/** Runs `cleanUp` after every test file, before those that were added earlier. */
export const afterEachFile = (cleanUp) => void cleanUps.unshift(cleanUp)

export async function cleanUpAll() {
  for (const cleanUp of cleanUps) await cleanUp()
}
