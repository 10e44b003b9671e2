import { appendFileSync, closeSync, openSync, readSync, statSync, unlinkSync } from 'node:fs'
import { join } from 'node:path'
import { crc32 } from 'node:zlib'

/** The kernel deals waiting mates into this many parts, by their names. kernel/waiting-mates.ts has the same number. */
export const MATE_PARTS = 64

/** Whole entries of waiting mates in a file. */
export interface MateStretch {
  path: string
  offset: number
  length: number
  /** The number in the alignment file of the record that these mates number 0. */
  firstSerial: number
  /** For a stretch that another task wrote, which is short enough to be read at once. */
  crc?: number
}

/** The files in which mates wait once memory is full. What a file spills in its turn is one level deeper. */
export class SpilledMates {
  /** How often the mates that are being paired have been spilled. It is 0 for the alignment file itself. */
  level = 0
  private readonly parts = new Set<number>()

  constructor(private readonly folder: string) {}

  /** Whether anything was spilled since the last `takeFiles`. */
  get hasFiles(): boolean {
    return this.parts.size > 0
  }

  append(part: number, bytes: Uint8Array): void {
    this.parts.add(part)
    appendFileSync(this.pathOf(part), bytes)
  }

  /** Each file is deleted when the next is asked for. */
  takeFiles(): Iterable<MateStretch> {
    const paths = [...this.parts].map((part) => this.pathOf(part))
    this.parts.clear()
    return (function* () {
      for (const path of paths) {
        yield { path, offset: 0, length: statSync(path).size, firstSerial: 0 }
        unlinkSync(path)
      }
    })()
  }

  private pathOf(part: number): string {
    return join(this.folder, `mates-${this.level}-${part}`)
  }
}

/** Reads a stretch through `buffer`. `consume` returns how many of the filled bytes it used. */
export function readStretch(
  { path, offset, length, crc }: MateStretch,
  buffer: () => Uint8Array,
  consume: (filled: number) => number,
): void {
  const descriptor = openSync(path, 'r')
  try {
    for (let held = 0, done = 0; done < length;) {
      const room = buffer().subarray(held, held + length - done)
      const got = readSync(descriptor, room, 0, room.length, offset + done)
      if (got === 0 || (crc !== undefined && crc32(room) !== crc))
        throw new Error('A file of waiting mates is damaged.')
      done += got
      const used = consume(held + got)
      buffer().copyWithin(0, used, held + got)
      held += got - used
    }
  } finally {
    closeSync(descriptor)
  }
}
