// Finds where an OpenAPI document no longer keeps what an earlier one promised. Additions are no loss.

const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties']
const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties']

/** A caller must still be able to send all that it could, and to understand all that it receives. */
type Direction = 'sent' | 'received'

export function openapiLosses(before, after) {
  const variantsOf = (document, schema) => {
    if (schema.$ref) return variantsOf(document, document.components.schemas[schema.$ref.split('/').at(-1)])
    if (schema.anyOf) return schema.anyOf.flatMap((variant) => variantsOf(document, variant))
    return Array.isArray(schema.type) ? schema.type.map((type) => ({ ...schema, type })) : [schema]
  }

  function* schemaLosses(old, now, direction: Direction, place) {
    if (!now) return yield `${place} is gone`
    const [oldVariants, newVariants] = [variantsOf(before, old), variantsOf(after, now)]
    for (const variant of oldVariants) {
      const candidates = newVariants
        .filter(({ type }) => type === variant.type || (type === 'number' && variant.type === 'integer'))
        .map((candidate) => [...variantLosses(variant, candidate, direction, place)])
        .sort((a, b) => a.length - b.length)
      yield* candidates[0] ?? [`${place} can no longer be ${variant.type}`]
    }
    if (direction === 'sent') return
    for (const { type } of newVariants) {
      if (!oldVariants.some((variant) => variant.type === type)) yield `${place} can now be ${type}`
    }
  }

  function* tighterLimits(old, now, place) {
    for (const key of LOWER_BOUNDS)
      if (now[key] > (old[key] ?? -Infinity)) yield `${place} has a higher ${key}`
    for (const key of UPPER_BOUNDS) if (now[key] < (old[key] ?? Infinity)) yield `${place} has a lower ${key}`
    for (const key of ['pattern', 'const', 'multipleOf', 'uniqueItems'])
      if (now[key] !== undefined && now[key] !== old[key]) yield `${place} has another ${key}`
    if (now.enum && !old.enum && old.const === undefined) yield `${place} takes only listed values`
    if (old.default !== undefined && JSON.stringify(old.default) !== JSON.stringify(now.default))
      yield `${place} has another default`
    for (const name of now.required ?? [])
      if (!old.required?.includes(name)) yield `${place}.${name} is required`
  }

  function* variantLosses(old, now, direction: Direction, place) {
    for (const key of ['enum', 'x-file-formats']) {
      for (const value of old[key] ?? [])
        if (now[key] && !now[key].includes(value)) yield `${place} lost ${value}`
    }
    if (direction === 'sent') {
      yield* tighterLimits(old, now, place)
    } else {
      for (const name of old.required ?? [])
        if (!now.required?.includes(name)) yield `${place}.${name} may be left out`
    }
    for (const [name, field] of Object.entries(old.properties ?? {}))
      yield* schemaLosses(field, now.properties?.[name], direction, `${place}.${name}`)
    for (const key of ['items', 'additionalProperties']) {
      if (typeof old[key] === 'object') yield* schemaLosses(old[key], now[key], direction, `${place}[]`)
    }
  }

  function* contentLosses(old, now, direction: Direction, place) {
    for (const [type, { schema }] of Object.entries<any>(old?.content ?? {}))
      yield* schemaLosses(schema, now?.content?.[type]?.schema, direction, `${place} ${type}`)
  }

  function* operationLosses(old, now, place) {
    if (!now) return yield `${place} is gone`
    if (now.operationId !== old.operationId) yield `${place} has another operationId`
    const twinIn = (operation, parameter) =>
      operation.parameters?.find((other) => other.name === parameter.name && other.in === parameter.in)
    for (const parameter of old.parameters ?? [])
      yield* schemaLosses(
        parameter.schema,
        twinIn(now, parameter)?.schema,
        'sent',
        `${place} ${parameter.name}`,
      )
    for (const parameter of now.parameters ?? [])
      if (parameter.required && !twinIn(old, parameter)?.required)
        yield `${place} ${parameter.name} is required`
    yield* contentLosses(old.requestBody, now.requestBody, 'sent', place)
    for (const [status, response] of Object.entries<any>(old.responses)) {
      const twin = now.responses[status]
      if (!twin) yield `${place} ${status} is gone`
      yield* contentLosses(response, twin, 'received', `${place} ${status}`)
      for (const name of Object.keys(response.headers ?? {}))
        if (!twin?.headers?.[name]) yield `${place} ${status} lost the header ${name}`
    }
  }

  const losses = []
  for (const name of Object.keys(before.components.schemas))
    if (!after.components.schemas[name]) losses.push(`The schema ${name} is gone`)
  for (const [path, operations] of Object.entries<any>(before.paths)) {
    for (const [method, operation] of Object.entries(operations))
      losses.push(
        ...operationLosses(operation, after.paths[path]?.[method], `${method.toUpperCase()} ${path}`),
      )
  }
  return losses
}
