import { IMPORTED_RULE, type ModelSettings } from '../../analysis/modifications/detectors/model.js'
import {
  modelSet,
  ruleWithSettings,
  type SampleDetector,
} from '../../analysis/modifications/detectors/model-set.js'
import { featureProblem } from '../../analysis/modifications/models/features.js'
import { type Model, predict } from '../../analysis/modifications/models/predictor.js'
import type { Warn } from '../../core/errors.js'
import { type InputFile, uniqueNamer, withoutExtension } from '../../core/files.js'
import type { StoredModel } from '../../core/models.js'
import { quote } from '../../core/wording.js'
import { readForestTable } from '../../formats/models/forest-table.js'
import { readModelFile } from '../../formats/models/model-file.js'
import type { DetectJob } from '../../options/detect/resolve.js'
import { requestedFeatures } from '../../options/modifications/feature-names.js'

/** The detectors that a job runs on each sample. */
export interface ChosenDetectors {
  detectors: SampleDetector[]
  /** With what the models' files decided. */
  settings: Record<string, unknown>
  close(): Promise<void>
}

export async function readStoredModel(file: InputFile): Promise<StoredModel> {
  if (file.format === 'json') return readModelFile(file, featureProblem)
  const { features, trees } = await readForestTable(file, featureProblem)
  // A forest grown on one letter never splits on `code`, which still belongs in its table of features.
  return { algorithm: 'forest', features: [...new Set([...features, 'code'])], trees, ...IMPORTED_RULE }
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
      models.push({ name, features: named, rule: ruleWithSettings(IMPORTED_RULE, settings), ...network })
      continue
    }
    const stored = await readStoredModel(file)
    warnOfOtherCounting(file, stored, job, warn)
    const model: Model = {
      name,
      features: stored.features,
      rule: ruleWithSettings(stored, settings),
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
  const flanking = settings.flanking ?? 0
  const named = requestedFeatures(settings.features ?? ['standard'], flanking, 'settings.features')
  const models = await openModels(job, named, warn)
  const { detectors, features, rule, combine } = modelSet(models, named, settings, warn)
  const rules =
    combine === 'separate' ? { models: models.map(({ name, rule }) => ({ name, ...rule })) } : rule
  return {
    detectors,
    settings: { ...job.settings, features, flanking, combine, ...rules },
    async close() {
      for (const model of models) await model.close?.()
    },
  }
}
