import { isDeepStrictEqual } from 'node:util'
import { IMPORTED_RULE } from '../../analysis/modifications/detectors/model.js'
import {
  type ModelSet,
  modelSet,
  ruleWithSettings,
  type SampleDetector,
} from '../../analysis/modifications/detectors/model-set.js'
import {
  expandFeatures,
  featureProblem,
  inStandardOrder,
} from '../../analysis/modifications/models/features.js'
import { type Model, predict } from '../../analysis/modifications/models/predictor.js'
import type { Warn } from '../../core/errors.js'
import { type InputFile, uniqueNamer, withoutExtension } from '../../core/files.js'
import { checkNames } from '../../core/known-names.js'
import type { CallingRule, StoredModel } from '../../core/models.js'
import { quote } from '../../core/wording.js'
import type { FileOpener } from '../../engine/task.js'
import { readForestTable } from '../../formats/models/forest-table.js'
import { heldOutPerformance, readModelFile } from '../../formats/models/model-file.js'
import { withoutEffect } from '../../options/conflicts.js'
import type { ModelSetSettings } from '../../options/detect/settings.js'
import { requestedFeatures } from '../../options/modifications/feature-names.js'
import { countingDifferences } from '../../options/modifications/recorded-counting.js'
import type { DetectArgs } from './args.js'
import { DETECTORS } from './detectors.js'

export interface ChosenDetectors {
  /** Each runs on every sample. */
  detectors: SampleDetector[]
  /** Empty unless the detector is `model`. */
  models: Model[]
  /** The detector's settings, with what the models' files decided. */
  settings: Record<string, unknown>
}

type OpenModel = Model & { close?(): Promise<void> }

function modelSettings(job: DetectArgs): ModelSetSettings {
  return job.settings as unknown as ModelSetSettings
}

/** Whether the features come from the models' files, and none from `settings.features`. */
function hasOwnFeatures({ models }: DetectArgs): boolean {
  return models.length > 0 && models.every(({ format }) => format !== 'onnx')
}

async function readStoredModel(file: InputFile): Promise<StoredModel> {
  if (file.format === 'json') return readModelFile(file, featureProblem)
  const { features, trees } = await readForestTable(file, featureProblem)
  // A forest grown on one letter never splits on `code`, which still belongs in its table of features.
  return { algorithm: 'forest', features: [...new Set([...features, 'code'])], trees, ...IMPORTED_RULE }
}

/** A summary lists the features of such models, so a request may restate them. It cannot choose others. */
function refuseOtherFeatures(job: DetectArgs, models: readonly { features: string[] }[]): void {
  const { features } = modelSettings(job)
  if (!features || !hasOwnFeatures(job)) return
  if (isDeepStrictEqual(features, inStandardOrder(models.flatMap((model) => model.features)))) return
  throw withoutEffect('settings.features', 'on a model that names its own features')
}

/** Reads every model but the ONNX networks, which need their runtime. */
export async function checkStoredModels(context: FileOpener, job: DetectArgs): Promise<void> {
  const stored: StoredModel[] = []
  for (const file of job.models)
    if (file.format !== 'onnx') stored.push(await readStoredModel(await context.open(file)))
  refuseOtherFeatures(job, stored)
}

async function openModel(
  file: InputFile,
  name: string,
  job: DetectArgs,
  named: string[],
  warn: Warn,
): Promise<OpenModel> {
  const settings = modelSettings(job)
  const ownSettings = settings.models?.find((rule) => rule.name === name)
  const ruleFrom = (stored: CallingRule): CallingRule => {
    const rule = ruleWithSettings(stored, settings)
    return ownSettings ? ruleWithSettings(rule, ownSettings) : rule
  }
  if (file.format === 'onnx') {
    const { openOnnx } = await import('../../formats/models/onnx.js')
    return {
      name,
      features: named,
      rule: ruleFrom(IMPORTED_RULE),
      trainingSites: null,
      heldOut: null,
      ...(await openOnnx(file, named.length)),
    }
  }
  const stored = await readStoredModel(file)
  for (const { option, trained, current } of countingDifferences(stored, job)) {
    const message = `${quote(file.name)} was trained with ${option} ${JSON.stringify(trained)}, and this job has ${JSON.stringify(current)}.`
    warn({ code: 'MODEL_COUNTED_DIFFERENTLY', message })
  }
  return {
    name,
    features: stored.features,
    rule: ruleFrom(stored),
    trainingSites: stored.trainingSites ? new Set(stored.trainingSites) : null,
    heldOut: heldOutPerformance(stored),
    predict: (columns) => predict(stored, columns),
  }
}

function appliedSettings(
  job: DetectArgs,
  models: Model[],
  { features, rule, combine }: ModelSet,
): Record<string, unknown> {
  const settings = modelSettings(job)
  const asSettings = ({ minCoverage, ...rest }: CallingRule): object => ({ ...rest, minDepth: minCoverage })
  return {
    ...settings,
    ...(rule && asSettings(rule)),
    features: hasOwnFeatures(job) ? features : expandFeatures(settings.features ?? ['standard']),
    flanking: settings.flanking ?? 0,
    combine,
    ...(combine === 'separate' && {
      models: models.map(({ name, rule }) => ({ name, ...asSettings(rule) })),
    }),
  }
}

/** Calls `use` with the job's detectors, while their models are open. */
export async function withDetectors<Result>(
  context: FileOpener,
  job: DetectArgs,
  warn: Warn,
  use: (chosen: ChosenDetectors) => Promise<Result>,
): Promise<Result> {
  if (job.detector !== 'model') {
    const detector = DETECTORS.find(({ name }) => name === job.detector)
    if (job.detector !== null && !detector) {
      throw new Error(
        `This worker lacks the detector ${job.detector}. Give every process the same PROBEMILL_DETECTORS.`,
      )
    }
    return use({ detectors: detector ? [{ suffix: '', detector }] : [], models: [], settings: job.settings })
  }
  const settings = modelSettings(job)
  const named = requestedFeatures(
    settings.features ?? ['standard'],
    settings.flanking ?? 0,
    'settings.features',
  )
  const nameOf = uniqueNamer()
  const names = job.models.map((file) => nameOf(withoutExtension(file.name)))
  checkNames('settings.models', settings.models?.map(({ name }) => name) ?? [], names, 'models')
  const models: OpenModel[] = []
  try {
    for (const [i, file] of job.models.entries())
      models.push(await openModel(await context.open(file), names[i]!, job, named, warn))
    refuseOtherFeatures(job, models)
    const set = modelSet(models, named, settings, warn)
    return await use({ detectors: set.detectors, models, settings: appliedSettings(job, models, set) })
  } finally {
    for (const model of models) await model.close?.()
  }
}
