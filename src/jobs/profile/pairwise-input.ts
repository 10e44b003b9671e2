import { sumPairCounts, withinRegions } from '../../analysis/pairwise/blocks.js'
import {
  type CountedWith,
  type PairwiseInput,
  type PairwiseRules,
  rulesFor,
} from '../../analysis/pairwise/input.js'
import {
  addColumns,
  type Observations,
  observeEvents,
  onTracks,
} from '../../analysis/reactivity/observations.js'
import type { Condition, DetailedProfile } from '../../core/detailed-profile.js'
import { deepPositions, selectPositions } from '../../analysis/reactivity/selection.js'
import { toIntervals } from '../../core/references.js'
import type { PairCounts } from '../../core/counts.js'
import type { StepContext } from '../../engine/definition.js'
import { COUNTING_PRESETS } from '../../options/presets.js'
import type { ProfileJob } from './job.js'
import { lacking, withSamples } from './samples.js'

const EVERY_CALL = { insertions: false, deletions: false, depthIncludesDeletions: true }

/** The `normalize` step has already said whatever there is to say about masks. */
const quietly = (): void => {}

/** A file that does not say how it was counted is cmuts's. */
const AS_CMUTS: CountedWith = { ...COUNTING_PRESETS.cmuts, uncalledBases: 'unmodified' }

export async function loadPairwiseInput(
  context: StepContext,
  job: ProfileJob,
  { tracks, conditions }: DetailedProfile,
): Promise<{ input: PairwiseInput; settings: PairwiseRules }> {
  const { reactivity } = job.options
  const pairwise = job.options.pairwise!
  const selected = selectPositions(tracks, reactivity, quietly)
  const { treated, untreated } = conditions!
  // Sequence variants travel together, and would be the strongest pairs of all.
  const isVariant = (slot: number): boolean =>
    (untreated?.rate[slot] ?? 0) >= (reactivity.maxBackground ?? Infinity)
  const deep = deepPositions(tracks, selected, treated!.depth, reactivity, quietly)
  const valid = deep.map((isDeep, slot) => (isVariant(slot) ? 0 : isDeep))
  const regions = toIntervals(pairwise.regions, tracks.references, 'pairwise.regions')
  return withSamples(context, job, async (load) => {
    const pairs: Partial<Record<Condition, PairCounts>> = {}
    const countedWith: CountedWith[] = []
    let called: Observations | undefined
    for (const source of job.sources) {
      const { condition } = source
      if (!source.hasPairs) continue
      const { counts, ...options } = await load(source, ['events', 'pairs'])
      if (!counts.pairs || !counts.events) throw lacking(source, 'pair counts', 'counts made with "pairwise"')
      const own = source.task || regions.length === 0 ? counts.pairs : withinRegions(counts.pairs, regions)
      pairs[condition] = pairs[condition] ? sumPairCounts([pairs[condition], own]) : own
      if (condition !== 'treated') continue
      called = addColumns(called, observeEvents(counts.events, EVERY_CALL))
      countedWith.push({ ...AS_CMUTS, ...options.counting, ...options.pairwise })
    }
    const input = {
      tracks,
      valid,
      treated: pairs.treated!,
      untreated: pairs.untreated ?? null,
      called: onTracks(called!, tracks).depth,
    }
    return { input, settings: rulesFor(pairwise, countedWith) }
  })
}
