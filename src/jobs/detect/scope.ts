import {
  columnsOf,
  DATA_TYPE_NAMES,
  type DataColumn,
  type DataType,
  missingCounts,
} from '../../analysis/modifications/data-types.js'
import type { Detector } from '../../analysis/modifications/detector.js'
import { standardName, unmodifiedBase } from '../../core/modification-names.js'
import type { Site } from '../../analysis/modifications/sites.js'
import { InputError } from '../../core/errors.js'
import { type Condition, CONDITIONS, type Transcript } from '../../core/transcripts.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import type { StepContext } from '../../engine/definition.js'
import { conflict } from '../../options/conflicts.js'
import { describeSite, loadSites } from '../../formats/modifications/sites.js'
import { aggregateName } from '../../core/scores.js'
import { chooseTranscripts, requireDataTypes, type Study } from '../inputs/modifications/counted-samples.js'
import type { ChosenDetectors } from './models.js'
import type { DetectJob } from '../../options/detect/resolve.js'

/** One detector on one sample. The results call it a sample. */
export interface Run {
  name: string
  sample: string
  detector: Detector | null
}

export interface Aggregate {
  name: string
  condition: Condition
  column: DataColumn
  statistic: 'mean' | 'sd'
  /** Whether data.csv has it. The others are kept for plots. */
  isListed: boolean
}

/** What the job is to compute, now that its files are read. */
export interface Analysis {
  job: DetectJob
  study: Study
  runs: Run[]
  /** The first run's. All have the same scores. */
  detector: Detector | null
  dataTypes: DataType[]
  conditions: Condition[]
  aggregates: Aggregate[]
  transcripts: Transcript[]
  sites: Site[]
  /** In the detector's alphabet. */
  lettersOf: (transcript: Transcript) => string
}

function chooseConditions({ conditions }: DetectJob, study: Study, detector: Detector | null): Condition[] {
  const lacking = study.samples.filter(
    (sample) => !study.replicates.some((one) => one.sample === sample && one.condition === 'control'),
  )
  if (lacking.length > 0 && (detector?.needsControl || conditions?.includes('control'))) {
    const subject = detector?.needsControl ? `The detector ${detector.name} needs` : '"conditions" asks for'
    throw conflict(
      'samples',
      `${subject} a control, and there is none in ${listSome(lacking.map(quote))}. Add one.`,
    )
  }
  const wanted = conditions ?? (lacking.length < study.samples.length ? CONDITIONS : ['treated'])
  return CONDITIONS.filter((condition) => wanted.includes(condition))
}

function chooseAggregates(listed: DataType[], kept: DataType[], conditions: Condition[]): Aggregate[] {
  const all = new Map<string, Aggregate>()
  const add = (
    condition: Condition,
    types: DataType[],
    statistics: Aggregate['statistic'][],
    isListed: boolean,
  ): void => {
    for (const column of columnsOf(types)) {
      for (const statistic of statistics) {
        const name = aggregateName(condition, column, statistic)
        if (!all.has(name)) all.set(name, { name, condition, column, statistic, isListed })
      }
    }
  }
  for (const condition of conditions) add(condition, listed, ['mean', 'sd'], true)
  for (const condition of ['treated' as const, ...conditions]) add(condition, kept, ['mean'], false)
  return [...all.values()]
}

/** The modifications whose sites are kept. */
export function siteModsOf({ sites }: DetectJob, runs: Run[]): string[] {
  const mods = sites?.siteMods ?? runs.flatMap(({ detector }) => detector?.modifications ?? ['all'])
  return [...new Set(mods.map(standardName))]
}

async function chooseSites(context: StepContext, job: DetectJob, study: Study, runs: Run[]): Promise<Site[]> {
  if (!job.sites) return []
  const { file } = job.sites
  const mods = siteModsOf(job, runs)
  // Databases list 2'-O-methylation as Nm, whatever the base.
  const all = (await loadSites(file, study.catalogue, (warning) => context.warn(warning))).map((site) =>
    site.mod === 'Nm' && !mods.includes('Nm')
      ? { ...site, mod: `${study.sequenceOf(site.transcript)[site.index]}m` }
      : site,
  )
  const sites = all.filter(({ mod }) => mod === null || mods.includes('all') || mods.includes(mod))
  if (sites.length < all.length) {
    const others = [...new Set(all.map(({ mod }) => mod))].filter(
      (mod) => mod !== null && !mods.includes(mod),
    )
    const message =
      `${formatCount(all.length - sites.length)} of the sites in ${quote(file.name)} are ${listSome(others.map((mod) => quote(mod!)))}, ` +
      `not ${mods.join(' or ')}. To keep them, list those names or "all" in siteMods.`
    if (sites.length === 0) throw new InputError('SITE_INVALID', { message, details: { file: file.name } })
    context.warn({ code: 'SITES_OF_OTHER_MODIFICATIONS', message })
  }
  for (const site of sites) {
    const [expected, found] = [unmodifiedBase(site.mod ?? ''), study.sequenceOf(site.transcript)[site.index]]
    if (expected === undefined || expected === found) continue
    const message = `${quote(file.name)} has ${site.mod} at ${describeSite(site)}, which is ${found}. Check that its positions count from 1.`
    context.warn({ code: 'SITE_ON_OTHER_BASE', message })
  }
  return sites
}

export async function planAnalysis(
  context: StepContext,
  job: DetectJob,
  study: Study,
  { detectors }: ChosenDetectors,
): Promise<Analysis> {
  const { inputs } = job
  const runs = study.samples.flatMap((sample): Run[] =>
    detectors.length === 0
      ? [{ name: sample, sample, detector: null }]
      : detectors.map(({ suffix, detector }) => ({ name: sample + suffix, sample, detector })),
  )
  const { detector } = runs[0]!
  const needed = detectors.flatMap((one) => one.detector.dataTypes)
  if (job.models.length > 0)
    requireDataTypes(study, inputs, [...new Set(needed)], 'The model', 'MODEL_INVALID')
  else requireDataTypes(study, inputs, needed, `The detector ${job.detectorName}`)

  const dataTypes =
    job.dataTypes ?? DATA_TYPE_NAMES.filter((type) => missingCounts(type, study.columns).length === 0)
  const drawn = job.tracks?.dataTypes ?? []
  const gate: DataType[] = job.sites?.evaluation.minCoverage ? ['coverage'] : []
  requireDataTypes(study, inputs, dataTypes, '"dataTypes"')
  requireDataTypes(study, inputs, drawn, '"tracks.dataTypes"')
  requireDataTypes(study, inputs, gate, '"evaluation.minCoverage"')
  const conditions = chooseConditions(job, study, detector)
  const aggregates = chooseAggregates(dataTypes, [...needed, ...drawn, ...gate], conditions)
  if (!detector && aggregates.length === 0) {
    throw conflict(
      'dataTypes',
      'There is no detector and no data type, and so nothing to compute. Give one of them.',
    )
  }
  const lettersOf = (transcript: Transcript): string =>
    detector?.sequenceType === 'DNA'
      ? study.sequenceOf(transcript).replaceAll('U', 'T')
      : study.sequenceOf(transcript)
  const chosen = chooseTranscripts(context, study, await chooseSites(context, job, study, runs))
  return { job, study, runs, detector, dataTypes, conditions, aggregates, lettersOf, ...chosen }
}
