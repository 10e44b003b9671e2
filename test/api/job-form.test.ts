import { expect, test } from 'vitest'
import { JobForm } from '../../api/intake/job-form.js'
import { smallRequest } from '../support/small-request.js'

const form = new JobForm({ schema: smallRequest } as never)

function requestOf(...texts) {
  const fields = texts.map((text) => text.split('=')).map(([field, value]) => ({ field, value }))
  return form.request({ files: [], fields }, ({ id }) => id)
}

test.each([
  [['control=a', 'control=b'], { control: ['a', 'b'] }],
  [['pairwise.significance=0.1', 'minQuality=3'], { pairwise: { significance: 0.1 }, minQuality: 3 }],
  [['pairwise={}', 'pairwise.alpha=1'], { pairwise: { alpha: 1 } }],
  [['pairwise=null', 'cutoffs=null'], { pairwise: null, cutoffs: null }],
  [['cutoffs=3'], { cutoffs: [3] }],
  [['cutoffs=3', 'cutoffs=[4,5]'], { cutoffs: [3, 4, 5] }],
])('the fields %j', (texts, request) => {
  expect(requestOf(...texts)).toEqual(request)
})

test('a key of __proto__ stays a key, for validation to refuse', () => {
  const request = requestOf('options={"__proto__": {"a": 1}}', 'options={"__proto__": {"b": 2}}')
  expect(JSON.stringify(request)).toBe('{"__proto__":{"a":1,"b":2}}')
  expect({}).not.toHaveProperty('b')
})

test('its schema shows the default preset, and marks an earlier name', () => {
  expect(form.schema()).toMatchObject({
    properties: {
      preset: { enum: ['a', 'b', 'c'], default: 'a' },
      control: { type: 'array', deprecated: true },
    },
  })
})
