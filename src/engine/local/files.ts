import { stat } from 'node:fs/promises'
import { basename, resolve } from 'node:path'
import type { InputFile } from '../../core/files.js'
import { sha256OfFile } from '../../core/hashing.js'
import { detectFormat } from '../../formats/detect.js'
import type { FoundFile } from '../prepare.js'

/** A path as an input. Its hash is computed when first asked for, unless `signal` aborts. */
export async function findLocalFile(
  id: string,
  signal?: AbortSignal,
): Promise<(InputFile & FoundFile) | undefined> {
  const path = resolve(id)
  const stats = await stat(path).catch(() => undefined)
  if (!stats?.isFile()) return undefined
  let hash: Promise<string> | undefined
  return {
    id,
    path,
    name: basename(path),
    size: stats.size,
    format: await detectFormat(path),
    localPath: () => Promise.resolve(path),
    sha256: () => (hash ??= sha256OfFile(path, signal)),
  }
}
