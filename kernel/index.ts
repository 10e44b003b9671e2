// What src/counting/scan/kernel.ts calls. This folder is AssemblyScript: the same code as plain JavaScript took
// three times as long, most of it in bounds checks and for want of SIMD.
import { Assembler } from './assembler'
import { BaseCalls } from './base-calls'
import { QualityRule } from './base-quality'
import { EventRules } from './event-caller'
import { EventLists } from './event-lists'
import { EventSums } from './event-sums'
import { DELETION, INSERTION, MISMATCH, WordList } from './lists'
import { MutationCalls } from './mutation-calls'
import { Library, Reason, RecordFilter } from './record-filter'
import { Reference, STRIDE } from './reference'
import { writeDifferences } from './read-differences'
import { Round } from './round'
import { Spans } from './spans'
import { Trimmer } from './trimming'

let fasta = new Reference(new StaticArray<i32>(0))
const output = new WordList()
const round = new Round(output)
const eventLists = new EventLists()

/** Memory for the host to fill. It is never freed. */
export function allocate(words: i32): StaticArray<i32> {
  const block = new StaticArray<i32>(words)
  heap.alloc(STRIDE)
  return block
}

export function setReferenceLengths(lengths: StaticArray<i32>): void {
  fasta = new Reference(lengths)
}

/** Each call below that returns a number of words has left them here. */
export function outputAddress(): StaticArray<i32> {
  return output.words
}

export function newRecordFilter(
  header: StaticArray<i32>,
  refusedFlags: i32,
  minMapq: i32,
  minLength: i32,
  maxLength: i32,
): RecordFilter {
  const filter = new RecordFilter(header)
  filter.refusedFlags = refusedFlags
  filter.minMapq = minMapq
  filter.minLength = minLength
  filter.maxLength = maxLength
  return filter
}

export { setFirstReference } from './hash'

export function setStrandRules(
  filter: RecordFilter,
  library: Library,
  refusedOrientation: i32,
  refusedStrand: i32,
): void {
  filter.library = library
  filter.refusedOrientation = refusedOrientation
  filter.refusedStrand = refusedStrand
}

/** The regions of a reference must be added in rising order. */
export function addRegion(filter: RecordFilter, reference: i32, start: i32, end: i32): void {
  if (!filter.regions.has(reference)) filter.regions.set(reference, new Spans())
  filter.regions.get(reference).push(start, end)
}

/** A `mateBytes` of 0 keeps mates separate. */
export function newAssembler(
  filter: RecordFilter,
  maxEdits: i32,
  isRanked: bool,
  mateBytes: usize,
  qualityFloor: i32,
): Assembler {
  round.maxEdits = maxEdits
  return new Assembler(filter, fasta, round, isRanked, mateBytes, qualityFloor)
}

// The next four each make one round of fragments. `Assembler` describes them.

export function takeRecords(assembler: Assembler, start: usize, end: usize): usize {
  return assembler.takeRecords(start, end)
}

export function takeSpans(assembler: Assembler, start: usize, end: usize): usize {
  return assembler.takeSpans(start, end)
}

export function takeSpilled(
  assembler: Assembler,
  start: usize,
  end: usize,
  level: i32,
  firstSerial: u32,
): usize {
  return assembler.takeSpilled(start, end, level, firstSerial)
}

export function releaseWaiting(assembler: Assembler): bool {
  return assembler.releaseWaiting()
}

export function spillWaiting(assembler: Assembler): void {
  assembler.waiting().spillAll()
}

export function fragmentWords(): i32 {
  return output.size
}

export function recordsSeen(assembler: Assembler): f64 {
  return <f64>assembler.seen
}

/** How many reads 1, or reads 2, found no mate. */
export function unmatchedMates(assembler: Assembler, isLast: bool): f64 {
  return <f64>assembler.unmatched[i32(isLast)]
}

