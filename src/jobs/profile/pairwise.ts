import { analyzePairs } from '../../analysis/pairwise/analyze.js'
import { sumPairCounts, withinRegions } from '../../analysis/pairwise/blocks.js'
import { pairwiseChecks } from '../../analysis/pairwise/checks.js'
import { type CountedWith, type PairwiseInput, rulesFor } from '../../analysis/pairwise/input.js'
import { listRingPairs, listSignificantPairs } from '../../analysis/pairwise/listings.js'
import { deepestMaps } from '../../analysis/pairwise/maps.js'
import { observeCalls, testablePositions } from '../../analysis/pairwise/positions.js'
import { referencePairs, summarizePairs } from '../../analysis/pairwise/summary.js'
import { addColumns, type Observations, onTracks } from '../../analysis/reactivity/observations.js'
import type { PairCounts } from '../../core/counts.js'
import type { Condition, DetailedProfile } from '../../core/detailed-profile.js'
import type { Variant } from '../../core/diagnosis.js'
import { toIntervals } from '../../core/references.js'
import type { TaskContext, TaskRef } from '../../engine/task.js'
import { writePairsPerReference, writePairsTable, writeRingTable } from '../../formats/profile/pair-tables.js'
import { BANDS_WARNING, writeProfileWithPairs } from '../../formats/profile/write-pairs.js'
import { PRESETS } from '../../options/presets.js'
import { recordedOptions } from '../../options/profile/checks.js'
import type { Findings } from '../steps/profile-report.js'
import { type LoadSample, missingCounts, type ProfileInputs, withSamples } from './samples.js'
import type { ProfileSummary } from './summary.js'
import { wholeCounts } from '../../core/count-parts.js'

/** A file that does not say how it was counted is cmuts's. */
const AS_CMUTS: CountedWith = { ...PRESETS.cmuts.counting, ...PRESETS.cmuts.pairwise }

/** Sums each condition's pair counts. `countedWith` has the options of each treated file. */
async function sumPairs(
  { samples, options }: ProfileInputs,
  profile: DetailedProfile,
  maskedVariants: readonly Variant[] | undefined,
  load: LoadSample,
): Promise<{ input: PairwiseInput; countedWith: CountedWith[] }> {
  const { tracks } = profile
  const regions = toIntervals(options.pairwise!.regions, tracks.references, 'pairwise.regions')
  const pairs: Partial<Record<Condition, PairCounts>> = {}
  const countedWith: CountedWith[] = []
  let called: Observations | undefined
  for (const sample of samples) {
    const { condition } = sample
    const { counts: loaded, counting, pairwise } = await load(sample, ['events', 'pairs'])
    const counts = wholeCounts(loaded, 'pairwise')
    if (!counts.pairs || !counts.events)
      throw missingCounts(sample, 'pair counts', 'counts made with "pairwise"')
    const own = sample.count || regions.length === 0 ? counts.pairs : withinRegions(counts.pairs, regions)
    pairs[condition] = pairs[condition] ? sumPairCounts([pairs[condition], own]) : own
    if (condition !== 'treated') continue
    called = addColumns(called, observeCalls(counts.events))
    countedWith.push({ ...AS_CMUTS, ...counting, ...pairwise })
  }
  const input = {
    tracks,
    valid: testablePositions(profile, options.reactivity, maskedVariants),
    treated: pairs.treated!,
    untreated: pairs.untreated ?? null,
    called: onTracks(called!, tracks).depth,
  }
  return { input, countedWith }
}

/** Tests the pair counts, lists the significant pairs, and adds the matrices to `reactivity.h5`. */
export async function testPairs(
  args: ProfileInputs & { profiles: TaskRef<Findings<'profiles' | 'maskedVariants'>> },
  context: TaskContext<ProfileSummary>,
): Promise<Findings<'pairwise'>> {
  const { options } = args
  const { profiles, maskedVariants } = (await context.load(args.profiles))!
  const profile = profiles[0]!
  const { input, countedWith } = await withSamples(context, args, (load) =>
    sumPairs(args, profile, maskedVariants, load),
  )
  const rules = rulesFor(options.pairwise!, countedWith)
  const result = analyzePairs(input, rules, (done) => context.onProgress({ fraction: done / 2 }))
  const { blocks } = result
  const { names } = profile.tracks.references
  const references = blocks.map((block) => referencePairs(block, names))
  const summary = summarizePairs(blocks, references, rules.ring)
  if (summary.status === 'too-shallow')
    context.warn({ code: 'PAIRWISE_TOO_SHALLOW', message: summary.message })
  if (summary.ring?.status === 'too-shallow')
    context.warn({ code: 'RING_TOO_SHALLOW', message: summary.ring.message })
  context.addChecks(pairwiseChecks(summary, references.length))

  writePairsTable(context.artifactPath('pairs.csv'), listSignificantPairs(result, names))
  writePairsPerReference(context.artifactPath('pairs-per-reference.csv'), references)
  if (rules.ring) writeRingTable(context.artifactPath('ring-pairs.csv'), listRingPairs(result, names))
  if (options.formats.includes('hdf5')) {
    // The file is written again, because our writer cannot add to one.
    const settings = { group: options.group, options: recordedOptions(options) }
    const form = await writeProfileWithPairs(context.artifactPath('reactivity.h5'), profile, blocks, settings)
    if (form === 'bands') context.warn(BANDS_WARNING)
  }
  context.addToSummary({ pairwise: summary })
  return options.figures ? { pairwise: { summary, maps: deepestMaps(blocks, references) } } : null
}
