// Samples of reads with chosen fragment ends and mismatches, made without a file.
import type { Chemistry } from '../../../../src/core/diagnosis.js'
import type { ReadSample } from '../../../../src/core/read-sample.js'
import { Random } from '../../../../src/stats/random.js'

/** 0-based, and `end` is excluded. */
export interface MadeFragment {
  reference?: number
  start: number
  end: number
  /** The RNA's strand. Read 1 is oriented like the RNA. */
  isMinus?: boolean
  /** Given for a sample of a sorted file. */
  window?: number
}

export interface Library {
  letters: string[]
  fragments: MadeFragment[]
  /** The chance of a mismatch of good quality. */
  mismatch: (fragment: MadeFragment, position: number) => number
  readLength?: number
  isPaired?: boolean
  /** The last so many cycles of each read are miscalled at 10%, with a poor quality. */
  poorCycles?: number
  /** As a local aligner does, a mismatch this near to a read's end is clipped, with all beyond it. */
  clipsWithin?: number
}

export const times = <Item>(count: number, make: (index: number) => Item): Item[] =>
  Array.from({ length: count }, (_, index) => make(index))

export const randomLetters = (random: Random, length: number): string =>
  times(length, () => 'ACGT'[random.below(4)]).join('')

export function chemistryOf(
  signal: Chemistry['signal']['value'],
  library: Chemistry['library']['value'] = 'forward',
): Chemistry {
  const found = <Value>(value: Value) => ({ value, evidence: '' })
  return { probe: found(null), signal: found(signal), library: found(library) }
}

export function sampleOf(library: Library, seed = 1): ReadSample {
  const {
    letters,
    fragments,
    mismatch,
    readLength = 150,
    isPaired,
    poorCycles = 0,
    clipsWithin = 0,
  } = library
  const random = new Random(seed)
  const rows: Record<string, number>[] = []
  const positions: number[] = []
  const qualities: number[] = []
  const firstChange = [0]
  for (const fragment of fragments) {
    const { reference = 0, isMinus = false } = fragment
    const length = Math.min(readLength, fragment.end - fragment.start)
    for (const isReverse of isPaired ? [isMinus, !isMinus] : [isMinus]) {
      const first = isReverse ? fragment.end - length : fragment.start
      let start = first
      let end = first + length
      const changes: number[][] = []
      for (let position = start; position < end; position++) {
        const cyclesLeft = isReverse ? position - start : end - 1 - position
        if (random.chance(mismatch(fragment, position))) changes.push([position, 37])
        else if (cyclesLeft < poorCycles && random.chance(0.1)) changes.push([position, 11])
      }
      for (const [position] of changes) {
        if (position! < first + clipsWithin) start = position! + 1
        if (position! >= first + length - clipsWithin) end = Math.min(end, position!)
      }
      for (const [position, quality] of changes) {
        if (position! < start || position! >= end) continue
        positions.push(position!)
        qualities.push(quality!)
      }
      firstChange.push(positions.length)
      rows.push({
        window: fragment.window ?? rows.length,
        reference,
        flag: (isReverse ? 0x10 : 0) | (!isPaired ? 0 : isReverse === isMinus ? 0x41 : 0x81),
        start,
        end,
        fragmentStart: isPaired ? fragment.start : start,
        fragmentEnd: isPaired ? fragment.end : end,
        clippedLeft: start - first,
        clippedRight: first + length - end,
        length,
      })
    }
  }
  const column = (name: string): number[] => rows.map((row) => row[name]!)
  const covered = new Set(column('reference'))
  return {
    references: {
      names: letters.map((_, index) => `r${index}`),
      lengths: letters.map(({ length }) => length),
    },
    isWhole: fragments[0]?.window === undefined,
    records: {
      window: new Uint32Array(column('window')),
      reference: new Int32Array(column('reference')),
      flag: new Uint16Array(column('flag')),
      start: new Int32Array(column('start')),
      end: new Int32Array(column('end')),
      fragmentStart: new Int32Array(column('fragmentStart')),
      fragmentEnd: new Int32Array(column('fragmentEnd')),
      clippedLeft: new Uint32Array(column('clippedLeft')),
      clippedRight: new Uint32Array(column('clippedRight')),
      length: new Uint32Array(column('length')),
      firstChange: new Uint32Array(firstChange),
      firstIntron: new Uint32Array(rows.length + 1),
    },
    changes: {
      position: new Int32Array(positions),
      kind: new Uint8Array(positions.length),
      length: new Uint32Array(positions.length).fill(1),
      base: new Uint8Array(positions.length),
      quality: new Uint8Array(qualities),
    },
    introns: { start: new Int32Array(0), end: new Int32Array(0) },
    stretches: letters.flatMap((text, reference) =>
      covered.has(reference) ? { reference, start: 0, letters: Buffer.from(text) } : [],
    ),
  }
}
