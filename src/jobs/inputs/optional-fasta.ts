import type { NamedFile } from '../../core/files.js'
import type { Sequences } from '../../core/references.js'

/** Calls `use` with the job's FASTA, if it has one, and closes it afterwards. */
export async function withOptionalFasta<Result>(
  file: NamedFile | undefined,
  scratchDir: string,
  use: (sequences: Sequences | undefined) => Promise<Result>,
): Promise<Result> {
  const fasta = file && (await (await import('../../formats/fasta.js')).openFasta(file, scratchDir))
  try {
    return await use(fasta)
  } finally {
    await fasta?.close()
  }
}
