import type { Comparison, PerGroup, SignalCounts, TestColumns } from '../../core/comparison.js'
import { forEachOverlap, type Tracks } from '../../core/tracks.js'
import { chiSquareTest, type Proportion } from '../../stats/chi-square.js'
import { mean, standardDeviation } from '../../stats/moments.js'
import { benjaminiHochberg } from '../../stats/multiple-testing.js'
import { mannWhitneyTest, wilcoxonTest } from '../../stats/rank-tests.js'
import { tTest } from '../../stats/student.js'
import type { TestResult } from '../../stats/test-result.js'
import { deltaShape } from './deltashape.js'
import { diffScan } from './diffscan.js'
import type { TestName } from './modes.js'
import { emptyTestColumns, missingColumn, setResult } from './results.js'

/** One sample on the joined tracks. */
export interface Measurements {
  /** Rates or reactivities. NaN where the sample has no value, or too little depth. */
  values: Float64Array
  errors?: Float64Array
  counts?: SignalCounts
}

export type Groups<Sample> = PerGroup<Sample[]>

export interface CompareOptions {
  test: TestName
  alpha: number
  onProgress?: (fraction: number) => void
}

type Calls = TestColumns & Pick<Comparison, 'regions'>

function sumColumns(columns: readonly Float64Array[]): Float64Array {
  return columns.reduce((total, column) => total.map((value, slot) => value + column[slot]!))
}

export function sumCounts(samples: readonly SignalCounts[]): SignalCounts {
  return {
    events: sumColumns(samples.map(({ events }) => events)),
    depth: sumColumns(samples.map(({ depth }) => depth)),
  }
}

/** Capped at the depth, which a site with both a mismatch and an insertion could pass. */
export function proportionAt({ events, depth }: SignalCounts, slot: number): Proportion {
  return { events: Math.min(events[slot]!, depth[slot]!), trials: depth[slot]! }
}

/** Returns a function that gives the group's values at a slot, in one array that it reuses. */
function gatherer(group: readonly Measurements[]): (slot: number) => Float64Array {
  const gathered = new Float64Array(group.length)
  return (slot) => {
    for (let i = 0; i < group.length; i++) gathered[i] = group[i]!.values[slot]!
    return gathered
  }
}

function perSlot(
  group: readonly Measurements[],
  tested: Uint8Array,
  of: (values: Float64Array) => number,
): Float64Array {
  const at = gatherer(group)
  return missingColumn(tested.length).map((_, slot) => (tested[slot] ? of(at(slot)) : NaN))
}

export function groupDeviations(group: readonly Measurements[], tested: Uint8Array): Float64Array {
  return perSlot(group, tested, (values) => standardDeviation(values))
}

type Method = (
  tracks: Tracks,
  tested: Uint8Array,
  groups: Groups<Measurements>,
  options: CompareOptions,
) => Calls

function slotBySlot(testerFor: (groups: Groups<Measurements>) => (slot: number) => TestResult): Method {
  return (_, tested, groups, { onProgress }) => {
    const test = testerFor(groups)
    const columns = emptyTestColumns(tested.length)
    for (let slot = 0; slot < tested.length; slot++) {
      if (tested[slot]) setResult(columns, slot, test(slot))
      if (slot % 4096 === 0) onProgress?.(slot / tested.length)
    }
    return columns
  }
}

function onValues(test: (first: Float64Array, second: Float64Array) => TestResult): Method {
  return slotBySlot((groups) => {
    const [first, second] = [gatherer(groups[0]), gatherer(groups[1])]
    return (slot) => test(first(slot), second(slot))
  })
}

function onSummedCounts(continuity: boolean): Method {
  return slotBySlot((groups) => {
    const [first, second] = groups.map((group) => sumCounts(group.map(({ counts }) => counts!)))
    return (slot) => chiSquareTest(proportionAt(first!, slot), proportionAt(second!, slot), continuity)
  })
}

const valuesOf = (group: readonly Measurements[]): Float64Array[] => group.map(({ values }) => values)

const METHODS: Record<TestName, Method> = {
  continuity: onSummedCounts(true),
  'chi-square': onSummedCounts(false),
  't-test': onValues(tTest),
  'mann-whitney': onValues(mannWhitneyTest),
  wilcoxon: onValues(wilcoxonTest),
  diffscan: (tracks, tested, [first, second], options) =>
    diffScan(tracks, tested, [valuesOf(first), valuesOf(second)], options),
  deltashape: (tracks, tested, [[first], [second]]) =>
    deltaShape(
      tracks,
      tested,
      { values: first!.values, errors: first!.errors! },
      { values: second!.values, errors: second!.errors! },
    ),
}

function sharedSlots(samples: readonly Measurements[], slots: number): Uint8Array {
  const shared = new Uint8Array(slots).fill(1)
  for (const column of samples.flatMap(({ values, errors }) => (errors ? [values, errors] : [values]))) {
    for (let slot = 0; slot < slots; slot++) if (!Number.isFinite(column[slot])) shared[slot] = 0
  }
  return shared
}

/** Tests the first group against the second at every position that all their samples have. */
export function compare(tracks: Tracks, groups: Groups<Measurements>, options: CompareOptions): Comparison {
  const tested = sharedSlots(groups.flat(), tracks.letters.length)
  const calls = METHODS[options.test](tracks, tested, groups, options)
  const adjustedP = benjaminiHochberg(calls.pValue)
  const significant = tested.map((_, slot) => Number(!calls.regions && adjustedP[slot]! < options.alpha))
  for (const region of calls.regions ?? []) {
    forEachOverlap(tracks.segments, region, (slot, length) =>
      significant.set(tested.subarray(slot, slot + length), slot),
    )
  }
  const means = [perSlot(groups[0], tested, mean), perSlot(groups[1], tested, mean)] as const
  return { ...calls, tracks, tested, adjustedP, significant, means }
}
