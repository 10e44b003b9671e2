// Our own part of an index: the references' bases and their families, which a shard needs beside the aligner's records.
import { closeSync, createWriteStream, openSync, readFileSync, readSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { BASE_CODES } from '../../core/bases.js'
import type { Sequences } from '../../core/references.js'
import { Family } from './members.js'

const CODES_NAME = 'targets.codes'
const LAYOUT_NAME = 'targets.json'
const BASES_PER_PIECE = 1 << 20
/** The codes of more bases are read from the file as they are needed. */
const MOST_BASES_IN_MEMORY = 32e6

interface Layout {
  lengths: number[]
  /** To the aligner, a family's consensus has the number of its first member. */
  families: number[][]
}

/** A reference's base codes, in pieces of bounded size. */
export function* codePieces(references: Sequences, reference: number): Generator<Uint8Array> {
  const length = references.lengths[reference]!
  for (let start = 0; start < length; start += BASES_PER_PIECE) {
    const letters = references.read(reference, start, Math.min(length, start + BASES_PER_PIECE))
    yield letters.map((letter) => BASE_CODES[letter]!)
  }
}

export async function writeTargets(
  references: Sequences,
  families: number[][],
  folder: string,
): Promise<void> {
  function* allCodes(): Generator<Uint8Array> {
    for (const reference of references.lengths.keys()) yield* codePieces(references, reference)
  }
  await pipeline(allCodes(), createWriteStream(join(folder, CODES_NAME)))
  const layout: Layout = { lengths: references.lengths, families }
  await writeFile(join(folder, LAYOUT_NAME), JSON.stringify(layout))
}

export class Targets {
  readonly lengths: readonly number[]
  readonly totalBases: number
  private readonly offsets: Float64Array
  private readonly membersByFirst: Map<number, number[]>
  private readonly families = new Map<number, Family>()
  private readonly file: number
  private readonly allCodes: Uint8Array | null

  /** Call `close` afterwards. */
  constructor(folder: string) {
    const { lengths, families } = JSON.parse(readFileSync(join(folder, LAYOUT_NAME), 'utf8')) as Layout
    this.lengths = lengths
    this.offsets = new Float64Array(lengths.length + 1)
    for (const [i, length] of lengths.entries()) this.offsets[i + 1] = this.offsets[i]! + length
    this.totalBases = this.offsets.at(-1)!
    this.membersByFirst = new Map(families.map((members) => [members[0]!, members]))
    this.file = openSync(join(folder, CODES_NAME), 'r')
    this.allCodes = this.totalBases <= MOST_BASES_IN_MEMORY ? readFileSync(this.file) : null
  }

  codes(reference: number, start = 0, end = this.lengths[reference]!): Uint8Array {
    const offset = this.offsets[reference]!
    if (this.allCodes) return this.allCodes.subarray(offset + start, offset + end)
    const codes = new Uint8Array(end - start)
    readSync(this.file, codes, 0, codes.length, offset + start)
    return codes
  }

  /** The family that a reference in the aligner's records stands for, if any. */
  familyOf(target: number): Family | undefined {
    const members = this.membersByFirst.get(target)
    if (members && !this.families.has(target)) {
      const codes = members.map((member) => this.codes(member))
      this.families.set(target, new Family(members, codes))
    }
    return members && this.families.get(target)
  }

  close(): void {
    closeSync(this.file)
  }
}
