import { appendFileSync, closeSync, openSync, readSync, unlinkSync } from 'node:fs'
import { join } from 'node:path'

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

  takeFiles(): string[] {
    const paths = [...this.parts].map((part) => this.pathOf(part))
    this.parts.clear()
    return paths
  }

  private pathOf(part: number): string {
    return join(this.folder, `mates-${this.level}-${part}`)
  }
}

/** Reads a file through `buffer` and deletes it. `consume` returns how many of the filled bytes it used. */
export function drainFile(path: string, buffer: () => Uint8Array, consume: (filled: number) => number): void {
  const descriptor = openSync(path, 'r')
  try {
    for (let held = 0, got; (got = readSync(descriptor, buffer().subarray(held))) > 0;) {
      const used = consume(held + got)
      buffer().copyWithin(0, used, held + got)
      held += got - used
    }
  } finally {
    closeSync(descriptor)
  }
  unlinkSync(path)
}