/** At most how many of them the filters can have left without one. */
export function partedMates(assembler: Assembler, isLast: bool): f64 {
  return <f64>assembler.parted[i32(isLast)]
}

/** Writes two words for each of `FragmentStems`. */
export function writeFragmentStems(assembler: Assembler): i32 {
  output.size = 0
  assembler.fragmentStems.write(output)
  return output.size
}

export function addFragmentStem(assembler: Assembler, low: u32, high: u32): void {
  assembler.fragmentStems.add(((<u64>high) << 32) | low)
}

export function mateSeekers(assembler: Assembler): f64 {
  return <f64>assembler.mateSeekers
}

export function keptDuplicates(assembler: Assembler): f64 {
  return <f64>assembler.duplicates
}

export function referenceFits(assembler: Assembler): StaticArray<f64> {
  return assembler.fit.sums
}

export function recordsDropped(reason: Reason): f64 {
  return <f64>round.dropped[reason]
}

export function newTrimmer(randomBases: i32): Trimmer {
  return new Trimmer(randomBases)
}

export function addPrimerSite(trimmer: Trimmer, reference: i32, isRight: bool, start: i32, end: i32): void {
  trimmer.addSite(reference, isRight, start, end)
}

export function newEventRules(collapse: i32, ignoredBases: i32): EventRules {
  const rules = new EventRules()
  rules.collapse = collapse
  rules.ignoredBases = ignoredBases
  return rules
}

/** A length of 0 switches a kind off. */
export function setLongestEvents(rules: EventRules, mismatch: i32, insertion: i32, deletion: i32): void {
  rules.longest[MISMATCH] = mismatch
  rules.longest[INSERTION] = insertion
  rules.longest[DELETION] = deletion
}

export function setFiltered(rules: EventRules, matches: bool, insertions: bool, deletions: bool): void {
  rules.filterMatches = matches
  rules.filterInsertions = insertions
  rules.filterDeletions = deletions
}

export function newMutationCalls(
  minQuality: i32,
  window: i32,
  trimmer: Trimmer,
  rules: EventRules,
): MutationCalls {
  return new MutationCalls(new QualityRule(minQuality, window, false), trimmer, rules, fasta)
}

export function newBaseCalls(minQuality: i32, trimmer: Trimmer): BaseCalls {
  return new BaseCalls(new QualityRule(minQuality, 0, true), trimmer)
}

export function newEventSums(planes: i32): EventSums {
  return new EventSums(fasta.lengths, planes)
}

export function eventSumCells(sums: EventSums): StaticArray<i32> {
  return sums.cells
}

export function sumEvents(calls: MutationCalls, sums: EventSums): void {
  for (let i = 0; i < round.count; i++) calls.sumEvents(round.fragments[i], sums)
}

export function writeEvents(calls: MutationCalls): i32 {
  eventLists.clear()
  for (let i = 0; i < round.count; i++) calls.addEvents(round.fragments[i], i, eventLists)
  eventLists.writeTo(output)
  return output.size
}

// The output of each view below starts with the index at which each fragment's part begins.

export function writeVectors(calls: MutationCalls, seenPositions: i32): i32 {
  output.size = 0
  output.extend(round.count)
  for (let i = 0; i < round.count; i++) {
    output.words[i] = output.size
    calls.writeVector(round.fragments[i], seenPositions, output)
  }
  return output.size
}

export function writeBases(calls: BaseCalls): i32 {
  output.size = 0
  output.extend(round.count)
  for (let i = 0; i < round.count; i++) {
    output.words[i] = output.size
    calls.write(round.fragments[i], output)
  }
  return output.size
}

/** Only for a scan that keeps mates separate. */
export function writeReads(): i32 {
  output.size = 0
  output.extend(round.count)
  for (let i = 0; i < round.count; i++) {
    output.words[i] = output.size
    writeDifferences(round.fragments[i].first, output)
  }
  return output.size
}
