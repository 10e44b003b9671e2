import { createHash } from 'node:crypto'
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { indexByName, type Sequences, suggestReference } from '../../core/references.js'
import { quote } from '../../core/wording.js'
import type { SamHeader } from '../sam/header.js'
import type { Slice } from './slices.js'

const HASHED_BASES = 1 << 22
const UNKNOWN_LETTER = 'N'.charCodeAt(0)

/** A table from each byte to its upper case, with one letter replaced. */
function spellingOf(replaced: string, replacement: string): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => {
    const letter = byte < 0x80 ? String.fromCharCode(byte).toUpperCase() : String.fromCharCode(byte)
    return (letter === replaced ? replacement : letter).charCodeAt(0)
  })
}

const UPPER_CASE = spellingOf('', '')
/** The FASTA may have U where the file was made with T, or the other way round. */
const SPELLINGS = [spellingOf('U', 'T'), spellingOf('T', 'U'), UPPER_CASE]

function spell(letters: Uint8Array, spelling: Uint8Array, into: Uint8Array): Uint8Array {
  for (let i = 0; i < letters.length; i++) into[i] = spelling[letters[i]!]!
  return into
}

interface Match {
  /** In the FASTA. */
  index: number
  spelling: Uint8Array
}

function otherSequence(file: NamedFile, reference: string): InputError {
  return new InputError('REFERENCE_SEQUENCE_MISMATCH', {
    message:
      `${quote(file.name)} was compressed against other bases of ${quote(reference)} than the FASTA has: their MD5 ` +
      'checksums differ. Upload the FASTA that the CRAM file was made with.',
    details: { file: file.name, reference },
  })
}

/**
 * The bases that a CRAM file is decoded against. Each reference is checked against the header's MD5 when it is first
 * used. Only slices of one reference have an MD5 of their own, and unsorted files and libraries have few of those.
 */
export class CramReference {
  private readonly indices: Map<string, number>
  private readonly matches = new Map<number, Match>()

  constructor(
    private readonly file: NamedFile,
    private readonly header: SamHeader,
    private readonly sequences: Sequences,
  ) {
    this.indices = indexByName(sequences)
  }

  /**
   * Fills `into` with upper-case letters from the 0-based `start` on, and with N past the reference's end. Returns the
   * reference's length. `id` and that length are the header's.
   */
  load(id: number, start: number, into: Uint8Array): number {
    const { index, spelling } = this.matchOf(id)
    const end = Math.min(start + into.length, this.sequences.lengths[index]!)
    if (start < end) spell(this.sequences.read(index, start, end), spelling, into)
    into.fill(UNKNOWN_LETTER, Math.max(0, end - start))
    return this.header.references.lengths[id]!
  }

  /** Checks a slice's own MD5, unless the header has one, which covers the whole reference and is checked only once. */
  checkSlice({ reference: id, start, span, md5 }: Slice, embedded: Uint8Array | undefined): void {
    if (id < 0 || md5 === undefined || this.header.checksums[id] !== undefined) return
    const found = embedded
      ? createHash('md5')
          .update(spell(embedded, UPPER_CASE, new Uint8Array(embedded.length)))
          .digest('hex')
      : this.md5(this.matchOf(id), Math.max(0, start - 1), start - 1 + span)
    if (found !== md5) throw otherSequence(this.file, this.nameOf(id))
  }

  private nameOf(id: number): string {
    const name = this.header.references.names[id]
    if (name === undefined) throw new RangeError('a record names a reference that the header lacks')
    return name
  }

  private matchOf(id: number): Match {
    if (!this.matches.has(id)) this.matches.set(id, this.match(id))
    return this.matches.get(id)!
  }

  private match(id: number): Match {
    const name = this.nameOf(id)
    const index = this.indices.get(name)
    if (index === undefined) {
      throw new InputError('REFERENCE_NOT_FOUND', {
        message:
          `${quote(this.file.name)} has reads on ${quote(name)}, which is not in the FASTA.` +
          (suggestReference(name, this.sequences.names) || ' Upload the FASTA these reads were aligned to.'),
        details: { file: this.file.name, reference: name },
      })
    }
    const checksum = this.header.checksums[id]
    const spelling = SPELLINGS.find(
      (one) => checksum === undefined || this.md5({ index, spelling: one }) === checksum,
    )
    if (!spelling) throw otherSequence(this.file, name)
    return { index, spelling }
  }

  /** Of the 0-based range [from, to), as far as the reference goes. */
  private md5({ index, spelling }: Match, from = 0, to = Infinity): string {
    const hash = createHash('md5')
    const end = Math.min(to, this.sequences.lengths[index]!)
    for (let start = from; start < end; start += HASHED_BASES) {
      const letters = this.sequences.read(index, start, Math.min(start + HASHED_BASES, end))
      hash.update(spell(letters, spelling, Buffer.allocUnsafe(letters.length)))
    }
    return hash.digest('hex')
  }
}
