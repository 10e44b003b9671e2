import { createWriteStream, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'

/** A file that is not written yet. */
export interface PendingFile {
  name: string
  write(path: string): void
}

/** Writes a zip archive, with one member in memory at a time. */
export async function writeArchive(
  path: string,
  files: readonly PendingFile[],
  scratchDir: string,
): Promise<void> {
  const { makeZip } = await import('client-zip')
  const member = join(scratchDir, 'member')
  function* members(): Generator<{ name: string; input: Uint8Array<ArrayBuffer>; lastModified: Date }> {
    for (const file of files) {
      file.write(member)
      // The date is fixed, so that equal results give equal bytes.
      yield { name: file.name, input: readFileSync(member), lastModified: new Date(2000, 0, 1) }
    }
  }
  await pipeline(Readable.fromWeb(makeZip(members())), createWriteStream(path))
}
