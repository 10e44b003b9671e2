import { readFile, rename, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { Errors, type Static, Type } from '../../core/typebox.js'

/** Lists the files that jobs wrote to a result folder. No artifact's name starts with a dot. */
export const MANIFEST = '.artifacts-probemill.json'

const entrySchema = Type.Object({
  name: Type.String(),
  /** Rises with each job that ran into the folder. */
  job: Type.Integer(),
  size: Type.Integer(),
  /** In milliseconds since 1970. */
  modified: Type.Number(),
  /** Null for a large file, and for one that was found in a folder without a manifest. */
  sha256: Type.Union([Type.String(), Type.Null()]),
})

const manifestSchema = Type.Object({ files: Type.Array(entrySchema) })

/** A file as its job left it. */
export type ManifestEntry = Static<typeof entrySchema>

/** A JSON file's value, or nothing if it is absent or damaged. */
export async function readJsonIfSound(path: string): Promise<unknown> {
  try {
    return JSON.parse(await readFile(path, 'utf8'))
  } catch {
    return undefined
  }
}

export async function readManifest(folder: string): Promise<ManifestEntry[] | undefined> {
  const manifest = await readJsonIfSound(join(folder, MANIFEST))
  if (Errors(manifestSchema, manifest).First()) return undefined
  return (manifest as Static<typeof manifestSchema>).files
}

/** Replaces the manifest in one step. `workDir` must be on the folder's file system. */
export async function writeManifest(folder: string, workDir: string, files: ManifestEntry[]): Promise<void> {
  await writeFile(join(workDir, MANIFEST), `${JSON.stringify({ files }, null, 2)}\n`)
  await rename(join(workDir, MANIFEST), join(folder, MANIFEST))
}
