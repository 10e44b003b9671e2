import { createWriteStream } from 'node:fs'
import { readdir, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import type { IndexPlan, ProgramRun } from '../../core/alignment.js'
import { BASE_LETTERS } from '../../core/bases.js'
import type { Sequences } from '../../core/references.js'
import { runProgram } from '../run-program.js'
import { type CodesOf, consensusOf, findFamilies } from './families.js'
import { codePieces, writeTargets } from './targets.js'

/** The name of minimap2's index, and the start of the names of bowtie2's files. */
export const INDEX_NAME = 'index'

const FASTA_NAME = 'references.fa'
const LETTERS = Buffer.from(`${BASE_LETTERS}N`)

export interface IndexFile {
  name: string
  path: string
}

/** What the aligner sees. References are named by their numbers, so that no name of a user's can confuse a program. */
function* targetFasta(
  references: Sequences,
  families: number[][],
  codesOf: CodesOf,
): Generator<string | Uint8Array> {
  const familyOf = new Map(families.flatMap((members) => members.map((member) => [member, members])))
  for (const [reference, length] of references.lengths.entries()) {
    const members = familyOf.get(reference)
    if (length === 0 || (members && members[0] !== reference)) continue
    yield `>${reference}\n`
    for (const codes of members ? [consensusOf(members.map(codesOf))] : codePieces(references, reference)) {
      yield codes.map((code) => LETTERS[code]!)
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
  const codesOf: CodesOf = (reference) => Buffer.concat([...codePieces(references, reference)])
  const families = findFamilies(references.lengths, codesOf)
  await writeTargets(references, families, folder)
  await pipeline(targetFasta(references, families, codesOf), createWriteStream(join(folder, FASTA_NAME)))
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
