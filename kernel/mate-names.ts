// Some programs end the names of mates in their numbers: `a/1` and `a/2`, or `SRR1.5.1` and `SRR1.5.2`. But SRA also
// numbers whole fragments so, `SRR1.1` and `SRR1.2`. A read therefore waits for a mate of its very name, and is
// joined by number only when the file has ended without one.
import { AlignedRead } from './aligned-read'
import { Hash, nameSeed } from './hash'
import { WordList } from './lists'
import { FLAG, LAST_MATE, MATE_POSITION, NAME, NAME_LENGTH, POSITION } from './record'

/** A name's number takes the place of two bits of its hash that choose no bucket, spill file or rank. */
const NUMBER_SHIFT: u64 = 30
export const NUMBER_BITS: u64 = u64(3) << NUMBER_SHIFT

/** Past this many, the file's numbers are taken to be those of fragments throughout. */
const MOST_FRAGMENT_STEMS = 1 << 16

const DOT = 0x2e
const SLASH = 0x2f

function nameLength(record: usize): i32 {
  return <i32>load<u8>(record, NAME_LENGTH) - 1
}

/** Whether `length` bytes are the accession of a run: SRR, ERR or DRR, then digits. */
function isRunAccession(name: usize, length: i32): bool {
  const letterR = 'R'.charCodeAt(0)
  if (length < 4 || <i32>load<u8>(name, 1) !== letterR || <i32>load<u8>(name, 2) !== letterR) return false
  for (let i = 3; i < length; i++) if (<u32>load<u8>(name + i) - 0x30 > 9) return false
  return true
}

/** The 1 or 2 that ends the name after a dot or a slash, if it could be a mate's number. Otherwise 0. */
function numberInName(record: usize): i32 {
  const length = nameLength(record)
  const digit = <i32>load<u8>(record + NAME + length - 1) - 0x30
  if (<u32>(digit - 1) > 1 || length < 3) return 0
  const separator = <i32>load<u8>(record + NAME + length - 2)
  if (separator === SLASH) return digit
  return separator === DOT && !isRunAccession(record + NAME, length - 2) ? digit : 0
}

/** Hashes the name of a read that seeks a mate. Names that differ only in number differ only in `NUMBER_BITS`. */
export function hashMateName(read: AlignedRead): void {
  const record = read.record
  const number = numberInName(record)
  read.name.setTo(record + NAME, nameLength(record) - i32(number > 0), nameSeed(read.track >> 1))
  read.name.low = (read.name.low & ~NUMBER_BITS) | ((<u64>number) << NUMBER_SHIFT)
  if (number === 0) return
  read.position = load<i32>(record, POSITION)
  read.matePosition = load<i32>(record, MATE_POSITION)
}

/** Whether the number in a hashed name is the one that the read's flag gives it. */
export function hasOwnNumber(nameLow: u64, isLast: bool): bool {
  return <i32>((nameLow & NUMBER_BITS) >> NUMBER_SHIFT) === 1 + i32(isLast)
}

/** A stem is a name without its number. For these stems, a dropped record has shown that the number is no mate's. */
export class FragmentStems {
  private readonly stems: Set<u64> = new Set<u64>()
  private readonly hash: Hash = new Hash()

  /** Read 2 of `a.1` shows that read 1 of `a.1` is no mate of `a.2`. `reference` is the record's in the FASTA. */
  noteDropped(record: usize, reference: i32): void {
    const number = numberInName(record)
    const isLast = ((<i32>load<u16>(record, FLAG)) & LAST_MATE) !== 0
    if (number === 0 || number === 1 + i32(isLast)) return
    this.hash.setTo(record + NAME, nameLength(record) - 1, nameSeed(reference))
    this.add(this.hash.low & ~NUMBER_BITS)
  }

  add(stem: u64): void {
    if (this.stems.size < MOST_FRAGMENT_STEMS) this.stems.add(stem)
  }

  /** The low word of each stem comes first. */
  write(output: WordList): void {
    const stems = this.stems.values()
    for (let i = 0; i < stems.length; i++) {
      output.push(<i32>stems[i])
      output.push(<i32>(stems[i] >> 32))
    }
  }

  has(nameLow: u64): bool {
    return this.stems.size === MOST_FRAGMENT_STEMS || this.stems.has(nameLow & ~NUMBER_BITS)
  }
}
