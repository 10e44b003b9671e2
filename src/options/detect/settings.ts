// Schemas for the settings that detectors declare.
import type { Detector, Setting } from '../../analysis/modifications/detector.js'
import { inosine } from '../../analysis/modifications/detectors/inosine.js'
import {
  MODEL_SETTINGS,
  type ModelSettings,
  type RuleSettings,
} from '../../analysis/modifications/detectors/model.js'
import { ribomethseq } from '../../analysis/modifications/detectors/ribomethseq.js'
import { groupBy } from '../../core/group-by.js'
import { type TObject, type TProperties, type TSchema, Type } from '../../core/typebox.js'
import { withReleasedNames } from '../aliases.js'
import { alias, ALIAS_KEYWORD, withDefault, withVaryingDefault } from '../defaults.js'
import { choice, list, nullable, optional, strictObject } from '../fields.js'
import { nameText } from '../modifications/inputs.js'
import { variantsOf } from '../schema-walk.js'

/** What a request needs to know of a value of `detector`. */
export type DetectorChoice = Pick<Detector, 'name' | 'description' | 'settings' | 'readFilters'>

/** `model` becomes a detector only once its files are read. */
export const MODEL_CHOICE: DetectorChoice = {
  name: 'model',
  description: 'Whatever the `model` was trained for.',
  settings: MODEL_SETTINGS,
}

export interface ModelSetSettings extends ModelSettings {
  /** Rules for single models of a set that is kept apart. */
  models?: (RuleSettings & { name: string })[]
}

/** By detector, the released name of each setting that has another now. A user's detector keeps its own names. */
const RELEASED_NAMES = new Map<object, Record<string, string>>([
  [inosine, { minDepth: 'minCoverage' }],
  [ribomethseq, { flanking: 'flankingRegion', flankingMean: 'flankingRegionMean' }],
  [MODEL_CHOICE, { minDepth: 'minCoverage' }],
])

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

function fieldsOf(
  settings: Record<string, Setting>,
  releasedNames: Record<string, string> = {},
): TProperties {
  const fields: TProperties = {}
  for (const [name, setting] of Object.entries(settings)) {
    const schema = setting.default === null ? nullable(settingSchema(setting)) : settingSchema(setting)
    fields[name] = withDefault(schema, setting.default)
    if (Object.hasOwn(releasedNames, name)) fields[releasedNames[name]!] = alias(name, schema)
  }
  return fields
}

const { mod, bases, minScore, minDepth } = MODEL_SETTINGS
const modelRules = list(
  strictObject({
    name: nameText,
    ...fieldsOf({ mod, bases, minScore, minDepth }, RELEASED_NAMES.get(MODEL_CHOICE)),
  }),
  'With `combine` separate: a rule for single models, each named as its file is, less the extension.',
  { maxItems: 20 },
)

/** One detector's own settings, with their defaults and bounds. */
export function settingsSchema(detector: DetectorChoice): TObject {
  const fields = fieldsOf(detector.settings, RELEASED_NAMES.get(detector))
  return strictObject(detector === MODEL_CHOICE ? { ...fields, models: optional(modelRules) } : fields)
}

/** A field that takes what any of `schemas` takes. Bounds that detectors do not share are checked by the plan. */
function mergedField(schemas: TSchema[], description: string): TSchema {
  const ownKeywords = ['default', 'description', 'deprecated', ALIAS_KEYWORD]
  const dropped = schemas.length > 1 ? [...ownKeywords, 'minimum', 'maximum'] : ownKeywords
  const distinct = new Map<string, TSchema>()
  for (const variant of schemas.flatMap(variantsOf)) {
    const bare = { ...variant }
    for (const keyword of dropped) delete bare[keyword]
    distinct.set(JSON.stringify(bare), bare)
  }
  return Type.Union([...distinct.values()], { description })
}

/** The request's one field for each name that any of the detectors has. */
export function allSettingFields(detectors: readonly DetectorChoice[]): TProperties {
  const declared = detectors.flatMap((detector) =>
    Object.entries(settingsSchema(detector).properties).map(([name, schema]) => ({ detector, name, schema })),
  )
  const fields: TProperties = {}
  for (const [name, owners] of groupBy(declared, (one) => one.name)) {
    const schemas = owners.map(({ schema }) => schema)
    const description = owners
      .map(({ detector, schema }) => `${detector.name}: ${schema.description}`)
      .join(' ')
    const field = mergedField(schemas, description)
    // Where a user's detector has a released name for its own, only each detector's own schema can have the alias.
    const isAlias = schemas.every((schema) => ALIAS_KEYWORD in schema)
    fields[name] = isAlias ? alias(schemas[0]![ALIAS_KEYWORD], field) : withVaryingDefault(field)
  }
  return fields
}

/** A detector's settings as `summary.options.settings` lists them. */
export function settingsInForce(detector: DetectorChoice, settings: object): Record<string, unknown> {
  const releasedNames = RELEASED_NAMES.get(detector) ?? {}
  const listed = withReleasedNames(settings, releasedNames)
  if (detector === MODEL_CHOICE && Array.isArray(listed.models)) {
    listed.models = listed.models.map((rule: object) => withReleasedNames(rule, releasedNames))
  }
  return listed
}
