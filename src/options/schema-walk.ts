import type { TSchema } from '../core/typebox.js'
import type { FileFormat } from '../core/files.js'
import { FILE_FORMATS_KEYWORD } from './fields.js'

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function variantsOf(schema: TSchema): TSchema[] {
  return schema.anyOf ? (schema.anyOf as TSchema[]).flatMap(variantsOf) : [schema]
}

/** The schemas that the member `key` of a value may have. */
export function memberSchemas(schemas: readonly TSchema[], key: string | number): TSchema[] {
  return schemas.flatMap(variantsOf).flatMap((variant): TSchema[] => {
    if (typeof key === 'number') return variant.items ? [variant.items] : []
    if (variant.properties && Object.hasOwn(variant.properties, key)) return [variant.properties[key]]
    return Object.values<TSchema>(variant.patternProperties ?? {})
  })
}

/** The schemas that the value at the end of `keys` may have. */
export function schemasAt(schema: TSchema, keys: readonly string[]): TSchema[] {
  return keys.reduce<TSchema[]>((parents, key) => memberSchemas(parents, key), [schema])
}

export interface FileField {
  keys: (string | number)[]
  id: string
  formats: FileFormat[]
}

/** A copy of a request in which each file id has been replaced by what `visit` returns for it. */
export function mapFileFields<Value>(
  schema: TSchema,
  request: Value,
  visit: (field: FileField) => string,
): Value {
  const walk = (schemas: TSchema[], value: unknown, keys: (string | number)[]): unknown => {
    if (schemas.length === 0 || value === null) return value
    const member = (key: string | number, inner: unknown): unknown =>
      walk(memberSchemas(schemas, key), inner, [...keys, key])
    if (Array.isArray(value)) return value.map((inner, index) => member(index, inner))
    if (typeof value === 'object') {
      return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, member(key, inner)]))
    }
    const formats = schemas
      .flatMap(variantsOf)
      .flatMap((variant): FileFormat[] => variant[FILE_FORMATS_KEYWORD] ?? [])
    return typeof value === 'string' && formats.length > 0 ? visit({ keys, id: value, formats }) : value
  }
  return walk([schema], request, []) as Value
}

export function fileFields(schema: TSchema, request: unknown): FileField[] {
  const fields: FileField[] = []
  mapFileFields(schema, request, (field) => {
    fields.push(field)
    return field.id
  })
  return fields
}
