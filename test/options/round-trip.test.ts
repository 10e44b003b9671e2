// `summary.options`, sent back with the same files, gives the same result.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { VERSION } from '../../src/core/version.js'
import { runJob } from '../../src/engine/local/run-job.js'
import { artifactFacts } from '../release/artifact-facts.js'
import { seededRequests } from '../release/requests.js'
import { scratchDir } from '../support/scratch.js'
import { checkSummary, requestFromSummary } from '../support/summary-check.js'

const root = scratchDir()
const requests = seededRequests(root).map(([name, type, request]) => ({
  name,
  type,
  request: JSON.parse(JSON.stringify(request)),
}))
const firstRuns = new Map()

async function factsOfRun(type, request, outDir) {
  const { artifacts } = await runJob(type, request, { outDir })
  const facts = {}
  for (const artifact of artifacts)
    facts[artifact] = Object.fromEntries(
      await artifactFacts(join(outDir, artifact), { root, version: VERSION }),
    )
  return facts
}

/** Runs a request once, after those whose results it reads. */
async function firstRun({ name, type, request }) {
  for (const other of requests)
    if (JSON.stringify(request).includes(`${join(root, other.name)}/`)) await firstRun(other)
  if (!firstRuns.has(name)) firstRuns.set(name, await factsOfRun(type, request, join(root, name)))
  return firstRuns.get(name)
}

/** The options state the signal that `convert` had to assume, so the second run has nothing to warn of. */
function withoutAssumedSignal(facts) {
  const summary = facts['summary.json']
  if (summary['.type'] !== 'convert') return facts
  const kept = Object.entries(summary).filter(([name]) => !name.startsWith('.warnings[SIGNAL_ASSUMED]'))
  return { ...facts, 'summary.json': Object.fromEntries(kept) }
}

test.each(requests)('$type: $name', async (seeded) => {
  const { name, type, request } = seeded
  const first = await firstRun(seeded)
  const summary = JSON.parse(readFileSync(join(root, name, 'summary.json'), 'utf8'))
  await checkSummary(type, request, summary)
  const again = await factsOfRun(type, await requestFromSummary(type, request, summary), scratchDir())
  expect(again).toEqual(withoutAssumedSignal(first))
})
