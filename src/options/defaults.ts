// How a schema says what an option is when it is left out, and what it used to be called. `resolveRequest` applies both.
import {
  type Kind,
  type Static,
  type TBoolean,
  type TNull,
  type TObject,
  type TOptional,
  type TProperties,
  type TSchema,
  type TUnion,
  Type,
} from '../core/typebox.js'
import { flag, nullable, strictObject } from './fields.js'

/** The keyword by which a field names the field that it stands for. */
export const ALIAS_KEYWORD = 'x-alias-of'

// The field '~role' exists only in the types, where `Resolved` reads it.

/** May be left out of a request, and has a value once that is resolved. */
export type Defaulted<Schema extends TSchema> = TOptional<Schema> & { '~role': 'defaulted' }
export type Alias<Schema extends TSchema> = TOptional<Schema> & { '~role': 'alias' }

export function withDefault<Schema extends TSchema>(
  schema: Schema,
  value: NoInfer<Static<Schema>>,
): Defaulted<Schema> {
  return Type.Optional({ ...schema, default: value }) as Defaulted<Schema>
}

/**
 * An option whose default is in the request's `DefaultsBy`. It has no `default` of its own, because a client that
 * fills those in would override the preset.
 */
export function withVaryingDefault<Schema extends TSchema>(schema: Schema): Defaulted<Schema> {
  return Type.Optional(schema) as Defaulted<Schema>
}

/** Gives each field the default on which all `alternatives` agree. Where they differ, its default varies. */
export function withDefaults<Fields extends TProperties>(
  fields: Fields,
  ...alternatives: Record<keyof Fields, unknown>[]
): { [Name in keyof Fields]: Defaulted<Fields[Name]> } {
  const entries = Object.entries(fields).map(([name, schema]) => {
    const values = new Set(alternatives.map((defaults) => JSON.stringify(defaults[name])))
    return [
      name,
      values.size === 1 ? withDefault(schema, alternatives[0]![name]) : withVaryingDefault(schema),
    ]
  })
  return Object.fromEntries(entries) as { [Name in keyof Fields]: Defaulted<Fields[Name]> }
}

/** Options that belong together. Left out, each has its default. */
export function group<Fields extends TProperties>(
  fields: Fields,
  description: string,
): Defaulted<TObject<Fields>> {
  return withDefault(strictObject(fields, description), {} as Static<TObject<Fields>>)
}

/** The options of something that is done only if they are given, even as `{}`. Otherwise they resolve to null. */
export function optionalGroup<Fields extends TProperties>(
  fields: Fields,
  description: string,
): Defaulted<TUnion<[TObject<Fields>, TNull]>> {
  return withDefault(nullable(strictObject(fields, description)), null)
}

/**
 * A released name of an option. `target` is the path of its present name: from the object that holds the alias or,
 * after a slash, from the top of the request. `schema` is what the released name took.
 */
export function alias<Schema extends TSchema>(target: string, schema: Schema): Alias<Schema> {
  const description = `The earlier name of \`${target.replace(/^\//, '')}\`.`
  return { ...shorthand(target, schema), description, deprecated: true }
}

/**
 * Like `alias`, but not deprecated. Job types keep `mask`, `minDepth` and `regions` in different groups, and this
 * lets a request of any type give them at its top.
 */
export function shorthand<Schema extends TSchema>(target: string, schema: Schema): Alias<Schema> {
  const description = `The same as \`${target.replace(/^\//, '')}\`.`
  const renamed: Schema = { ...schema, description, [ALIAS_KEYWORD]: target }
  delete renamed.default
  return Type.Optional(renamed) as Alias<Schema>
}

/** Whether a job type draws. Types that only prepare data do not by default. */
export function figuresOption(isOn: boolean): Defaulted<TBoolean> {
  return withDefault(flag('Draw the figures and `report.html`.'), isOn)
}

/** An alias for each renamed field that takes what the field takes. `releasedNames` is as for `withReleasedNames`. */
export function aliasesOf<Fields extends TProperties, const Released extends string>(
  fields: Fields,
  releasedNames: { [Name in keyof NoInfer<Fields>]?: Released },
): Record<Released, Alias<TSchema>> {
  const entries = Object.entries(releasedNames).map(([name, released]) => [
    released,
    alias(name, fields[name]!),
  ])
  return Object.fromEntries(entries) as Record<Released, Alias<TSchema>>
}

type Presence<Field> = Field extends { '~role': 'alias' }
  ? 'never'
  : Field extends { '~role': 'defaulted' }
    ? 'always'
    : Field extends TOptional<TSchema>
      ? 'maybe'
      : 'always'

type Merged<Parts> = { [Name in keyof Parts]: Parts[Name] } & {}

type ResolvedFields<Fields> = Merged<
  {
    [Name in keyof Fields as Presence<Fields[Name]> extends 'always' ? Name : never]: Resolved<Fields[Name]>
  } & {
    [Name in keyof Fields as Presence<Fields[Name]> extends 'maybe' ? Name : never]?: Resolved<Fields[Name]>
  }
>

/** What a schema's value is once it is resolved: with every default, and without aliases. */
export type Resolved<Schema> = Schema extends { [Kind]: 'Object'; properties: infer Fields }
  ? ResolvedFields<Fields>
  : Schema extends { [Kind]: 'Array'; items: infer Item }
    ? Resolved<Item>[]
    : Schema extends { [Kind]: 'Union'; anyOf: (infer Variant)[] }
      ? Resolved<Variant>
      : Schema extends TSchema
        ? Static<Schema>
        : never
