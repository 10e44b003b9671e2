// Decides which records stay. Copies are dealt to scratch files by name, to join mates, and then by place.
import { join } from 'node:path'
import type { NamedFile } from '../../core/files.js'
import { LIMITS, pastLimit } from '../../formats/limits.js'
import { COPY, COPY_WORDS, isPair, MARK, placeAndUmiHash, placeHash, SHAPE } from './copy.js'
import { UmiCensus, type UmiFindings } from './umi-census.js'
import { type JoinedRecords, joinNames } from './join-names.js'
import { Molecules } from './molecules.js'
import { BitSet, copyWords, PARTS, powerOfTwoAbove, Spool } from './rows.js'

const LONE_FILTER_BITS = 2 ** 27

export interface SorterSettings {
  file: NamedFile
  /** How many its header lists. */
  references: number
  scratchDir: string
  /** Whether secondary or supplementary records count, so that every record must meet the others of its name. */
  hasFollowers: boolean
  /** How many copies of each scratch file wait in memory. */
  bufferedRows?: number
}

export interface ChosenRecords {
  /** By the records' numbers in the file. */
  kept: BitSet
  /** How many primary records have no UMI that can be used. */
  withoutUmi: number
  findings: UmiFindings
}

export class CopySorter implements JoinedRecords {
  private readonly byName: Spool
  private readonly byPlace: Spool
  /** The reads of pairs, where a read without its mate may have the same place and UMI. */
  private readonly readsOfPairs: Spool
  /** The record numbers of a further alignment and of its primary. */
  private readonly followers: Spool
  private readonly loneReads = new BitSet(LONE_FILTER_BITS)
  private readonly row = new Int32Array(COPY_WORDS)
  private hasLoneReads = false
  private hasPairs = false
  private withoutUmi = 0

  constructor(private readonly settings: SorterSettings) {
    const spool = (name: string, width: number): Spool =>
      new Spool(join(settings.scratchDir, `umi-${name}`), width, settings.bufferedRows)
    this.byName = spool('names', COPY_WORDS)
    this.byPlace = spool('places', COPY_WORDS)
    this.readsOfPairs = spool('reads', COPY_WORDS)
    this.followers = spool('followers', 2)
  }

  addRecord(copy: Int32Array): void {
    if (this.settings.hasFollowers || copy[COPY.marks]! & MARK.seeksMate)
      this.byName.add(copy[COPY.name]!, copy, 0)
    else this.addCopy(copy, 0)
  }

  addCopy(rows: Int32Array, at: number): void {
    const isWhole = isPair(rows, at)
    if (rows[at + COPY.marks]! & MARK.lacksUmi) {
      this.withoutUmi += isWhole ? 2 : 1
      return
    }
    this.byPlace.add(placeHash(rows, at), rows, at)
    if (isWhole) this.hasPairs = true
    else {
      this.hasLoneReads = true
      this.loneReads.add(placeAndUmiHash(rows, at))
    }
  }

  addFollower(follower: number, primary: number): void {
    this.row[0] = follower
    this.row[1] = primary
    this.followers.add(0, this.row, 0)
  }

  /** Call it after the last record. `pause` is awaited between parts, with the share of the work that is done. */
  async choose(records: number, pause: (fraction: number) => Promise<void>): Promise<ChosenRecords> {
    const { byName, byPlace } = this
    for (let part = 0; part < PARTS; part++) {
      if (byName.sizeOf(part) === 0) continue
      if (byName.sizeOf(part) > LIMITS.umisAtOnce) {
        const remedy = 'Give each read or pair a name of its own.'
        throw pastLimit(
          this.settings.file,
          'has too many records of one name',
          LIMITS.umisAtOnce,
          'records',
          remedy,
        )
      }
      joinNames(byName, part, this)
      byName.discard(part)
      await pause(part / PARTS / 2)
    }
    if (this.hasPairs && this.hasLoneReads) {
      for (let part = 0; part < PARTS; part++) byPlace.forEach(part, (rows, at) => this.splitPair(rows, at))
    }
    const kept = new BitSet(powerOfTwoAbove(records))
    const census = new UmiCensus(this.settings.references)
    for (let part = 0; part < PARTS; part++) {
      if (byPlace.sizeOf(part) === 0) continue
      this.moleculesOf(part).choose(census, (record) => kept.add(record))
      await pause((1 + part / PARTS) / 2)
    }
    this.followers.forEach(0, (rows, at) => {
      const primary = rows[at + 1]!
      if (primary < 0 || kept.has(primary)) kept.add(rows[at]!)
    })
    return { kept, withoutUmi: this.withoutUmi, findings: census.findings() }
  }

  /** A copy that lost its mate lies at another place than the whole copies of its molecule, and must not count again. */
  private splitPair(rows: Int32Array, at: number): void {
    if (!isPair(rows, at) || rows[at + COPY.passing] === 0) return
    this.addReadOfPair(rows, at, SHAPE.first | SHAPE.firstReverse, COPY.lastEnd)
    this.addReadOfPair(rows, at, SHAPE.last | SHAPE.lastReverse, COPY.firstEnd)
  }

  private addReadOfPair(rows: Int32Array, at: number, shape: number, otherEnd: number): void {
    const { row } = this
    copyWords(rows, at, row, 0, COPY_WORDS)
    row[COPY.shape]! &= shape
    row[otherEnd] = 0
    if (this.loneReads.has(placeAndUmiHash(row, 0))) this.readsOfPairs.add(placeHash(row, 0), row, 0)
  }

  private moleculesOf(part: number): Molecules {
    const { byPlace, readsOfPairs } = this
    const molecules = new Molecules(Math.min(byPlace.sizeOf(part), LIMITS.umisAtOnce + 1))
    byPlace.forEach(part, (rows, at) => {
      molecules.add(rows, at)
      if (molecules.umis <= LIMITS.umisAtOnce) return
      const remedy = 'Leave counting.umi out, or send a part of the reads.'
      throw pastLimit(this.settings.file, 'has too many UMIs at one place', LIMITS.umisAtOnce, 'UMIs', remedy)
    })
    readsOfPairs.forEach(part, (rows, at) => molecules.addReadOfPair(rows, at))
    byPlace.discard(part)
    readsOfPairs.discard(part)
    return molecules
  }
}
