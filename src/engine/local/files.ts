import { createHash } from 'node:crypto'
import { open, stat } from 'node:fs/promises'
import { basename, resolve } from 'node:path'
import type { InputFile } from '../../core/files.js'
import { detectFormat } from '../../formats/detect.js'

export async function sha256OfFile(path: string, signal?: AbortSignal): Promise<string> {
  const hash = createHash('sha256')
  const buffer = Buffer.allocUnsafe(1 << 20)
  const file = await open(path)
  try {
    for (;;) {
      signal?.throwIfAborted()
      const { bytesRead } = await file.read(buffer, 0, buffer.length, null)
      if (bytesRead === 0) return hash.digest('hex')
      hash.update(buffer.subarray(0, bytesRead))
    }
  } finally {
    await file.close()
  }
}

/** A path as an input. Its hash is computed when first asked for, unless `signal` aborts. */
export async function findLocalFile(id: string, signal?: AbortSignal): Promise<InputFile | undefined> {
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
    sha256: () => (hash ??= sha256OfFile(path, signal)),
  }
}
