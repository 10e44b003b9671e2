import { OTHER_BASE } from '../../core/bases.js'
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import type { ReferenceList, Sequences } from '../../core/references.js'
import { formatCount, quote } from '../../core/wording.js'
import { BaseCalls } from '../calls/base-calls.js'
import { type MutationRules, MutationVector } from '../calls/mutation-calls.js'
import { MISMATCH } from '../change-list.js'
import type { Counts } from '../../core/counts.js'
import type { CountingScan } from '../count.js'
import { grown } from '../interval-list.js'
import type { BaseFilters } from '../options.js'
import type { MixtureReads, PackedReads, ReadSignals, ReadVectors } from '../read-vectors.js'
import type { Fragment } from '../scan/fragment.js'
import type { Counter } from '../scan/passes.js'
import { planScan } from '../scan/scanner.js'
import { EventTally } from './events.js'
import { PileupTally } from './pileup.js'
import { combined, type Tally } from './tally.js'

/** 600 MB: some 15 million typical fragments for a mixture, and 25 million for Duet. */
const MOST_WORDS = 150_000_000

/** The packed fragments of each strand. Unlike other tallies these grow with the reads, hence the limit. */
class PackedRows {
  private readonly rows = new Map<number, { words: Int32Array; size: number }>()
  private total = 0

  constructor(private readonly file: NamedFile) {}

  /** The fragment's row, with room for `more` words past its `size`. */
  reserve(
    { reference, isMinus }: Pick<Fragment, 'reference' | 'isMinus'>,
    more: number,
  ): { words: Int32Array; size: number } {
    if ((this.total += more) > MOST_WORDS) throw this.tooMany()
    const key = 2 * reference + Number(isMinus)
    let row = this.rows.get(key)
    if (!row) this.rows.set(key, (row = { words: new Int32Array(more), size: 0 }))
    if (row.size + more > row.words.length) row.words = grown(row.words, row.size + more)
    return row
  }

  /** Returns the words in their new place. */
  append({ reference, strand, words }: PackedReads): Int32Array {
    const row = this.reserve({ reference, isMinus: strand === '-' }, words.length)
    row.words.set(words, row.size)
    return row.words.subarray(row.size, (row.size += words.length))
  }

  finish(): PackedReads[] {
    return [...this.rows]
      .sort(([a], [b]) => a - b)
      .map(([key, { words, size }]) => {
        return { reference: key >> 1, strand: key & 1 ? '-' : '+', words: words.subarray(0, size) }
      })
  }

  private tooMany(): InputError {
    return new InputError('LIMIT_EXCEEDED', {
      message:
        `The reads of ${quote(this.file.name)} would take more than ${formatCount((4 * MOST_WORDS) / 1e6)} MB to cluster. ` +
        'Give regions, or take fewer reads of each reference with counting.downsample.',
      details: { file: this.file.name, limit: 4 * MOST_WORDS },
    })
  }
}

/** Each fragment's observed stretches and mutation events. */
class ReadVectorTally implements Tally<ReadVectors> {
  private readonly rows: PackedRows
  private readonly calls: MutationVector

  constructor(rules: MutationRules, sequences: Sequences, file: NamedFile) {
    this.rows = new PackedRows(file)
    this.calls = new MutationVector(rules, sequences, 'observed')
  }

  add(fragment: Fragment): string | void {
    const { calls } = this
    calls.call(fragment)
    const { seen: observed, mutated, mutatedCount } = calls
    if (observed.size === 0) return 'minBaseQuality'
    const row = this.rows.reserve(fragment, 2 + observed.size + mutatedCount)
    const { words, size: header } = row
    let at = header + 2
    for (let i = 0; i < observed.size; i++) words[at++] = observed.bounds[i]!
    for (let i = 0; i < mutatedCount; i++) words[at++] = mutated[i]!
    words[header] = observed.size / 2
    words[header + 1] = mutatedCount
    row.size = at
  }

  save(): ReadVectors {
    return this.rows.finish()
  }

