import { OTHER_BASE } from '../../core/bases.js'
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { type ReferenceList, toIntervals, type Sequences } from '../../core/references.js'
import { formatCount, quote } from '../../core/wording.js'
import { BaseCalls } from '../calls/base-calls.js'
import { type MutationRules, MutationVector } from '../calls/mutation-calls.js'
import { MISMATCH } from '../change-list.js'
import type { Counts, ReadLedger } from '../../core/counts.js'
import { grown } from '../interval-list.js'
import type { BaseFilters, CountingOptions } from '../options.js'
import type { MixtureReads, PackedReads, ReadSignals, ReadVectors } from '../read-vectors.js'
import { type Fragment, type FragmentVisitor } from '../scan/fragment.js'
import { type Scan, scanAlignments } from '../scan/scanner.js'
import { EventTally } from './events.js'
import { PileupTally } from './pileup.js'

/** 600 MB: some 15 million typical fragments for a mixture, and 25 million for Duet. */
const MOST_WORDS = 150_000_000

/** The packed fragments of each strand. Unlike other tallies these grow with the reads, hence the limit. */
class PackedRows {
  private readonly rows = new Map<number, { words: Int32Array; size: number }>()
  private total = 0

  constructor(private readonly file: NamedFile) {}

  /** The fragment's row, with room for `more` words past its `size`. */
  reserve({ reference, isMinus }: Fragment, more: number): { words: Int32Array; size: number } {
    if ((this.total += more) > MOST_WORDS) throw this.tooMany()
    const key = 2 * reference + Number(isMinus)
    let row = this.rows.get(key)
    if (!row) this.rows.set(key, (row = { words: new Int32Array(more), size: 0 }))
    if (row.size + more > row.words.length) row.words = grown(row.words, row.size + more)
    return row
  }

  finish(): PackedReads[] {
    return [...this.rows].map(([key, { words, size }]) => {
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
class ReadVectorTally implements FragmentVisitor {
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

  finish(): ReadVectors {
    return this.rows.finish()
  }
}

/** Duet numbers its clusters in file order, which mates that wait do not keep. Drops each fragment's leading serial. */
function inFileOrder(words: Int32Array): Int32Array {
  const endOf = (fragment: number): number => fragment + 3 + words[fragment + 2]!
  const fragments: number[] = []
  for (let at = 0; at < words.length; at = endOf(at)) fragments.push(at)
  fragments.sort((a, b) => (words[a]! >>> 0) - (words[b]! >>> 0))
  const ordered = new Int32Array(words.length - fragments.length)
  let size = 0
  for (const fragment of fragments) {
    for (let at = fragment + 1, end = endOf(fragment); at < end; at++) ordered[size++] = words[at]!
  }
  return ordered
}

/** Each fragment's stop and mismatches, placed as a pileup places them. Fragments with neither are left out. */
class ReadSignalTally implements FragmentVisitor {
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

  finish(): ReadSignals {
    return this.rows.finish().map((row) => ({ ...row, words: inFileOrder(row.words) }))
  }
}

type CountingScan = Scan & { filters: CountingOptions }

export async function countReadVectors(
  scan: CountingScan,
): Promise<{ data: MixtureReads; reads: ReadLedger }> {
  const { filters, sequences, alignments } = scan
  const vectors = new ReadVectorTally(filters, sequences, alignments)
  const events = new EventTally(filters, sequences)
  const reads = await scanAlignments(
    { ...scan, qualityFloor: filters.minBaseQuality },
    {
      add(fragment) {
        events.add(fragment)
        return vectors.add(fragment)
      },
    },
  )
  const { tracks, bases, deletions } = events.finish(toIntervals(filters.regions, sequences, 'regions'))
  return { data: { vectors: vectors.finish(), alleles: { tracks, bases, deletions } }, reads }
}

/** `withPileup` makes one in the same scan, for the reactivities. */
export async function countReadSignals(
  scan: CountingScan,
  withPileup: boolean,
): Promise<{ data: Counts & { signals: ReadSignals }; reads: ReadLedger }> {
  const { filters, sequences, alignments } = scan
  const signals = new ReadSignalTally(filters, sequences, alignments)
  const pileup = withPileup ? new PileupTally(filters, sequences) : undefined
  const reads = await scanAlignments(scan, {
    add(fragment) {
      signals.add(fragment)
      pileup?.add(fragment)
    },
  })
  const regions = toIntervals(filters.regions, sequences, 'regions')
  return { data: { signals: signals.finish(), pileup: pileup?.finish(regions) }, reads }
}
