// A program written against a release keeps working. `npm run record-release` made the recording from that release.
import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { beforeAll, describe, expect, test } from 'vitest'
import { scratchDir } from '../support/scratch.js'
import { CORRECTIONS } from './corrections.js'
import { openapiLosses } from './openapi-losses.js'
import { seededRequests } from './requests.js'
import { surveyNames, surveyResults } from './survey.js'

const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url))
const readJson = (path) => JSON.parse(readFileSync(new URL(path, import.meta.url), 'utf8'))
const release = readJson('692460c.recording.json')

/** The last digits of a number depend on the order of a sum and on the version of Node. */
function isSame(recorded, found) {
  if (typeof recorded === 'number' && typeof found === 'number')
    return Math.abs(recorded - found) <= 1e-12 + 1e-6 * Math.abs(recorded)
  if (typeof recorded !== 'object' || recorded === null) return recorded === found
  if (typeof found !== 'object' || found === null || found.length !== recorded.length) return false
  return Object.keys(recorded).every((key) => isSame(recorded[key], found[key]))
}

describe('the API', () => {
  test('keeps every route, field and value', () => {
    expect(openapiLosses(release.openapi, readJson('../../openapi/openapi.json'))).toEqual([])
  })

  test.each([
    ['GET /v1/jobs/{id}/archive is gone', ({ paths }) => delete paths['/v1/jobs/{id}/archive']],
    [
      '.counting.minMapq is gone',
      ({ components }) => delete components.schemas.CountingOptions.properties.minMapq,
    ],
    ['.preset lost cmuts', (_, profile) => profile.properties.preset.enum.pop()],
    ['.untreated is required', (_, profile) => profile.required.push('untreated')],
    ['.treated has a lower maxItems', (_, profile) => (profile.properties.treated.maxItems = 2)],
    ['.id may be left out', ({ components }) => components.schemas.Job.required.shift()],
    [
      '.priority can now be string',
      ({ components }) => (components.schemas.Job.properties.priority.type = 'string'),
    ],
  ])('would be noticed if %s', (loss, change) => {
    const changed = structuredClone(release.openapi)
    change(changed, changed.components.schemas.ProfileRequest)
    expect(openapiLosses(release.openapi, changed).join('\n')).toContain(loss)
  })
})

test('every export, flag, setting and error code is still there', async () => {
  const names = new Set(await surveyNames(CHECKOUT))
  expect(release.names.filter((name) => !names.has(name))).toEqual([])
  expect(new Set(release.names.map((name) => name.split(' ')[0]))).toEqual(
    new Set(['entry', 'export', 'type', 'flag', 'setting', 'error']),
  )
})

describe('the seeded requests', () => {
  let found
  let changed

  beforeAll(async () => {
    found = await surveyResults(CHECKOUT, scratchDir())
    changed = Object.keys(release.results).filter((name) => !isSame(release.results[name], found[name]))
  })

  test('cover every job type of the release', () => {
    const routes = seededRequests(scratchDir()).map(([, type]) => `/v1/jobs/${type}`)
    const released = Object.keys(release.openapi.paths).filter((path) => /^\/v1\/jobs\/\w+$/.test(path))
    expect(released.filter((path) => !routes.includes(path))).toEqual([])
  })

  test('give the same artifacts, columns and numbers, but for the corrections', () => {
    const unexplained = changed.filter((name) => !CORRECTIONS.some(({ facts }) => facts.test(name)))
    const pick = (facts) => Object.fromEntries(unexplained.map((name) => [name, facts[name]]))
    expect(pick(found)).toEqual(pick(release.results))
  })

  test('lose no artifact and no column to a correction', () => {
    expect(changed.filter((name) => /^[^|]*\|[^|]*(\| column \d+)?$/.test(name))).toEqual([])
  })

  test('need each correction, and the changelog explains it', () => {
    const text = readFileSync(new URL('../../CHANGELOG.md', import.meta.url), 'utf8')
    expect(CORRECTIONS.filter(({ facts }) => !changed.some((name) => facts.test(name)))).toEqual([])
    expect(CORRECTIONS.filter(({ changelog }) => !text.includes(changelog))).toEqual([])
  })
})
