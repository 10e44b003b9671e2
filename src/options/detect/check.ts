// The checks between the options of a detect request, and the options that pass them.
import { isDeepStrictEqual } from 'node:util'
import type { DataType } from '../../analysis/modifications/data-types.js'
import type { Detector } from '../../analysis/modifications/detector.js'
import { InputError } from '../../core/errors.js'
import type { FileFormat } from '../../core/files.js'
import { type ReplicateCondition, rnaLetters } from '../../core/transcripts.js'
import { printableAscii } from '../../core/wording.js'
import type { BedRModHeader } from '../../formats/transcripts/call-files.js'
import { withReleasedNames } from '../aliases.js'
import { conflict, withoutEffect } from '../conflicts.js'
import { checkedInputOptions, type InputOptions, inputOptionsInForce } from '../modifications/inputs.js'
import { checkTrackOptions, type TrackOptions, trackOptionsInForce } from '../modifications/tracks.js'
import { pathsIn, type ResolvedRequest, resolveRequest } from '../resolve.js'
import { bedRModSchema, type DetectRequest, type DetectSchema } from './schema.js'
import { type DetectorChoice, MODEL_CHOICE, settingsInForce, settingsSchema } from './settings.js'

type Request = ResolvedRequest<DetectSchema>
type Settings = Record<string, unknown>

export type SiteOptions = Pick<
  DetectRequest,
  'siteMods' | 'markSites' | 'subset' | 'comparison' | 'evaluation'
>

/** What is left out is decided once the files are read. */
export interface DetectOptions extends InputOptions {
  detector: string | null
  /** The detector's own. */
  settings: Settings
  findMod: boolean
  dataTypes?: DataType[]
  conditions?: ReplicateCondition[]
  /** Null without sites. */
  atSites: SiteOptions | null
  bedRMod: Omit<BedRModHeader, 'workflow'>
  /** Null without figures. */
  tracks: TrackOptions | null
}

/** What the checks need to know of the request's files. */
export interface DetectFiles {
  reference: { name: string }
  annotation: { name: string } | null
  models: readonly { format: FileFormat }[]
}

export function chosenDetector(name: string | null, detectors: readonly Detector[]): DetectorChoice | null {
  return [...detectors, MODEL_CHOICE].find((detector) => detector.name === name) ?? null
}

export function detectorNameOf({ detector, model }: DetectRequest): string | null {
  return detector ?? (model === undefined ? null : MODEL_CHOICE.name)
}

/** The settings that the request gives for its detector, which `settingsSchema` is yet to check. Refuses any other's. */
export function givenSettings(request: Request, detector: DetectorChoice | null): Settings {
  const { maxDepth: _, findMod: __, ...settings }: Settings = request.options.settings
  const ownNames = detector ? Object.keys(settingsSchema(detector).properties) : []
  const foreign = Object.keys(settings).filter((name) => !ownNames.includes(name))
  if (detector) request.refuseGiven(pathsIn('settings', foreign), `with the detector ${detector.name}`)
  else request.refuseGiven(pathsIn('settings', [...foreign, 'findMod']), 'without a detector')
  const given = ownNames.filter(
    (name) => request.isGiven(`settings.${name}`) || request.isChanged(`settings.${name}`),
  )
  return Object.fromEntries(given.map((name) => [name, settings[name]]))
}

function checkDetectorFit({ options }: Request, detector: Detector, settings: Settings): void {
  const problem = detector.checkSettings?.(settings)
  if (problem)
    throw new InputError('REQUEST_INVALID', { message: problem, details: { fields: ['settings'] } })
  const types = [...detector.dataTypes, ...(options.dataTypes ?? []), ...(options.tracks.dataTypes ?? [])]
  if (!types.includes('pileup') && options.settings.maxDepth !== null) {
    throw conflict(
      'settings.maxDepth',
      `"maxDepth" has no effect: ${detector.name} uses no pileup. Leave it out.`,
    )
  }
}

