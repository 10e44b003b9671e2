import type { Changes, Comparison, RateChanges, SignalCounts } from '../../core/comparison.js'
import type { Signal } from '../../core/profile.js'
import type { Proportion } from '../../stats/chi-square.js'
import { groupDeviations, type Groups, proportionAt, sumCounts } from './compare.js'
import type { Mode } from './modes.js'
import type { ComparedSample } from './samples.js'

/** Half an event stands in for none, so that the fold change stays finite. */
function rateFold(first: Proportion, second: Proportion): number {
  if (!(first.trials > 0 && second.trials > 0)) return NaN
  if (first.events === 0 && second.events === 0) return 1
  return (first.events * second.trials) / (Math.max(second.events, 0.5) * first.trials)
}

function sumSignals(group: readonly ComparedSample[]): Record<Signal, SignalCounts> {
  return {
    stop: sumCounts(group.map(({ signals }) => signals!.stop)),
    mutation: sumCounts(group.map(({ signals }) => signals!.mutation)),
  }
}

function rateChanges(mode: RateChanges['mode'], groups: Groups<ComparedSample>): RateChanges {
  const first = sumSignals(groups[0])
  const second = sumSignals(groups[1])
  const foldsOf = (signal: Signal): Float64Array =>
    first[signal].depth.map((_, slot) =>
      rateFold(proportionAt(first[signal], slot), proportionAt(second[signal], slot)),
    )
  const folds = { stop: foldsOf('stop'), mutation: foldsOf('mutation') }
  const score = folds.stop.map((stop, slot) => (stop + folds.mutation[slot]!) / 2)
  return { mode, sums: [first, second], folds, score }
}

/** The sizes of the changes, which the table gives beside the test. */
export function changesOf(
  mode: Mode,
  { means, tested }: Comparison,
  groups: Groups<ComparedSample>,
): Changes {
  if (mode === 'mod-vs-unmod' || mode === 'biological-replicates') return rateChanges(mode, groups)
  const fold = means[1].map((second, slot) => (second > 0 ? means[0][slot]! / second : NaN))
  if (mode === 'reactivity-results') return { mode, fold }
  return { mode, fold, deviations: [groupDeviations(groups[0], tested), groupDeviations(groups[1], tested)] }
}

/** 1 at each tested slot, or with `minFold` only where the mutation or the stop rate rises that much. */
export function slotsToWrite({ tested }: Comparison, changes: Changes, minFold: number | null): Uint8Array {
  if (minFold === null || !('folds' in changes)) return tested
  const { stop, mutation } = changes.folds
  return tested.map((isTested, slot) =>
    Math.max(stop[slot]! || 0, mutation[slot]! || 0) < minFold ? 0 : isTested,
  )
}
