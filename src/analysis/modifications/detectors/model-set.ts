// Makes detectors of the models that a job was given.
import { InputError, type Warn } from '../../../core/errors.js'
import type { CallingRule } from '../../../core/models.js'
import { standardName, unmodifiedBase } from '../../../core/modification-names.js'
import { rnaLetters } from '../../../core/transcripts.js'
import { quote } from '../../../core/wording.js'
import { mean } from '../../../stats/moments.js'
import type { Detector } from '../detector.js'
import { inStandardOrder } from '../models/features.js'
import type { Model } from '../models/predictor.js'
import { IMPORTED_RULE, modelDetector, type ModelSettings, type RuleSettings } from './model.js'

/** A detector, and what its results add to each sample's name. */
export interface SampleDetector {
  suffix: string
  detector: Detector
}

export interface ModelSet {
  /** One, or one for each model if they are kept apart. */
  detectors: SampleDetector[]
  features: string[]
  /** Null if there is no model, or each has its own rule. */
  rule: CallingRule | null
  combine: ModelSettings['combine']
}

/** A model's own rule, with the settings that were given in place of its parts. */
export function ruleWithSettings(own: CallingRule, settings: RuleSettings): CallingRule {
  const mod = standardName(settings.mod ?? own.mod)
  const bases = settings.bases ?? (mod === own.mod ? own.bases : unmodifiedBase(mod))
  if (bases === undefined) {
    throw new InputError('OPTION_CONFLICT', {
      message: `Say in settings.bases which letters ${quote(mod)} is found on.`,
      details: { field: 'settings.bases' },
    })
  }
  return {
    mod,
    bases: rnaLetters(bases),
    minScore: settings.minScore ?? own.minScore,
    minCoverage: settings.minDepth ?? own.minCoverage,
  }
}

function sharedRule(rules: CallingRule[], minScore: number | null, warn: Warn): CallingRule {
  const mods = [...new Set(rules.map(({ mod }) => mod))]
  if (mods.length > 1) {
    throw new InputError('OPTION_CONFLICT', {
      message: `The models call ${mods.join(' and ')}, so their scores cannot be combined. Set settings.combine to separate.`,
      details: { field: 'model' },
    })
  }
  if (rules.length > 1 && minScore === null) {
    const message =
      "The threshold of the combined score is the mean of the models' own, and was not validated. Set settings.minScore."
    warn({ code: 'THRESHOLD_NOT_VALIDATED', message })
  }
  return {
    mod: mods[0]!,
    bases: rnaLetters(rules.map(({ bases }) => bases).join('')),
    minScore: minScore ?? mean(rules.map((rule) => rule.minScore)),
    minCoverage: Math.max(...rules.map(({ minCoverage }) => minCoverage)),
  }
}

/** Without a model, the detector computes the features that were `named`, and calls nothing. */
export function modelSet(models: Model[], named: string[], settings: ModelSettings, warn: Warn): ModelSet {
  const features = inStandardOrder(models.length > 0 ? models.flatMap((model) => model.features) : named)
  if (models.length === 0) {
    const message = 'No model was given, so scores.csv holds the features alone and nothing is called.'
    warn({ code: 'NO_MODEL', message })
    const mod = standardName(settings.mod ?? IMPORTED_RULE.mod)
    const detector = modelDetector(features, [], { ...IMPORTED_RULE, mod })
    return { detectors: [{ suffix: '', detector }], features, rule: null, combine: null }
  }
  if (settings.combine === 'separate') {
    const detectors = models.map((model) => ({
      suffix: ` (${model.name})`,
      detector: modelDetector(features, [model], model.rule),
    }))
    return { detectors, features, rule: null, combine: 'separate' }
  }
  const rules = models.map((model) => model.rule)
  const rule = sharedRule(rules, settings.minScore, warn)
  const combine = settings.combine ?? 'mean'
  const detector = modelDetector(features, models, rule, combine)
  return {
    detectors: [{ suffix: '', detector }],
    features,
    rule,
    combine: models.length > 1 ? combine : null,
  }
}
