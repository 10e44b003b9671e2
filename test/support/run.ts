import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parse } from 'csv-parse/sync'
import { runJob } from '../../src/engine/local/run-job.js'
import { checkSummary } from './summary-check.js'
import { scratchDir } from './scratch.js'

/** Runs a job as `probemill run` does, into a scratch folder, and holds its summary to its promises. */
export async function run(type, request) {
  const outDir = scratchDir()
  const { summary, artifacts } = await runJob(type, request, { outDir })
  await checkSummary(type, request, JSON.parse(readFileSync(join(outDir, 'summary.json'), 'utf8')))
  const path = (name) => join(outDir, name)
  const text = (name) => readFileSync(path(name), 'utf8')
  /** A CSV or TSV artifact as objects of strings. */
  const rows = (name) => parse(text(name), { columns: true, delimiter: name.endsWith('.tsv') ? '\t' : ',' })
  return { summary, artifacts, path, text, rows }
}
