import type { DataType } from '../../analysis/modifications/data-types.js'
import type { Detector } from '../../analysis/modifications/detector.js'
import { InputError } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import { type Condition, rnaLetters } from '../../core/transcripts.js'
import type { BedRModHeader } from '../../formats/transcripts/call-files.js'
import type { JobFiles } from '../../engine/definition.js'
import { validate } from '../../engine/validate.js'
import { strictObject } from '../fields.js'
import { conflict, refuseUnused } from '../conflicts.js'
import { type Inputs, planInputs } from '../../jobs/inputs/modifications/inputs.js'
import { READ_FILTER_NAMES } from '../modifications/inputs.js'
import { resolveTrackOptions, trackOptionsInForce, type TrackOptions } from '../modifications/tracks.js'
import { settingSchema } from './detectors.js'
import { DETECTOR_CHOICES, DETECTORS, type DetectRequest } from './schema.js'

/** NCBI's taxon "unidentified". */
const UNIDENTIFIED_ORGANISM = 32644

/** In these, null is a default that depends on the files. */
export interface SiteOptions {
  siteMods: string[] | null
  markSites: boolean
  subset: { flanking: number; merge: boolean }
  comparison: { columns: string[] | null; normalize: boolean | string; alias: Record<string, string> }
  evaluation: { columns: string[] | null; bases: string | null; minCoverage: number }
}

export interface DetectJob {
  inputs: Inputs
  detectorName: string | null
  /** Null for `model` too, which is made from `models`. */
  detector: Detector | null
  settings: Record<string, unknown>
  findMod: boolean
  models: InputFile[]
  dataTypes: DataType[] | null
  conditions: Condition[] | null
  sites: (SiteOptions & { file: InputFile }) | null
  bedRMod: Omit<BedRModHeader, 'workflow'>
  /** Null without figures. */
  tracks: TrackOptions | null
}

function resolveSettings(name: string | null, given: Record<string, unknown>): Record<string, unknown> {
  const own = DETECTOR_CHOICES.find((detector) => detector.name === name)?.settings ?? {}
  const common: string[] = [...READ_FILTER_NAMES, 'maxDepth', ...(name === null ? [] : ['findMod'])]
  const foreign = Object.keys(given).filter((key) => !Object.hasOwn(own, key) && !common.includes(key))
  refuseUnused(given, foreign, name === null ? 'without a detector' : `with the detector ${name}`)
  const entries = Object.entries(own).map(([key, setting]) => {
    if (given[key] === undefined) return [key, setting.default]
    validate(strictObject({ settings: strictObject({ [key]: settingSchema(setting) }) }), {
      settings: { [key]: given[key] },
    })
    return [key, given[key]]
  })
  return Object.fromEntries(entries) as Record<string, unknown>
}

function checkDetectorFit(
  detector: Detector,
  request: DetectRequest,
  settings: Record<string, unknown>,
): void {
  const problem = detector.checkSettings?.(settings)
  if (problem)
    throw new InputError('REQUEST_INVALID', { message: problem, details: { fields: ['settings'] } })
  const types = [...detector.dataTypes, ...(request.dataTypes ?? []), ...(request.tracks?.dataTypes ?? [])]
  if (!types.includes('pileup') && typeof request.settings?.maxDepth === 'number') {
    throw conflict(
      'settings.maxDepth',
      `"maxDepth" has no effect: ${detector.name} uses no pileup. Leave it out.`,
    )
  }
  if (!detector.evidence || detector.sequenceType === 'DNA') {
    refuseUnused(request, ['bedRMod'], `with ${detector.name}, which writes no bedRMod file`)
  }
}

function checkModelFit(models: InputFile[], given: Record<string, unknown>): void {
  if (models.length === 0)
    refuseUnused(given, ['minScore', 'minCoverage', 'bases', 'combine'], 'without a model')
  else if (models.length === 1) refuseUnused(given, ['combine'], 'with one model')
  if (models.length > 0 && !models.some(({ format }) => format === 'onnx')) {
    refuseUnused(given, ['features', 'flanking'], 'on a model that names its own features')
  }
}

function resolveSites(request: DetectRequest, files: JobFiles): DetectJob['sites'] {
  const { sites, siteMods, markSites = false, subset, comparison, evaluation = {} } = request
  if (sites === undefined) {
    refuseUnused(request, ['siteMods', 'markSites', 'subset', 'comparison', 'evaluation'], 'without "sites"')
    return null
  }
  return {
    file: files.get(sites),
    siteMods: siteMods ?? null,
    markSites,
    subset: { flanking: 0, merge: true, ...subset },
    comparison: { columns: null, normalize: false, alias: {}, ...comparison },
    evaluation: {
      columns: null,
      minCoverage: 0,
      ...evaluation,
      bases: evaluation.bases ? rnaLetters(evaluation.bases) : null,
    },
  }
}

export function resolveDetect(request: DetectRequest, files: JobFiles): DetectJob {
  const { detector: detectorName = request.model === undefined ? null : 'model', figures = true } = request
  const given: Record<string, unknown> = request.settings ?? {}
  const detector = DETECTORS.find(({ name }) => name === detectorName) ?? null
  const settings = resolveSettings(detectorName, given)
  const models = [request.model ?? []].flat().map((id) => files.get(id))
  const findMod = detectorName !== null && (request.settings?.findMod ?? true)
  if (detectorName === 'model') checkModelFit(models, given)
  else refuseUnused(request, ['model'], 'unless the detector is model')
  if (detector) checkDetectorFit(detector, request, settings)
  if (!findMod) refuseUnused(request, ['bedRMod'], 'when nothing is called')
  if (!figures) refuseUnused(request, ['tracks'], 'without figures')
  const inputs = planInputs(request, files, detector?.readFilters)
  return {
    inputs,
    detectorName,
    detector,
    settings,
    findMod,
    models,
    dataTypes: request.dataTypes ?? (detectorName === null ? null : []),
    conditions: request.conditions ?? null,
    sites: resolveSites(request, files),
    bedRMod: {
      organism: UNIDENTIFIED_ORGANISM,
      assembly: inputs.reference.name,
      annotationSource: (inputs.annotation ?? inputs.reference).name,
      annotationVersion: 'unknown',
      sequencingPlatform: '',
      basecalling: '',
      experiment: '',
      externalSource: '',
      ...request.bedRMod,
    },
    tracks: figures ? resolveTrackOptions(request.tracks) : null,
  }
}

/** As the summary shows them. */
export function optionsOf(job: DetectJob): Record<string, unknown> {
  const { inputs, detectorName, settings, findMod, dataTypes, conditions, bedRMod, tracks } = job
  const { file: _, ...siteOptions } = job.sites ?? {}
  return {
    detector: detectorName,
    chromosomes: inputs.chromosomes,
    transcripts: inputs.transcripts,
    settings: {
      ...inputs.filters,
      maxDepth: inputs.maxDepth,
      ...(detectorName !== null && { findMod }),
      ...settings,
    },
    dataTypes,
    conditions,
    ...siteOptions,
    ...(findMod && { bedRMod }),
    ...(tracks && { tracks: trackOptionsInForce(tracks) }),
    figures: tracks !== null,
  }
}
