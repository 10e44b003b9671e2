import { BASE_CODES, OTHER_BASE } from '../../core/bases.js'
import { InputError } from '../../core/errors.js'
import type { Sequences } from '../../core/references.js'
import { instantiate } from '../../core/wasm.js'
import { formatCount } from '../../core/wording.js'

/** A base takes a byte, and the kernel can address 4 GiB. */
const MOST_LOADED_BASES = 3_200_000_000
const ASCII_NIBBLES = BASE_CODES.map((code) => (code === OTHER_BASE ? 15 : 1 << code))

export const LARGEST_WORD = 2 ** 31 - 1

/** An object of the kernel, or a block of its memory. */
export type Address = number

/** kernel/index.ts describes these. */
export interface KernelFunctions {
  memory: { buffer: ArrayBuffer }
  allocate(words: number): Address
  setReferenceLengths(lengths: Address): void
  outputAddress(): Address
  newRecordFilter(
    header: Address,
    refusedFlags: number,
    minMapq: number,
    minLength: number,
    maxLength: number,
  ): Address
  setFirstReference(reference: number): void
  setStrandRules(filter: Address, library: number, refusedOrientation: number, refusedStrand: number): void
  addRegion(filter: Address, reference: number, start: number, end: number): void
  newAssembler(
    filter: Address,
    maxEdits: number,
    isRanked: boolean,
    mateBytes: number,
    qualityFloor: number,
  ): Address
  takeRecords(assembler: Address, start: Address, end: Address): Address
  takeSpans(assembler: Address, start: Address, end: Address): Address
  takeSpilled(assembler: Address, start: Address, end: Address, level: number, firstSerial: number): Address
  releaseWaiting(assembler: Address): number
  spillWaiting(assembler: Address): void
  fragmentWords(): number
  recordsSeen(assembler: Address): number
  unmatchedMates(assembler: Address, isLast: boolean): number
  partedMates(assembler: Address, isLast: boolean): number
  writeFragmentStems(assembler: Address): number
  addFragmentStem(assembler: Address, low: number, high: number): void
  mateSeekers(assembler: Address): number
  keptDuplicates(assembler: Address): number
  referenceFits(assembler: Address): Address
  recordsDropped(reason: number): number
  newTrimmer(randomBases: number): Address
  addPrimerSite(trimmer: Address, reference: number, isRight: boolean, start: number, end: number): void
  newEventRules(collapse: number, ignoredBases: number): Address
  setLongestEvents(rules: Address, mismatch: number, insertion: number, deletion: number): void
  setFiltered(rules: Address, matches: boolean, insertions: boolean, deletions: boolean): void
  newMutationCalls(minQuality: number, window: number, trimmer: Address, rules: Address): Address
  newBaseCalls(minQuality: number, trimmer: Address): Address
  newEventSums(planes: number): Address
  eventSumCells(sums: Address): Address
  sumEvents(calls: Address, sums: Address): void
  writeEvents(calls: Address): number
  writeVectors(calls: Address, seenPositions: number): number
  writeBases(calls: Address): number
  writeReads(): number
}

/** kernel/host.ts describes these. */
export interface KernelHost {
  spill(part: number, address: Address, bytes: number): void
  refuse(fault: number, record: Address, detail: number): never
}

/** One instance of the WebAssembly that filters, decodes and pairs records, and calls their bases and events. */
export class Kernel {
  readonly call: KernelFunctions
  /** Counts the rounds of fragments, so that a view knows when its output is stale. */
  round = 0
  private memory = new Int32Array(0)
  private loadedBases = 0

  /**
   * Without `sequences` the kernel reads no bases. If `qualityFloor` is not null, a tally may compare qualities with
   * that value only.
   */
  constructor(
    readonly sequences: Sequences | null,
    readonly qualityFloor: number | null,
    host: KernelHost,
  ) {
    this.call = instantiate('kernel', { ...host, loadBases: this.loadBases.bind(this) }) as KernelFunctions
    if (!sequences) return
    const lengths = this.allocate(4 * sequences.lengths.length)
    this.words().set(sequences.lengths, lengths / 4)
    this.call.setReferenceLengths(lengths)
  }

  allocate(bytes: number): Address {
    return this.call.allocate(Math.ceil(bytes / 4)) >>> 0
  }

  /** Returns all of the kernel's memory. Any call may grow the memory, which empties earlier views of it. */
  words(): Int32Array {
    return this.memory.length > 0 ? this.memory : (this.memory = new Int32Array(this.call.memory.buffer))
  }

  bytes(address: Address, length: number): Uint8Array {
    return new Uint8Array(this.words().buffer, address, length)
  }

  /** Copies the `size` words that a call left, into `target` or, if that is too small, a new array. */
  takeOutput(size: number, target: Int32Array): Int32Array {
    const first = this.call.outputAddress() >>> 2
    if (size > target.length) target = new Int32Array(2 * size)
    target.set(this.words().subarray(first, first + size))
    return target
  }

  private loadBases(reference: number, start: number, count: number, address: Address): void {
    if ((this.loadedBases += count) > MOST_LOADED_BASES) {
      throw new InputError('LIMIT_EXCEEDED', {
        message:
          `The reads of one file are spread over more than ${formatCount(MOST_LOADED_BASES)} bases, which is the limit. ` +
          'Split the work into several jobs with counting.regions.',
        details: { limit: MOST_LOADED_BASES },
      })
    }
    const letters = this.sequences!.read(reference, start, start + count)
    const nibbles = this.bytes(address >>> 0, count)
    for (let i = 0; i < count; i++) nibbles[i] = ASCII_NIBBLES[letters[i]!]!
  }
}
