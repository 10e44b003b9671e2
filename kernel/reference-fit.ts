// How well the reads fit the FASTA. src/analysis/scans/reference-check.ts judges these sums.
import { AlignedRead, BLOCK_LENGTH, BLOCK_POSITION, BLOCK_READ_INDEX, BLOCK_WORDS } from './aligned-read'
import {
  FIT_BASES,
  FIT_FIELDS,
  FIT_FOREIGN_BASES,
  FIT_FOREIGN_READS,
  FIT_MISMATCHES,
  FIT_ONE_KIND,
  FIT_SHIFT,
  FIT_SHIFTED_READS,
  FIT_TRIED_READS,
} from './layout'
import { MISMATCH, OTHER_BASE } from './lists'
import { basesAddress } from './record'
import { baseCode, Reference } from './reference'

/** A read with fewer mismatches than one in this many bases cannot decide the check, and is not looked at closely. */
const BASES_PER_MISMATCH = 8
/** Unrelated sequence differs in 75% of bases, or about 65% without its commonest substitution. No aligner accepts 40%. */
const FOREIGN_SHARE = 0.4
const SHORTEST_FOREIGN_READ = 15
const LARGEST_SHIFT = 12
const MOST_TRIED_READS = 16
const MOST_TRIED_BASES = 100

const substitutions = new StaticArray<i32>(16)

export class ReferenceFit {
  /** `FIT_FIELDS` numbers for each reference of the FASTA. */
  readonly sums: StaticArray<f64>

  constructor(private readonly fasta: Reference) {
    this.sums = new StaticArray<f64>(FIT_FIELDS * fasta.lengths.length)
  }

  /** Takes a read that has just been decoded. */
  @inline
  add(read: AlignedRead): void {
    const at = FIT_FIELDS * (read.track >> 1)
    const bases = read.comparedBases
    this.sums[at + FIT_BASES] += bases
    this.sums[at + FIT_MISMATCHES] += read.mismatches
    if (read.mismatches * BASES_PER_MISMATCH > bases) this.addDivergent(read, at)
  }

  private addDivergent(read: AlignedRead, at: i32): void {
    const sums = this.sums
    const oneKind = this.commonestSubstitutions(read)
    const bases = read.comparedBases
    sums[at + FIT_ONE_KIND] += oneKind
    if (bases < SHORTEST_FOREIGN_READ || <f64>(read.mismatches - oneKind) < FOREIGN_SHARE * bases) return
    sums[at + FIT_FOREIGN_READS] += 1
    sums[at + FIT_FOREIGN_BASES] += bases
    if (sums[at + FIT_TRIED_READS] >= MOST_TRIED_READS) return
    sums[at + FIT_TRIED_READS] += 1
    const shift = this.fittingShift(read)
    if (shift === 0) return
    if (sums[at + FIT_SHIFT] === 0) sums[at + FIT_SHIFT] = shift
    if (sums[at + FIT_SHIFT] === <f64>shift) sums[at + FIT_SHIFTED_READS] += 1
  }

  /** How many mismatches are of the read's commonest kind. Bisulfite and labelling make only one kind in a read. */
  private commonestSubstitutions(read: AlignedRead): i32 {
    substitutions.fill(0)
    let most = 0
    for (let i = 0; i < read.changes.size; i++) {
      const change = read.changes.at(i)
      if (change.kind !== MISMATCH || change.base === OTHER_BASE) continue
      const kind = 4 * this.fasta.baseAt(read.track >> 1, change.position) + change.base
      substitutions[kind] += 1
      most = max(most, substitutions[kind])
    }
    return most
  }

  /** How much further on in the FASTA the read's bases are found, or 0 if they are not found nearby. */
  private fittingShift(read: AlignedRead): i32 {
    for (let distance = 1; distance <= LARGEST_SHIFT; distance++) {
      if (this.fitsAt(read, distance)) return distance
      if (this.fitsAt(read, -distance)) return -distance
    }
    return 0
  }

  /** Whether three quarters of the read's first bases match, where chance would give one quarter. */
  private fitsAt(read: AlignedRead, shift: i32): bool {
    const reference = read.track >> 1
    const packed = basesAddress(read.record)
    const blocks = read.blocks.words
    let tried = 0
    let matches = 0
    for (let block = 0; block < read.blocks.size && tried < MOST_TRIED_BASES; block += BLOCK_WORDS) {
      for (let i = 0; i < blocks[block + BLOCK_LENGTH] && tried < MOST_TRIED_BASES; i++, tried++) {
        const position = blocks[block + BLOCK_POSITION] + i + shift
        if (position < 0 || position >= this.fasta.lengths[reference]) continue
        const index = blocks[block + BLOCK_READ_INDEX] + i
        const nibble = ((<i32>load<u8>(packed + (index >> 1))) >> (index & 1 ? 0 : 4)) & 15
        matches += i32(baseCode(nibble) === this.fasta.baseAt(reference, position))
      }
    }
    return 4 * matches >= 3 * tried
  }
}
