import { expect, test } from 'vitest'
import { loadAllJobTypes } from '../../src/engine/registry.js'
import { validate } from '../../src/engine/validate.js'
import { withReleasedNames } from '../../src/options/aliases.js'
import { alias, group, optionalGroup, withDefault, withVaryingDefault } from '../../src/options/defaults.js'
import {
  choice,
  integer,
  list,
  nullable,
  optional,
  requestSchema,
  strictObject,
} from '../../src/options/fields.js'
import { resolveRequest } from '../../src/options/resolve.js'
import { schemasAt, variantsOf } from '../../src/options/schema-walk.js'

const whole = integer('')
const schema = requestSchema(
  {
    preset: withDefault(choice(['mild', 'harsh'], ''), 'mild'),
    filters: group({ least: withVaryingDefault(whole), most: withDefault(nullable(whole), 9) }, ''),
    pairs: optionalGroup({ gap: withDefault(whole, 7), rounds: withVaryingDefault(whole) }, ''),
    settings: optional(strictObject({ floor: alias('/filters.least', whole) })),
    samples: optional(
      list(strictObject({ untreated: optional(whole), control: alias('untreated', whole) }), ''),
    ),
  },
  {
    preset: {
      mild: { filters: { least: 1 }, pairs: { rounds: 2 } },
      harsh: { filters: { least: 5, most: 6 }, pairs: { rounds: 3 } },
    },
  },
)
// Every request has it, and it is no concern of these tests.
delete schema.properties.priority
const resolve = (request) => resolveRequest(schema, validate(schema, request))

test('a given value wins over the preset’s, and that over the field’s own', () => {
  expect(resolve({}).options).toEqual({ preset: 'mild', filters: { least: 1, most: 9 }, pairs: null })
  expect(resolve({ preset: 'harsh', filters: { least: 0 }, pairs: {} }).options).toEqual({
    preset: 'harsh',
    filters: { least: 0, most: 6 },
    pairs: { gap: 7, rounds: 3 },
  })
  expect(resolve({ preset: 'harsh', filters: { most: null } }).options.filters.most).toBe(null)
})

test('an alias stands for its option, is named in refusals, and leaves the request as it was sent', () => {
  const sent = { settings: { floor: 4 }, samples: [{ control: 1 }, { untreated: 2 }] }
  const request = resolve(structuredClone(sent))
  expect(request.options).toMatchObject({
    filters: { least: 4 },
    samples: [{ untreated: 1 }, { untreated: 2 }],
  })
  expect(() => request.refuseGiven(['filters.least'], 'here')).toThrow('"settings.floor" has no effect here.')
  resolve(Object.freeze({ ...sent, settings: Object.freeze(sent.settings) }))
  expect(sent.samples[0]).toEqual({ control: 1 })
})

test.each([
  [{ settings: { floor: 4 }, filters: { least: 4 } }, '"settings.floor" and "filters.least"'],
  [{ samples: [{}, { control: 1, untreated: 2 }] }, '"samples[1].control" and "samples[1].untreated"'],
])('both names at once are refused', (request, message) => {
  expect(() => resolve(request)).toThrow(
    expect.objectContaining({ code: 'OPTION_CONFLICT', message: expect.stringContaining(message) }),
  )
})

test('restating the default in force is no change', () => {
  const changed = (preset) => resolve({ preset, filters: { most: 6 } }).isChanged('filters.most')
  expect([changed('harsh'), changed('mild')]).toEqual([false, true])
})

test('options under their released names resolve to the same', () => {
  const { options } = resolve({ filters: { least: 4 } })
  const listed = withReleasedNames(options, { 'filters.least': 'settings.floor' })
  expect(listed).toEqual({ preset: 'mild', filters: { most: 9 }, pairs: null, settings: { floor: 4 } })
  expect(resolve(listed).options).toMatchObject(options)
  expect(options.filters.least).toBe(4)
})

function* fieldsOf(parent, keys = []) {
  for (const { items, properties = {} } of variantsOf(parent)) {
    if (items) yield* fieldsOf(items, [...keys, 0])
    for (const [name, field] of Object.entries<any>(properties)) {
      yield { keys: [...keys, name], field }
      yield* fieldsOf(field, [...keys, name])
    }
  }
}

function* leavesOf(value, keys = []) {
  if (value?.constructor !== Object) yield { keys, value }
  else for (const [name, inner] of Object.entries(value)) yield* leavesOf(inner, [...keys, name])
}

test('in every job type, each published default is a valid value and each alias names an option', async () => {
  let checked = 0
  for (const { type, schema: request } of await loadAllJobTypes()) {
    for (const { keys, field } of fieldsOf(request)) {
      const subject = `${type} ${keys.join('.')}`
      if ('default' in field) validate(field, field.default, subject)
      const target = field['x-alias-of']
      if (target === undefined) continue
      const targetKeys = target.startsWith('/')
        ? target.slice(1).split('.')
        : [...keys.slice(0, -1), ...target.split('.')]
      const mayStay = ['mask', 'minDepth', 'regions'].includes(keys.at(-1))
      expect([subject, field.deprecated ?? mayStay, schemasAt(request, targetKeys).length > 0]).toEqual([
        subject,
        true,
        true,
      ])
      checked++
    }
    for (const part of Object.values<object>(request['x-defaults-by'] ?? {}).flatMap(Object.values)) {
      for (const { keys, value } of leavesOf(part)) {
        if (keys.length === 0) continue
        const [field] = schemasAt(request, keys)
        expect([type, keys, field !== undefined]).toEqual([type, keys, true])
        validate(field, value, `${type} ${keys.join('.')}`)
      }
    }
  }
  expect(checked).toBeGreaterThan(20)
})
