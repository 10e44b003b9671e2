import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import {
  type HeldOutPerformance,
  LEAF,
  MOST_FEATURES,
  type Network,
  type StoredModel,
  type Tree,
  weightCount,
} from '../../core/models.js'
import { MOD_NAME_PATTERN } from '../../core/modification-names.js'
import { Errors, type Static, Type } from '../../core/typebox.js'
import { VERSION } from '../../core/version.js'
import { quote } from '../../core/wording.js'
import { writeText } from '../output.js'
import { readText } from '../text.js'

const FORMAT = 'probemill-model'
const FORMAT_VERSION = 1
export const MOST_MODEL_BYTES = 128 * 2 ** 20

/** Says which of some names is no feature, if one is not. */
export type FeatureCheck = (names: readonly string[]) => string | undefined

const numbers = Type.Array(Type.Number())
const wholeNumbers = Type.Array(Type.Integer())

const recordedOptions = Type.Record(
  Type.String(),
  Type.Union([Type.Number(), Type.Null(), Type.Boolean(), Type.String({ maxLength: 20 })]),
)

const commonSchema = Type.Object({
  algorithm: Type.String({ pattern: '^(forest|network)$' }),
  features: Type.Array(Type.String(), { minItems: 1, maxItems: MOST_FEATURES }),
  mod: Type.String({ pattern: MOD_NAME_PATTERN }),
  bases: Type.String({ pattern: '^[ACGU]+$' }),
  minScore: Type.Number(),
  minCoverage: Type.Number({ minimum: 0 }),
  counting: Type.Optional(recordedOptions),
  otherFilters: Type.Optional(recordedOptions),
  trainingSites: Type.Optional(Type.Array(Type.String())),
})

const share = Type.Number({ minimum: 0, maximum: 1 })
const count = Type.Integer({ minimum: 1 })

const validatedSchema = Type.Object({
  training: Type.Object({
    crossValidation: Type.Object({ positives: count, negatives: count, auc: share, averagePrecision: share }),
  }),
})

const forestSchema = Type.Object({
  trees: Type.Array(
    Type.Object({ feature: wholeNumbers, value: numbers, left: wholeNumbers, right: wholeNumbers }),
    {
      minItems: 1,
    },
  ),
})

const networkSchema = Type.Object({
  network: Type.Object({
    inputs: Type.Array(
      Type.Object({
        feature: Type.Integer({ minimum: 0 }),
        transform: Type.String({ pattern: '^(identity|log1p|equals)$' }),
        code: Type.Optional(Type.Number()),
        mean: Type.Number(),
        sd: Type.Number({ exclusiveMinimum: 0 }),
      }),
    ),
    hiddenUnits: Type.Integer({ minimum: 1 }),
    weights: numbers,
  }),
})

export function invalidModel(file: NamedFile, problem: string, cause?: unknown): InputError {
  return new InputError('MODEL_INVALID', {
    message: `${quote(file.name)} ${problem}`,
    details: { file: file.name },
    cause,
  })
}

/** Children must follow their parents, which also rules out a walk without end. */
export function treeProblem({ feature, value, left, right }: Tree, features: number): string | undefined {
  const nodes = feature.length
  if (nodes === 0 || [value, left, right].some(({ length }) => length !== nodes)) return 'is incomplete'
  for (let node = 0; node < nodes; node++) {
    if (feature[node] === LEAF) continue
    if (feature[node]! < 0 || feature[node]! >= features) {
      return `uses feature number ${feature[node]! + 1}, but ${features} are named`
    }
    if (!(Math.min(left[node]!, right[node]!) > node && Math.max(left[node]!, right[node]!) < nodes)) {
      return `has children of node ${node} that are not among the nodes after it`
    }
  }
  return undefined
}

function networkProblem({ inputs, hiddenUnits, weights }: Network, features: number): string | undefined {
  const beyond = inputs.find(({ feature }) => feature >= features)
  if (beyond) return `the network uses feature number ${beyond.feature + 1}, but ${features} are named`
  const expected = weightCount(inputs.length, hiddenUnits)
  return weights.length === expected
    ? undefined
    : `the network has ${weights.length} weights, not ${expected}`
}

function shapeProblem(stored: StoredModel): string | undefined {
  const error =
    Errors(commonSchema, stored).First() ??
    Errors(stored.algorithm === 'forest' ? forestSchema : networkSchema, stored).First()
  if (error) return `at ${error.path}, ${error.message.toLowerCase()}`
  if (stored.algorithm === 'network') return networkProblem(stored.network, stored.features.length)
  for (const [number, tree] of stored.trees.entries()) {
    const problem = treeProblem(tree, stored.features.length)
    if (problem) return `tree ${number + 1} ${problem}`
  }
  return undefined
}

export async function readModelFile(file: NamedFile, featureProblem: FeatureCheck): Promise<StoredModel> {
  const remedy = 'Send the model.json of a train job, unchanged.'
  const text = await readText(file, MOST_MODEL_BYTES)
  let stored: (StoredModel & { format?: unknown; formatVersion?: unknown }) | null
  try {
    stored = JSON.parse(text) as typeof stored
  } catch (cause) {
    throw invalidModel(file, `is not whole JSON. ${remedy}`, cause)
  }
  if (stored?.format !== FORMAT) throw invalidModel(file, `is not a model. ${remedy}`)
  if (stored.formatVersion !== FORMAT_VERSION) {
    const version = quote(String(stored.formatVersion))
    throw invalidModel(
      file,
      `has format version ${version}, and this release reads ${FORMAT_VERSION}. Upgrade, or train it again.`,
    )
  }
  const malformed = shapeProblem(stored)
  if (malformed) throw invalidModel(file, `is malformed: ${malformed}. ${remedy}`)
  const unknown = featureProblem(stored.features)
  if (unknown) throw invalidModel(file, `has features that do not fit: ${unknown}`)
  return stored
}

/** Null if the model's file has no such figures. */
export function heldOutPerformance(stored: StoredModel): HeldOutPerformance | null {
  if (Errors(validatedSchema, stored).First()) return null
  return (stored as StoredModel & Static<typeof validatedSchema>).training.crossValidation
}

/** `training` is a record for people. Only its `crossValidation` is read back. */
export function writeModelFile(path: string, model: StoredModel, training: object): void {
  const head = { format: FORMAT, formatVersion: FORMAT_VERSION, createdBy: `probemill ${VERSION}`, training }
  const text = JSON.stringify({ ...head, ...model })
  if (text.length >= MOST_MODEL_BYTES) {
    throw new InputError('LIMIT_EXCEEDED', {
      message: `The model would be larger than ${MOST_MODEL_BYTES / 2 ** 20} MiB. Use fewer trees, a larger nodeSize or a lower maxBackgroundRows.`,
      details: { limit: MOST_MODEL_BYTES },
    })
  }
  writeText(path, (output) => output.text(`${text}\n`))
}
