// What the sequencer writes for a simulated record: the UMI, the read in its own direction, and then the adapter.
import { BASE_LETTERS } from '../../core/bases.js'
import { Random } from '../../stats/random.js'
import { otherLetter } from './molecules.js'
import type { RawReadOptions, SequencingOptions } from './options.js'
import { drawQualities, ERROR_CHANCES } from './qualities.js'
import type { SimulatedSample } from './sample.js'
import { reverseComplement } from './structures.js'

/** What each mate reads after its fragment, up to the index. */
const ADAPTERS = {
  truseq: ['AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC', 'AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGT'],
  nextera: ['CTGTCTCTTATACACATCTCCGAGCCCACGAGAC', 'CTGTCTCTTATACACATCTGACGCTGCCGACGA'],
}

/** A two-colour sequencer calls G where there is no signal. */
const DARK_LETTER = 'G'
const REVERSE_FLAG = 0x10
const READS_PER_PROGRESS_REPORT = 4096

export interface RawRead {
  name: string
  /** ASCII letters and Phred values, in the order of the cycles. */
  sequence: Uint8Array
  qualities: Uint8Array
}

type Bases = Omit<RawRead, 'name'>

function drawUmi(random: Random, length: number): Uint8Array {
  return Uint8Array.from({ length }, () => BASE_LETTERS.charCodeAt(random.below(4)))
}

/** Reads bases that are not the fragment's, with errors like any others. */
function readOligo(random: Random, letters: Uint8Array, options: SequencingOptions): Bases {
  const qualities = new Uint8Array(letters.length)
  drawQualities(random, qualities, { ...options, poorEnds: 0 })
  const sequence = letters.map((letter, i) =>
    random.chance(ERROR_CHANCES[qualities[i]!]!) ? otherLetter(random, letter) : letter,
  )
  return { sequence, qualities }
}

/** The reads of one file: single reads, or the first or second of each pair. They are those of the sample's BAM file. */
export function* rawReads(
  sample: SimulatedSample,
  mate: 0 | 1,
  options: SequencingOptions & RawReadOptions,
  onProgress: (fraction: number) => void,
): Generator<RawRead> {
  const { reads, paired, readLength, adapter, umiLength } = options
  const random = new Random(0)
  const adapterLetters =
    adapter === 'none' ? null : Buffer.from(ADAPTERS[adapter][mate]!.padEnd(readLength, DARK_LETTER))
  for (let fragment = 0; fragment < reads; fragment++) {
    if (fragment % READS_PER_PROGRESS_REPORT === 0) onProgress(fragment / reads)
    const index = paired ? 2 * fragment + mate : fragment
    const { name, flag, sequence, qualities } = sample.record(index)
    const { original, coversFragment } = sample.describe(index)
    const parts: Bases[] = [
      flag & REVERSE_FLAG
        ? { sequence: reverseComplement(sequence), qualities: qualities.toReversed() }
        : { sequence, qualities },
    ]
    random.restart(sample.seed + 3, original)
    const umi = drawUmi(random, umiLength)
    random.restart(sample.seed + 4, index)
    if (mate === 0) parts.unshift(readOligo(random, umi, options))
    if (adapterLetters && coversFragment) {
      const beyond = mate === 0 ? adapterLetters : Buffer.concat([reverseComplement(umi), adapterLetters])
      parts.push(
        readOligo(random, Uint8Array.from(beyond.subarray(0, readLength - sequence.length)), options),
      )
    }
    yield {
      name,
      sequence: Buffer.concat(parts.map((part) => part.sequence)),
      qualities: Buffer.concat(parts.map((part) => part.qualities)),
    }
  }
}
