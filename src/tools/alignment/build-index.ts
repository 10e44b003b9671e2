import { createWriteStream } from 'node:fs'
import { readdir, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import type { IndexPlan, ProgramRun } from '../../core/alignment.js'
import { BASE_CODES, BASE_LETTERS } from '../../core/bases.js'
import type { Sequences } from '../../core/references.js'
import { runProgram } from '../run-program.js'

/** The name of minimap2's index, and the start of the names of bowtie2's files. */
export const INDEX_NAME = 'index'

const FASTA_NAME = 'references.fa'
const BASES_PER_PIECE = 1 << 20

/** Upper case, with T for U and N for every letter that is no definite base. */
const PLAIN_LETTERS = BASE_CODES.map((code) => `${BASE_LETTERS}N`.charCodeAt(code))

export interface IndexFile {
  name: string
  path: string
}

/** References are named by their numbers, so that no name of a user's can confuse a program. */
function* plainFasta(references: Sequences): Generator<string | Uint8Array> {
  for (const [reference, length] of references.lengths.entries()) {
    yield `>${reference}\n`
    for (let start = 0; start < length; start += BASES_PER_PIECE) {
      const letters = references.read(reference, start, Math.min(length, start + BASES_PER_PIECE))
      yield letters.map((letter) => PLAIN_LETTERS[letter]!)
      yield '\n'
    }
  }
}

/** The most bytes that building or using an index of so many bases is expected to need. */
export function indexMemory(bases: number): number {
  return 100e6 + 16 * bases
}

/** Writes the index into `folder`, which must be empty. */
export async function buildIndex(
  plan: IndexPlan,
  references: Sequences,
  folder: string,
): Promise<{ files: IndexFile[]; program: ProgramRun }> {
  await pipeline(plainFasta(references), createWriteStream(join(folder, FASTA_NAME)))
  const program =
    plan.aligner === 'minimap2'
      ? await runProgram('minimap2', {
          arguments: [...plan.arguments, '-t1', '-d', INDEX_NAME, FASTA_NAME],
          folder,
        })
      : await runProgram('bowtie2-build', {
          arguments: [...plan.arguments, '--quiet', FASTA_NAME, INDEX_NAME],
          folder,
        })
  await rm(join(folder, FASTA_NAME))
  const names = (await readdir(folder)).toSorted()
  return { files: names.map((name) => ({ name, path: join(folder, name) })), program }
}
