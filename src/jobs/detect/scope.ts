import { isDeepStrictEqual } from 'node:util'
import { type Aggregate, chooseAggregates } from '../../analysis/modifications/aggregate.js'
import { DATA_TYPE_NAMES, type DataType, missingCounts } from '../../analysis/modifications/data-types.js'
import type { Detector } from '../../analysis/modifications/detector.js'
import type { SampleDetector } from '../../analysis/modifications/detectors/model-set.js'
import {
  chooseTranscripts,
  type CountedSamples,
  requireDataTypes,
  type TranscriptSet,
} from '../../analysis/modifications/samples.js'
import { inAlphabetOf } from '../../analysis/modifications/scoring.js'
import { sitesOfModifications } from '../../analysis/modifications/sites.js'
import type { Warn } from '../../core/errors.js'
import { standardName } from '../../core/modification-names.js'
import type { ModificationSite } from '../../core/sites.js'
import { type ReplicateCondition, CONDITIONS, type Transcript } from '../../core/transcripts.js'
import { listSome, quote } from '../../core/wording.js'
import type { FileOpener, TaskContext } from '../../engine/task.js'
import { loadSites } from '../../formats/modifications/sites.js'
import { conflict } from '../../options/conflicts.js'
import type { DetectArgs } from './args.js'

/** One detector on one sample. The results call it a sample. */
export interface DetectorRun {
  name: string
  sample: string
  detector: Detector | null
}

/** What the job is to compute, now that its files are read. */
export interface DetectionScope {
  job: DetectArgs
  counted: CountedSamples
  runs: DetectorRun[]
  /** The first run's. All have the same scores. */
  detector: Detector | null
  dataTypes: DataType[]
  conditions: ReplicateCondition[]
  aggregates: Aggregate[]
  transcripts: Transcript[]
  /** The modifications whose sites are kept. */
  siteMods: string[]
  sites: ModificationSite[]
  /** In the detector's alphabet. */
  lettersOf: (transcript: Transcript) => string
}

export function chooseConditions(
  { conditions }: DetectArgs,
  replicates: readonly { sample: string; condition: ReplicateCondition }[],
  detector: Detector | null,
): ReplicateCondition[] {
  const controlled = new Set(
    replicates.filter(({ condition }) => condition === 'control').map(({ sample }) => sample),
  )
  const lacking = [...new Set(replicates.map(({ sample }) => sample))].filter(
    (sample) => !controlled.has(sample),
  )
  const present = CONDITIONS.filter((condition) => condition === 'treated' || controlled.size > 0)
  const wanted = CONDITIONS.filter((condition) => (conditions ?? present).includes(condition))
  const isAskedFor = wanted.includes('control') && !isDeepStrictEqual(wanted, present)
  if (lacking.length === 0 || !(detector?.needsControl || isAskedFor)) return wanted
  const subject = detector?.needsControl ? `The detector ${detector.name} needs` : '"conditions" asks for'
  throw conflict(
    'samples',
    `${subject} a control, and there is none in ${listSome(lacking.map(quote))}. Add "untreated" files.`,
  )
}

export async function readSites(
  context: FileOpener,
  job: DetectArgs,
  { catalogue, sequenceOf }: TranscriptSet,
  detectors: SampleDetector[],
  warn: Warn,
): Promise<Pick<DetectionScope, 'siteMods' | 'sites'>> {
  const callable =
    detectors.length > 0 ? detectors.flatMap(({ detector }) => detector.modifications) : ['all']
  const siteMods = [...new Set((job.atSites?.siteMods ?? callable).map(standardName))]
  if (!job.sites) return { siteMods, sites: [] }
  const given = await loadSites(await context.open(job.sites), catalogue, warn)
  return { siteMods, sites: sitesOfModifications(given, siteMods, sequenceOf, warn) }
}

/** The data types that are listed in data.csv, and the others that are kept. Refuses any that the counts lack. */
function chooseDataTypes(
  job: DetectArgs,
  counted: CountedSamples,
  detectors: SampleDetector[],
): { listed: DataType[]; kept: DataType[] } {
  const scored = [...new Set(detectors.flatMap(({ detector }) => detector.dataTypes))]
  const listed =
    job.dataTypes ?? DATA_TYPE_NAMES.filter((type) => missingCounts(type, counted.columns).length === 0)
  const drawn = job.tracks?.dataTypes ?? []
  const judged: DataType[] = job.atSites?.evaluation.minDepth ? ['coverage'] : []
  if (job.models.length > 0) requireDataTypes(counted, scored, 'The model', 'MODEL_INVALID')
  else requireDataTypes(counted, scored, `The detector ${job.detector}`)
  requireDataTypes(counted, listed, '"dataTypes"')
  requireDataTypes(counted, drawn, '"tracks.dataTypes"')
  requireDataTypes(counted, judged, '"evaluation.minDepth"')
  return { listed, kept: [...scored, ...drawn, ...judged] }
}

export async function chooseScope(
  context: TaskContext<unknown>,
  job: DetectArgs,
  counted: CountedSamples,
  detectors: SampleDetector[],
): Promise<DetectionScope> {
  const runs = counted.samples.flatMap((sample): DetectorRun[] =>
    detectors.length === 0
      ? [{ name: sample, sample, detector: null }]
      : detectors.map(({ suffix, detector }) => ({ name: sample + suffix, sample, detector })),
  )
  const { detector } = runs[0]!
  const { listed, kept } = chooseDataTypes(job, counted, detectors)
  const conditions = chooseConditions(job, counted.replicates, detector)
  const aggregates = chooseAggregates(listed, kept, conditions)
  if (!detector && aggregates.length === 0) {
    throw conflict(
      'dataTypes',
      'There is no detector and no data type, and so nothing to compute. Give one of them.',
    )
  }
  const { siteMods, sites } = await readSites(context, job, counted, detectors, context.warn)
  return {
    job,
    counted,
    runs,
    detector,
    dataTypes: listed,
    conditions,
    aggregates,
    siteMods,
    lettersOf: (transcript) => inAlphabetOf(detector, counted.sequenceOf(transcript)),
    ...chooseTranscripts(counted, sites, context.warn),
  }
}
