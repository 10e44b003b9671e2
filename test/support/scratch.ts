import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterEachFile } from './clean-up.js'

let root
afterEachFile(() => {
  if (root) rmSync(root, { recursive: true, force: true })
  root = undefined
})

/** A new empty folder, removed after the test file. */
export const scratchDir = () =>
  mkdtempSync(join((root ??= mkdtempSync(join(tmpdir(), 'probemill-test-'))), 'd'))

/** Writes a file into a folder of its own and returns it as a `NamedFile`. */
export function scratchFile(name, content) {
  const path = join(scratchDir(), name)
  writeFileSync(path, content)
  return { name, path }
}