function checkModelFit(request: Request, { models }: DetectFiles, settings: Settings): void {
  const ruleNames = ['minScore', 'minDepth', 'minCoverage', 'bases', 'combine']
  if (models.length === 0) request.refuseGiven(pathsIn('settings', ruleNames), 'without a model')
  if (models.length === 1) request.refuseGiven(['settings.combine'], 'with one model')
  if (settings.combine !== 'separate')
    request.refuseGiven(['settings.models'], 'unless settings.combine is separate')
  const takesFeatures = models.length === 0 || models.some(({ format }) => format === 'onnx')
  if (!takesFeatures && settings.flanking)
    throw withoutEffect('settings.flanking', 'on a model that names its own features')
}

function checkedSiteOptions(request: Request): SiteOptions | null {
  const { sites, siteMods, markSites, subset, comparison, evaluation } = request.options
  if (sites === undefined) {
    request.refuseGiven(['siteMods', 'markSites', 'subset', 'comparison', 'evaluation'], 'without "sites"')
    return null
  }
  const bases = evaluation.bases && rnaLetters(evaluation.bases)
  return { siteMods, markSites, subset, comparison, evaluation: { ...evaluation, bases } }
}

function checkedHeader(
  request: Request,
  files: DetectFiles,
  detector: Detector | undefined,
): DetectOptions['bedRMod'] {
  const fileNames = {
    assembly: printableAscii(files.reference.name),
    annotationSource: printableAscii((files.annotation ?? files.reference).name),
  }
  const header = { ...fileNames, ...request.options.bedRMod }
  const isDefault = isDeepStrictEqual(header, { ...fileNames, ...resolveRequest(bedRModSchema, {}).options })
  if (!isDefault && detector && (!detector.evidence || detector.sequenceType === 'DNA')) {
    throw withoutEffect('bedRMod', `with ${detector.name}, which writes no bedRMod file`)
  }
  return header
}

/** `settings` are the chosen detector's own, resolved. */
export function checkedDetectOptions(
  request: Request,
  files: DetectFiles,
  detectors: readonly Detector[],
  settings: Settings,
): DetectOptions {
  const { options } = request
  const name = detectorNameOf(options)
  const detector = detectors.find((one) => one.name === name)
  const findMod = name !== null && options.settings.findMod
  if (name === MODEL_CHOICE.name) checkModelFit(request, files, settings)
  else request.refuseGiven(['model'], 'unless the detector is model')
  if (detector) checkDetectorFit(request, detector, settings)
  if (!findMod) request.refuseGiven(['bedRMod'], 'when nothing is called')
  if (options.figures) checkTrackOptions(options.tracks)
  else request.refuseGiven(['tracks'], 'without figures')
  return {
    ...checkedInputOptions(request, options),
    detector: name,
    settings,
    findMod,
    dataTypes: options.dataTypes ?? (name === null ? undefined : []),
    conditions: options.conditions?.map((condition) => (condition === 'untreated' ? 'control' : condition)),
    atSites: checkedSiteOptions(request),
    bedRMod: checkedHeader(request, files, detector),
    tracks: options.figures ? options.tracks : null,
  }
}

/** As `summary.options` lists them. */
export function detectOptionsInForce(
  options: DetectOptions,
  detectors: readonly Detector[],
): Record<string, unknown> {
  const { settings, findMod, dataTypes, conditions, atSites, bedRMod, tracks } = options
  const detector = chosenDetector(options.detector, detectors)
  return {
    detector: options.detector,
    ...inputOptionsInForce(options, detector ? { findMod, ...settingsInForce(detector, settings) } : {}),
    dataTypes,
    conditions,
    ...(atSites && withReleasedNames(atSites, { 'evaluation.minDepth': 'evaluation.minCoverage' })),
    ...(findMod && { bedRMod }),
    ...(tracks && { tracks: trackOptionsInForce(tracks) }),
    figures: tracks !== null,
  }
}
