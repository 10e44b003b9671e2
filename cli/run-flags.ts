import type { TSchema } from '../src/core/typebox.js'
import { Option } from 'commander'
import { InputError, messageOf } from '../src/core/errors.js'
import { ALIAS_KEYWORD } from '../src/options/defaults.js'
import { variantsOf } from '../src/options/schema-walk.js'
import { flagHelp, flagName, type RequestField } from './run-help.js'
import { parseRange, type SplitRanges } from './run-ranges.js'

export interface Flag extends RequestField {
  /** The flag as help shows it, then its hidden spelling in the request's own camelCase, if that differs. */
  options: Option[]
}

const hasType = (schema: TSchema, ...types: string[]): boolean =>
  variantsOf(schema).some(({ type }) => types.includes(type))

const takesList = (schema: TSchema): boolean => hasType(schema, 'array')

/** An object that may be empty, and so is turned on by its flag alone. */
function isGroup(schema: TSchema): boolean {
  return variantsOf(schema).every(
    ({ type, properties, required }) => type === 'null' || (properties && !required),
  )
}

function placeholderOf(schema: TSchema): string {
  if (takesList(schema)) return '<value...>'
  if (hasType(schema, 'boolean')) return '[true|false]'
  return isGroup(schema) ? '[json]' : '<value>'
}

function optionsFor(request: TSchema, field: RequestField): Option[] {
  const help = flagHelp(request, field)
  const spellings = new Set([flagName(field.keys), field.keys.join('.')])
  return [...spellings].map((name, i) =>
    new Option(`--${name} ${placeholderOf(field.schema)}`, help).hideHelp(i > 0),
  )
}

function presentName(parent: RequestField, key: string, schema: TSchema): string[] | undefined {
  const target: string | undefined = schema.deprecated ? schema[ALIAS_KEYWORD] : undefined
  if (target === undefined) return parent.aliasOf && [...parent.aliasOf, key]
  if (target.startsWith('/')) return target.slice(1).split('.')
  return [...(parent.aliasOf ?? parent.keys), ...target.split('.')]
}

function fieldsIn(parent: RequestField): RequestField[] {
  const members = new Map(
    variantsOf(parent.schema).flatMap((variant) => Object.entries<TSchema>(variant.properties ?? {})),
  )
  return [...members].flatMap(([key, schema]) => {
    const field = { keys: [...parent.keys, key], schema, aliasOf: presentName(parent, key, schema) }
    return [field, ...fieldsIn(field)]
  })
}

/** A flag for each field, and a dotted one for each field of an object. */
export function flagsOf(request: TSchema): Flag[] {
  const fields = fieldsIn({ keys: [], schema: request, aliasOf: undefined })
  return fields.map((field) => ({ ...field, options: optionsFor(request, field) }))
}

function parseJson(text: string, field: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    throw new InputError('REQUEST_INVALID', {
      message: `--${field} is not valid JSON: ${messageOf(error)}.`,
      details: { field },
    })
  }
}

/** Text that fits no type of the field is passed on as it is, for validation to explain. */
function parseValue(schema: TSchema, text: string, field: string, split: SplitRanges): unknown {
  if (/^\s*\{/.test(text) && hasType(schema, 'object')) return parseJson(text, field)
  if (text === 'null' && hasType(schema, 'null')) return null
  if ((text === 'true' || text === 'false') && hasType(schema, 'boolean')) return text === 'true'
  if (text.trim() !== '' && Number.isFinite(Number(text)) && hasType(schema, 'number', 'integer'))
    return Number(text)
  const isRange = variantsOf(schema).some(({ properties }) => properties?.reference && properties.start)
  return isRange ? parseRange(text, split) : text
}

function isJsonList(text: string): boolean {
  try {
    return Array.isArray(JSON.parse(text))
  } catch {
    return false
  }
}

/** The value of a flag that takes a list, from the words of every time that it was given. */
function parseList(schema: TSchema, texts: string[], field: string, split: SplitRanges): unknown {
  const variants = variantsOf(schema)
  const items = variants.find(({ type }) => type === 'array')!.items as TSchema
  if (texts.length === 1) {
    const text = texts[0]!
    if (/^\s*\[/.test(text)) return parseJson(text, field)
    const mayBeSingle = variants.some(
      ({ type, enum: choices }) => type !== 'array' && type !== 'null' && (choices?.includes(text) ?? true),
    )
    if (mayBeSingle || (text === 'null' && hasType(schema, 'null')))
      return parseValue(schema, text, field, split)
  }
  // A comma can be part of a path or a name, but not of a number or a fixed choice.
  const splitsAtCommas = items.enum || hasType(items, 'number', 'integer')
  return texts.flatMap((text) => {
    if (isJsonList(text)) return JSON.parse(text) as unknown[]
    return (splitsAtCommas ? text.split(',') : [text]).map((one) => parseValue(items, one, field, split))
  })
}

/** What a flag was given each time, in the order of the command line. Null is a flag without a value. */
export type FlagTexts = (string | null)[]

/** A value for the field at `keys`. */
export interface Setting {
  keys: string[]
  value: unknown
}

/** A list gets one setting from all its words. Any other flag gets a setting for each time that it was given. */
export function parseFlag({ keys, schema }: Flag, texts: FlagTexts, split: SplitRanges): Setting[] {
  const field = keys.join('.')
  if (takesList(schema)) return [{ keys, value: parseList(schema, texts as string[], field, split) }]
  return texts.map((text) => {
    if (text === null) return { keys, value: hasType(schema, 'boolean') ? true : {} }
    return { keys, value: parseValue(schema, text, field, split) }
  })
}
