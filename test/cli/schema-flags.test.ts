import { expect, test } from 'vitest'
import { flagsOf, parseFlag } from '../../cli/run-flags.js'
import { applySettings } from '../../cli/run-settings.js'
import { smallRequest } from '../support/small-request.js'

const flags = flagsOf(smallRequest)
const flagOf = (field) => flags.find(({ keys }) => keys.join('.') === field)

/** `given` has the text of each flag, or null for a flag without a value. */
function requestOf(given, request = {}) {
  const settings = Object.entries<string>(given).flatMap(([field, text]) =>
    parseFlag(flagOf(field), [text], new Map()),
  )
  applySettings(smallRequest, flags, request, settings)
  return request
}

test.each([
  ['preset', 'A preset. One of a, b, c. Default: a.'],
  ['counting', 'Filters.'],
  ['counting.minMapq', 'The least. Default: 10 with --preset a or b; 0 with --preset c.'],
  ['pairwise', 'Pairs.'],
  ['pairwise.alpha', 'The level. Default: 1 with --preset c; otherwise 0.05.'],
  ['cutoffs', 'Cutoffs. Default: 1 2.'],
  ['pairwise.significance', 'Deprecated: use --pairwise.alpha.'],
  ['minQuality', 'Deprecated: use --counting.min-mapq.'],
])('the help of --%s', (field, description) => {
  expect(flagOf(field).options[0]).toMatchObject({ description, hidden: false })
})

test('a group that may be null is turned on by its flag or a member, and off by null', () => {
  expect(flagOf('pairwise').options[0].flags).toBe('--pairwise [json]')
  expect(requestOf({ pairwise: null })).toEqual({ pairwise: {} })
  expect(requestOf({ 'pairwise.alpha': '0.1' }, { pairwise: null })).toEqual({ pairwise: { alpha: 0.1 } })
  expect(requestOf({ pairwise: 'null' }, { pairwise: { alpha: 0.1 } })).toEqual({ pairwise: null })
})

test('a flag overrides the request file under either name, but two flags are left for the resolver to refuse', () => {
  expect(requestOf({ 'pairwise.alpha': '1' }, { pairwise: { significance: 0.1 } })).toEqual({
    pairwise: { alpha: 1 },
  })
  expect(requestOf({ minQuality: '3' }, { counting: { minMapq: 5 } })).toEqual({
    counting: {},
    minQuality: 3,
  })
  expect(requestOf({ minQuality: '3', 'counting.minMapq': '5' })).toEqual({
    counting: { minMapq: 5 },
    minQuality: 3,
  })
})