  merge(saved: ReadVectors): void {
    for (const reads of saved) this.rows.append(reads)
  }

  finish(): ReadVectors {
    return this.rows.finish()
  }
}

/** A fragment's signals are its serial, its stop, its number of mismatches and their positions. */
function signalsEnd(words: Int32Array, fragment: number): number {
  return fragment + 3 + words[fragment + 2]!
}

/** Duet numbers its clusters in file order, which mates that wait do not keep. Drops each fragment's leading serial. */
function inFileOrder(words: Int32Array): Int32Array {
  const fragments: number[] = []
  for (let at = 0; at < words.length; at = signalsEnd(words, at)) fragments.push(at)
  fragments.sort((a, b) => (words[a]! >>> 0) - (words[b]! >>> 0))
  const ordered = new Int32Array(words.length - fragments.length)
  let size = 0
  for (const fragment of fragments) {
    for (let at = fragment + 1, end = signalsEnd(words, fragment); at < end; at++)
      ordered[size++] = words[at]!
  }
  return ordered
}

/** Each fragment's stop and mismatches, placed as a pileup places them. Fragments with neither are left out. */
class ReadSignalTally implements Tally<PackedReads[]> {
  private readonly rows: PackedRows
  private readonly calls: BaseCalls

  constructor(filters: BaseFilters, references: ReferenceList, file: NamedFile) {
    this.rows = new PackedRows(file)
    this.calls = new BaseCalls(filters, references)
  }

  add(fragment: Fragment): void {
    this.calls.call(fragment)
    const { kinds, positions, bases, isGood, size } = this.calls.changes
    const row = this.rows.reserve(fragment, 3 + size)
    const { words, size: header } = row
    let at = header + 3
    for (let i = 0; i < size; i++) {
      if (kinds[i] === MISMATCH && bases[i] !== OTHER_BASE && isGood[i]) words[at++] = positions[i]!
    }
    const stop = this.calls.stopOf(fragment)
    const mismatches = at - header - 3
    words[header] = fragment.serial
    words[header + 1] = stop
    words[header + 2] = mismatches
    if (stop >= 0 || mismatches > 0) row.size = at
  }

  save(): PackedReads[] {
    return this.rows.finish()
  }

  merge(saved: PackedReads[], firstSerial: number): void {
    for (const reads of saved) {
      const words = this.rows.append(reads)
      for (let at = 0; at < words.length; at = signalsEnd(words, at)) words[at]! += firstSerial
    }
  }

  finish(): ReadSignals {
    return this.rows.finish().map((row) => ({ ...row, words: inFileOrder(row.words) }))
  }
}

export function readVectorCounter(scan: CountingScan): Counter<MixtureReads> {
  const { filters, sequences, alignments } = scan
  const plan = planScan({ ...scan, qualityFloor: filters.minBaseQuality })
  return {
    plan,
    begin() {
      const vectors = new ReadVectorTally(filters, sequences, alignments)
      const events = new EventTally(filters, sequences)
      return {
        tally: combined([events, vectors]),
        finish(reads) {
          const { tracks, bases, deletions } = events.finish(plan.regions)
          return { data: { vectors: vectors.finish(), alleles: { tracks, bases, deletions } }, reads }
        },
      }
    },
  }
}

/** `withPileup` makes one in the same scan, for the reactivities. */
export function readSignalCounter(
  scan: CountingScan,
  withPileup: boolean,
): Counter<Counts & { signals: ReadSignals }> {
  const { filters, sequences, alignments } = scan
  const plan = planScan(scan)
  return {
    plan,
    begin() {
      const signals = new ReadSignalTally(filters, sequences, alignments)
      const pileup = withPileup ? new PileupTally(filters, sequences) : null
      return {
        tally: combined([signals, pileup]),
        finish: (reads) => ({
          data: { signals: signals.finish(), pileup: pileup?.finish(plan.regions) },
          reads,
        }),
      }
    },
  }
}
