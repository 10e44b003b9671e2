import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { type TSchema, Type } from '../../core/typebox.js'
import { DATA_TYPE_NAMES } from '../../analysis/modifications/data-types.js'
import type { Detector, Setting } from '../../analysis/modifications/detector.js'
import { alkanilineseq } from '../../analysis/modifications/detectors/alkanilineseq.js'
import { inosine } from '../../analysis/modifications/detectors/inosine.js'
import { MOD_NAME_PATTERN } from '../../core/modification-names.js'
import { ribomethseq } from '../../analysis/modifications/detectors/ribomethseq.js'
import { messageOf } from '../../core/errors.js'
import { SetupError } from '../../core/service-errors.js'
import { validate } from '../../engine/validate.js'
import { choice, flag, integer, list, optional, strictObject } from '../fields.js'
import { READ_FILTER_NAMES } from '../modifications/inputs.js'
import { PLACE_COLUMNS } from '../../core/sites.js'

export const BUILT_IN = [inosine, ribomethseq, alkanilineseq] as unknown as Detector[]

/** Names that every detector's settings or results already have. */
const COMMON_SETTINGS: string[] = [...READ_FILTER_NAMES, 'maxDepth', 'findMod']
const COMMON_COLUMNS = [...PLACE_COLUMNS, 'base', 'mod', 'labels']

const word = Type.String({ pattern: '^[A-Za-z][A-Za-z0-9_]{0,49}$' })
const someFunction = Type.Function([], Type.Unknown())

const detectorSchema = strictObject({
  name: Type.String({ pattern: '^[a-z][a-z0-9-]{0,49}$' }),
  description: Type.String(),
  modifications: list(Type.String({ pattern: MOD_NAME_PATTERN }), 'The names that it can call.'),
  sequenceType: optional(choice(['RNA', 'DNA'], '')),
  dataTypes: list(choice(DATA_TYPE_NAMES, ''), 'The data types that it reads.'),
  needsControl: optional(flag('')),
  readFilters: optional(
    Type.Partial(strictObject({ minQuality: integer(''), minLength: integer(''), maxLength: integer('') })),
  ),
  settings: Type.Record(
    word,
    Type.Object({
      type: choice(['number', 'integer', 'boolean', 'string', 'array'], ''),
      description: Type.String(),
      default: Type.Unknown(),
    }),
    { additionalProperties: false },
  ),
  checkSettings: optional(someFunction),
  scores: Type.Array(word, { minItems: 1, uniqueItems: true }),
  mainScore: word,
  plottedScores: optional(list(word, '')),
  score: someFunction,
  call: someFunction,
  evidence: optional(
    strictObject({ description: Type.String(), reads: someFunction, fraction: someFunction }),
  ),
})

export function settingSchema(setting: Setting): TSchema {
  const { default: _, type: __, ...keywords } = setting
  switch (setting.type) {
    case 'number':
      return Type.Number(keywords)
    case 'integer':
      return Type.Integer(keywords)
    case 'boolean':
      return Type.Boolean(keywords)
    case 'string':
      return setting.enum
        ? choice(setting.enum, setting.description)
        : Type.String({ maxLength: 1000, ...keywords })
    case 'array':
      return list(setting.items.type === 'number' ? Type.Number() : Type.String(), setting.description, {
        maxItems: 500,
      })
  }
}

export function checkDetector(candidate: unknown, taken: string[]): Detector {
  validate(detectorSchema, candidate, 'Its default export')
  const detector = candidate as Detector
  const { name, scores, mainScore, plottedScores = [], settings } = detector
  if (taken.includes(name)) throw new Error(`There is already a detector named "${name}".`)
  const unlisted = [mainScore, ...plottedScores].find((score) => !scores.includes(score))
  if (unlisted) throw new Error(`"${unlisted}" is not among its scores.`)
  const reserved =
    scores.find(
      (score) =>
        COMMON_COLUMNS.includes(score) ||
        /^(treated|control)_/.test(score) ||
        (score === 'score' && score !== mainScore),
    ) ?? Object.keys(settings).find((setting) => COMMON_SETTINGS.includes(setting))
  if (reserved) throw new Error(`The name "${reserved}" is reserved.`)
  for (const [key, setting] of Object.entries(settings)) {
    if (setting.default !== null) validate(settingSchema(setting), setting.default, `The default of ${key}`)
  }
  return detector
}

/** A path, or a package installed in the working directory or beside Probemill. */
function locate(entry: string): string {
  if (/^[./]|^[^@].*\.m?js$/.test(entry)) return pathToFileURL(resolve(entry)).href
  try {
    return pathToFileURL(createRequire(resolve('index.js')).resolve(entry)).href
  } catch {
    return entry
  }
}

/**
 * The built-in detectors, and those of the modules that `extras` lists with commas. `extras` is code to run, so it
 * comes from the operator's environment and never from a request.
 */
export async function loadDetectors(extras = ''): Promise<Detector[]> {
  const detectors = [...BUILT_IN]
  for (const entry of extras
    .split(',')
    .map((text) => text.trim())
    .filter(Boolean)) {
    try {
      const module = (await import(/* @vite-ignore */ locate(entry))) as { default?: unknown }
      for (const candidate of [module.default].flat()) {
        detectors.push(checkDetector(candidate, ['model', ...detectors.map(({ name }) => name)]))
      }
    } catch (cause) {
      throw new SetupError(
        `PROBEMILL_DETECTORS names "${entry}", which cannot be used as a detector. ${messageOf(cause)}`,
        { cause },
      )
    }
  }
  return detectors
}
