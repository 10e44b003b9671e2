import { observeCalls, testablePositions } from '../../analysis/pairwise/positions.js'
import { sumPairCounts, withinRegions } from '../../analysis/pairwise/blocks.js'
import {
  type CountedWith,
  type PairwiseInput,
  type PairwiseRules,
  rulesFor,
} from '../../analysis/pairwise/input.js'
import { addColumns, type Observations, onTracks } from '../../analysis/reactivity/observations.js'
import type { Condition, DetailedProfile } from '../../core/detailed-profile.js'
import { toIntervals } from '../../core/references.js'
import type { PairCounts } from '../../core/counts.js'
import type { StepContext } from '../../engine/definition.js'
import { COUNTING_PRESETS } from '../../options/presets.js'
import type { ProfileJob } from './job.js'
import { lacking, withSamples } from './samples.js'

/** A file that does not say how it was counted is cmuts's. */
const AS_CMUTS: CountedWith = { ...COUNTING_PRESETS.cmuts, uncalledBases: 'unmodified' }

export async function loadPairwiseInput(
  context: StepContext,
  job: ProfileJob,
  profile: DetailedProfile,
): Promise<{ input: PairwiseInput; settings: PairwiseRules }> {
  const { tracks } = profile
  const valid = testablePositions(profile, job.options.reactivity)
  const pairwise = job.options.pairwise!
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
      called = addColumns(called, observeCalls(counts.events))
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
