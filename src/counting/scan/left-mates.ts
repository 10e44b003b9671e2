// The reads whose mates a shard did not hold. They are kept in one file, in the parts that their names fall into, so
// that each part of all shards can be paired by itself.
import { closeSync, openSync, writeFileSync } from 'node:fs'
import { crc32 } from 'node:zlib'
import { MATE_PARTS, type MateStretch } from './spilled-mates.js'

/** For each stretch of such a file in turn, its part, its length and its CRC-32. */
export type MateIndex = Uint32Array

const PART = 0
const LENGTH = 1
const CRC = 2
const INDEX_WORDS = 3

export class LeftMatesWriter {
  private readonly descriptor: number
  private readonly stretches: number[] = []

  constructor(path: string) {
    this.descriptor = openSync(path, 'w')
  }

  get index(): MateIndex {
    return Uint32Array.from(this.stretches)
  }

  append(part: number, bytes: Uint8Array): void {
    writeFileSync(this.descriptor, bytes)
    this.stretches.push(part, bytes.length, crc32(bytes))
  }

  close(): void {
    closeSync(this.descriptor)
  }
}

export function leftBytes(index: MateIndex): number {
  let bytes = 0
  for (let at = 0; at < index.length; at += INDEX_WORDS) bytes += index[at + LENGTH]!
  return bytes
}

export interface LeftMates {
  path: string
  index: MateIndex
  /** How many records the file has before the shard. */
  firstSerial: number
}

/** For every `count`th part from `first` on, its stretches in the order of the file. */
export function stretchesByPart(shards: readonly LeftMates[], first: number, count: number): MateStretch[][] {
  const parts = Array.from({ length: MATE_PARTS }, (): MateStretch[] => [])
  for (const { path, index, firstSerial } of shards) {
    for (let at = 0, offset = 0; at < index.length; at += INDEX_WORDS) {
      const part = index[at + PART]!
      const length = index[at + LENGTH]!
      if (part % count === first)
        parts[part]!.push({ path, offset, length, firstSerial, crc: index[at + CRC]! })
      offset += length
    }
  }
  return parts.filter((stretches) => stretches.length > 0)
}
