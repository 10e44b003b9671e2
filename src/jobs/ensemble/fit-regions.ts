import {
  fitRegion,
  type FittedRegion,
  type MixtureSettings,
  regionTracks,
} from '../../analysis/ensembles/mixture/fit-region.js'
import { Fragments } from '../../analysis/ensembles/mixture/fragments.js'
import { readsNear } from '../../analysis/ensembles/mixture/nearby-reads.js'
import { pooledWords } from '../../analysis/ensembles/pooled-reads.js'
import type { StrandedInterval } from '../../core/tracks.js'
import type { MixtureReads, ReadVectors } from '../../counting/read-vectors.js'
import type { JobFile, TaskContext, TaskRef } from '../../engine/task.js'
import { withFasta } from '../inputs/fasta.js'
import type { Scanned } from '../steps/scan.js'

export interface FitArgs {
  reference: JobFile
  treated: TaskRef<Scanned<MixtureReads>>[]
  untreated: TaskRef<Scanned<MixtureReads>>[]
  /** About how much memory all the files' reads take. */
  readBytes: number
  /** Those of one strand are next to each other. */
  regions: StrandedInterval[]
  settings: MixtureSettings
}

/** Loads one file at a time. The function that it returns pools a region's strand, once for a run of regions. */
async function loadFragments(
  counts: FitArgs['treated'],
  regions: FitArgs['regions'],
  context: TaskContext,
): Promise<(region: StrandedInterval) => Fragments> {
  const files: ReadVectors[] = []
  for (const count of counts) files.push(readsNear((await context.load(count)).data.vectors, regions))
  const wordsOf = pooledWords(files)
  let last: { key: string; fragments: Fragments } | undefined
  return (region) => {
    const key = region.strand + region.reference
    if (last?.key !== key) last = { key, fragments: new Fragments(wordsOf(region), region.strand) }
    return last.fragments
  }
}

/** Every region starts from the same seed, so its result does not depend on which task fits it. */
export async function fitRegions(args: FitArgs, context: TaskContext): Promise<FittedRegion[]> {
  const { regions, settings } = args
  const treatedAt = await loadFragments(args.treated, regions, context)
  const controlAt = args.untreated.length > 0 ? await loadFragments(args.untreated, regions, context) : null
  return withFasta(context, args.reference, async (sequences) =>
    regions.map((region, done) => {
      const reads = { treated: treatedAt(region), untreated: controlAt && controlAt(region) }
      return fitRegion(regionTracks(sequences, region), reads, settings, (fraction) =>
        context.onProgress({ fraction: (done + fraction) / regions.length }),
      )
    }),
  )
}
