import type { Detector } from '../../analysis/modifications/detector.js'
import {
  IMPORTED_RULE,
  modelDetector,
  type ModelSettings,
} from '../../analysis/modifications/detectors/model.js'
import { inStandardOrder } from '../../analysis/modifications/models/features.js'
import { type CallingRule, type Model, predict } from '../../analysis/modifications/models/predictor.js'
import { standardName, unmodifiedBase } from '../../core/modification-names.js'
import type { Warning } from '../../core/errors.js'
import { type InputFile, uniqueNamer, withoutExtension } from '../../core/files.js'
import { rnaLetters } from '../../core/transcripts.js'
import { quote } from '../../core/wording.js'
import { mean } from '../../stats/moments.js'
import { conflict } from '../../options/conflicts.js'
import { requestedFeatures } from '../../options/modifications/feature-names.js'
import { readForestTable } from '../../formats/models/forest-table.js'
import { readModelFile, type StoredModel } from '../../formats/models/model-file.js'
import type { DetectJob } from '../../options/detect/resolve.js'

/** The detectors that a job runs on each sample: one, or one for each model of a set that is kept apart. */
export interface ChosenDetectors {
  detectors: { suffix: string; detector: Detector }[]
  settings: Record<string, unknown>
  close(): Promise<void>
}

type Warn = (warning: Warning) => void

export async function readStoredModel(file: InputFile): Promise<StoredModel> {
  if (file.format === 'json') return readModelFile(file)
  const { features, trees } = await readForestTable(file)
  // A forest grown on one letter never splits on `code`, which still belongs in its table of features.
  return { algorithm: 'forest', features: [...new Set([...features, 'code'])], trees, ...IMPORTED_RULE }
}

function overridden(own: CallingRule, settings: ModelSettings): CallingRule {
  const mod = standardName(settings.mod ?? own.mod)
  const bases = settings.bases ?? (mod === own.mod ? own.bases : unmodifiedBase(mod))
  if (bases === undefined)
    throw conflict('settings.bases', `Say in settings.bases which letters ${quote(mod)} is found on.`)
  return {
    mod,
    bases: rnaLetters(bases),
    minScore: settings.minScore ?? own.minScore,
    minCoverage: settings.minCoverage ?? own.minCoverage,
  }
}

function warnOfOtherCounting(file: InputFile, stored: StoredModel, { inputs }: DetectJob, warn: Warn): void {
  const current: Record<string, unknown> = { ...inputs.filters, maxDepth: inputs.maxDepth }
  for (const [name, value] of Object.entries(stored.counting ?? {})) {
    if (name === 'library' || !Object.hasOwn(current, name) || current[name] === value) continue
    warn({
      code: 'MODEL_COUNTED_DIFFERENTLY',
      message: `${quote(file.name)} was trained with settings.${name} ${JSON.stringify(value)}, and this job has ${JSON.stringify(current[name])}.`,
    })
  }
}

function sharedRule(models: Model[], settings: ModelSettings, warn: Warn): CallingRule {
  const rules = models.map(({ rule }) => rule)
  if (rules.some(({ mod }) => mod !== rules[0]!.mod)) {
    const mods = [...new Set(rules.map(({ mod }) => mod))].join(' and ')
    throw conflict(
      'model',
      `The models call ${mods}, so their scores cannot be combined. Set settings.combine to separate.`,
    )
  }
  if (rules.length > 1 && settings.minScore === null) {
    const message =
      "The threshold of the combined score is the mean of the models' own, and was not validated. Set settings.minScore."
    warn({ code: 'THRESHOLD_NOT_VALIDATED', message })
  }
  return {
    mod: rules[0]!.mod,
    bases: rnaLetters(rules.map(({ bases }) => bases).join('')),
    minScore: settings.minScore ?? mean(rules.map(({ minScore }) => minScore)),
    minCoverage: Math.max(...rules.map(({ minCoverage }) => minCoverage)),
  }
}

async function openModels(
  job: DetectJob,
  named: string[],
  warn: Warn,
): Promise<(Model & { close?(): Promise<void> })[]> {
  const settings = job.settings as unknown as ModelSettings
  const nameOf = uniqueNamer()
  const models = []
  for (const file of job.models) {
    const name = nameOf(withoutExtension(file.name))
    if (file.format === 'onnx') {
      const network = await (await import('../../formats/models/onnx.js')).openOnnx(file, named.length)
      models.push({ name, features: named, rule: overridden(IMPORTED_RULE, settings), ...network })
      continue
    }
    const stored = await readStoredModel(file)
    warnOfOtherCounting(file, stored, job, warn)
    const model: Model = {
      name,
      features: stored.features,
      rule: overridden(stored, settings),
      predict: (columns) => predict(stored, columns),
    }
    models.push(model)
  }
  return models
}

export async function chooseDetectors(job: DetectJob, warn: Warn): Promise<ChosenDetectors> {
  if (job.detectorName !== 'model') {
    const detectors = job.detector ? [{ suffix: '', detector: job.detector }] : []
    return { detectors, settings: job.settings, close: async () => {} }
  }
  const settings = job.settings as unknown as ModelSettings
  const named = requestedFeatures(
    settings.features ?? ['standard'],
    settings.flanking ?? 0,
    'settings.features',
  )
  const models = await openModels(job, named, warn)
  const close = async (): Promise<void> => {
    for (const model of models) await model.close?.()
  }
  const features = inStandardOrder(models.length > 0 ? models.flatMap((model) => model.features) : named)
  const resolved = { ...job.settings, features, flanking: settings.flanking ?? 0 }
  if (settings.combine === 'separate') {
    const detectors = models.map((model) => ({
      suffix: ` (${model.name})`,
      detector: modelDetector(features, [model], model.rule),
    }))
    return {
      detectors,
      settings: { ...resolved, models: models.map(({ name, rule }) => ({ name, ...rule })) },
      close,
    }
  }
  if (models.length === 0) {
    warn({
      code: 'NO_MODEL',
      message: 'No model was given, so scores.csv holds the features alone and nothing is called.',
    })
  }
  const rule =
    models.length > 0
      ? sharedRule(models, settings, warn)
      : { ...IMPORTED_RULE, mod: standardName(settings.mod ?? IMPORTED_RULE.mod) }
  const combine = models.length > 1 ? (settings.combine ?? 'mean') : null
  return {
    detectors: [{ suffix: '', detector: modelDetector(features, models, rule, combine ?? undefined) }],
    settings: { ...resolved, ...(models.length > 0 && rule), combine },
    close,
  }
}
