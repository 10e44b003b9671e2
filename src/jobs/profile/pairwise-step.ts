import { analyzePairs, type PairwiseResult } from '../../analysis/pairwise/analyze.js'
import { correlatedPairs } from '../../analysis/pairwise/correlated-pairs.js'
import { SAVED_PAIRWISE } from '../../analysis/pairwise/input.js'
import { pairwiseMap } from '../../analysis/pairwise/maps.js'
import {
  type PairwiseSummary,
  referencePairs,
  type ReferencePairs,
  summarizePairs,
} from '../../analysis/pairwise/summary.js'
import { type DetailedProfile, SAVED_PROFILES } from '../../core/detailed-profile.js'
import { type Cell, writeTable } from '../../formats/table/writer.js'
import type { StepContext } from '../../engine/definition.js'
import type { ProfileJob } from './job.js'
import { writeProfileWithPairs } from './pairwise-datasets.js'
import { loadPairwiseInput } from './pairwise-input.js'

const MOST_MAPS = 12

const PAIR_COLUMNS =
  'reference,strand,i,j,correlation,mutual_information,depth,events_i,events_j,events_both,expected_both,p_value,adjusted_p'
const RING_COLUMNS =
  'reference,strand,i,j,statistic,sign,z_i,z_j,z_mean,g,treated_depth,treated_both,untreated_depth,untreated_both'
const REFERENCE_COLUMNS = 'reference,strand,status,depth,snr,tested_pairs,deep_pairs,significant_pairs'

function* pairRows({ blocks, families }: PairwiseResult, names: string[]): Generator<Cell[]> {
  for (const block of blocks) {
    for (const pair of correlatedPairs(block, block.statistics, families)) {
      const { i, j, correlation, mutualInformation, depth, onlyI, onlyJ, both, expected } = pair
      const place = [names[block.reference], block.strand, i, j]
      const counts = [depth, onlyI + both, onlyJ + both, both, expected]
      yield [...place, correlation, mutualInformation, ...counts, pair.pValue, pair.adjustedP]
    }
  }
}

function* ringRows({ blocks }: PairwiseResult, names: string[]): Generator<Cell[]> {
  for (const { reference, strand, ring } of blocks) {
    for (const { i, j, statistic, sign, zI, zJ, g, treated, untreated } of ring!.pairs) {
      const counts = [treated.depth, treated.both, untreated?.depth, untreated?.both]
      yield [names[reference], strand, i, j, statistic, sign, zI, zJ, (zI + zJ) / 2, g, ...counts]
    }
  }
}

function referenceRow(one: ReferencePairs): Cell[] {
  const { reference, strand, status, depth, snr, testedPairs, deepPairs, significantPairs } = one
  return [reference, strand, status, depth, snr, testedPairs, deepPairs, significantPairs]
}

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

  const write = (name: string, columns: string, rows: Iterable<Cell[]>): void =>
    writeTable(context.artifactPath(name), columns.split(','), rows)
  write('pairs.csv', PAIR_COLUMNS, pairRows(result, names))
  write('pairs-per-reference.csv', REFERENCE_COLUMNS, references.map(referenceRow))
  if (settings.ring) write('ring-pairs.csv', RING_COLUMNS, ringRows(result, names))
  if (job.options.formats.includes('hdf5')) await writeProfileWithPairs(context, job, profile, blocks)

  const deepest = [...blocks.keys()].sort((a, b) => references[b]!.depth - references[a]!.depth)
  const maps = deepest.slice(0, MOST_MAPS).map((at) => blocks[at]!)
  await context.save(
    SAVED_PAIRWISE,
    maps.map((block) => pairwiseMap(names[block.reference]!, block, block.statistics)),
  )
  return summary
}
