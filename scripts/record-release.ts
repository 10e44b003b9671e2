// Records what a release offers, for test/release/release.test.ts. It is run once for each release:
//   npm run record-release -- BUILT_CHECKOUT_OF_THE_RELEASE
import { execFileSync } from 'node:child_process'
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { surveyNames, surveyResults } from '../test/release/survey.js'

/** JSON with one entry a line, which a person can search. */
function linesOf(entries: object): string {
  const lines = Object.entries(entries).map(
    ([key, value]) => `${JSON.stringify(key)}: ${JSON.stringify(value)}`,
  )
  return `{\n${lines.join(',\n')}\n}`
}

const checkout = resolve(process.argv[2] ?? '.')
const commit = execFileSync('git', ['rev-parse', '--short=7', 'HEAD'], { cwd: checkout }).toString().trim()
const target = new URL(`../test/release/${commit}.recording.json`, import.meta.url)
if (existsSync(target)) throw new Error(`${commit} is already recorded, and a recording must never change.`)

const root = mkdtempSync(join(tmpdir(), 'probemill-release-'))
try {
  const openapi = JSON.parse(readFileSync(join(checkout, 'openapi/openapi.json'), 'utf8')) as object
  const parts = [
    `"openapi": ${linesOf(openapi)}`,
    `"names": ${JSON.stringify(await surveyNames(checkout), null, 1)}`,
    `"results": ${linesOf(await surveyResults(checkout, root))}`,
  ]
  writeFileSync(target, `{\n${parts.join(',\n')}\n}\n`)
} finally {
  rmSync(root, { recursive: true })
}
