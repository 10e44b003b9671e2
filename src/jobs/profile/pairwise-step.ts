import { analyzePairs } from '../../analysis/pairwise/analyze.js'
import { SAVED_PAIRWISE } from '../../analysis/pairwise/input.js'
import { deepestMaps } from '../../analysis/pairwise/maps.js'
import { type PairwiseSummary, referencePairs, summarizePairs } from '../../analysis/pairwise/summary.js'
import { type DetailedProfile, SAVED_PROFILES } from '../../core/detailed-profile.js'
import type { StepContext } from '../../engine/definition.js'
import type { ProfileJob } from './job.js'
import { loadPairwiseInput } from './pairwise-input.js'
import { listRingPairs, listSignificantPairs } from '../../analysis/pairwise/listings.js'
import { writePairsPerReference, writePairsTable, writeRingTable } from '../../formats/profile/pair-tables.js'
import { BANDS_WARNING, writeProfileWithPairs } from '../../formats/profile/write-pairs.js'

/** Tests the pair counts, lists the significant pairs, and adds the matrices to `reactivity.h5`. */
export async function runPairwise(context: StepContext, job: ProfileJob): Promise<PairwiseSummary> {
  const profile = (await context.load<DetailedProfile[]>(SAVED_PROFILES))[0]!
  const { input, settings } = await loadPairwiseInput(context, job, profile)
  const { names } = input.tracks.references
  const result = analyzePairs(input, settings, (done) => context.onProgress({ fraction: done / 2 }))
  const { blocks } = result
  const references = blocks.map((block) => referencePairs(block, names))
  const summary = summarizePairs(blocks, references, settings.ring)
  if (summary.status === 'too-shallow')
    context.warn({ code: 'PAIRWISE_TOO_SHALLOW', message: summary.message })
  if (summary.ring?.status === 'too-shallow')
    context.warn({ code: 'RING_TOO_SHALLOW', message: summary.ring.message })

  writePairsTable(context.artifactPath('pairs.csv'), listSignificantPairs(result, names))
  writePairsPerReference(context.artifactPath('pairs-per-reference.csv'), references)
  if (settings.ring) writeRingTable(context.artifactPath('ring-pairs.csv'), listRingPairs(result, names))
  if (job.options.formats.includes('hdf5')) {
    // The file is written again, because our writer cannot add to one.
    const file = { group: job.options.group, options: job.optionsInForce }
    const form = await writeProfileWithPairs(context.artifactPath('reactivity.h5'), profile, blocks, file)
    if (form === 'bands') context.warn(BANDS_WARNING)
  }
  await context.save(SAVED_PAIRWISE, deepestMaps(blocks, references))
  return summary
}
