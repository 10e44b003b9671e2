// `npm run demo`: simulates an experiment and profiles it, all over HTTP, with a service that it starts and stops itself.
// Given a URL, and a key in PROBEMILL_API_KEY, it uses that service instead.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { openAsBlob } from 'node:fs'
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { type Job, ProbemillClient, type SummaryOf } from '../client/index.js'
import { messageOf } from '../src/core/errors.js'
import { SETTINGS } from '../src/core/settings.js'
import { formatCount } from '../src/core/wording.js'

const OUT = resolve('demo-output')

async function withOwnService(use: (baseUrl: string) => Promise<void>): Promise<void> {
  console.log('Starting the service')
  const dataDir = await mkdtemp(join(tmpdir(), 'probemill-demo-'))
  const env = { ...process.env }
  for (const { variable } of Object.values(SETTINGS)) delete env[variable]
  const main = fileURLToPath(new URL('./main.js', import.meta.url))
  const service = spawn(process.execPath, [main, 'serve', '--port', '0', '--data-dir', dataDir], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const exited = once(service, 'exit')
  try {
    await use(
      await new Promise((ready, failed) => {
        service.once('exit', () => failed(new Error('The service did not start.')))
        createInterface(service.stdout).on('line', (line) => {
          const { url, msg } = JSON.parse(line) as { url?: string; msg: string }
          if (msg.includes('unpacked')) console.log(`  ${msg}`)
          if (url) ready(url)
        })
      }),
    )
  } finally {
    service.kill()
    await exited
    await rm(dataDir, { recursive: true, force: true })
  }
}

/** Waits for a job, and saves its artifacts in a folder of the output. */
async function collect(client: ProbemillClient, submitted: Job, folder: string): Promise<void> {
  const { id, status, error, artifacts } = await client.wait(submitted.id)
  if (status !== 'succeeded') throw new Error(error?.message ?? 'The job was cancelled.')
  await mkdir(join(OUT, folder), { recursive: true })
  for (const { name } of artifacts)
    await writeFile(join(OUT, folder, name), (await client.artifact(id, name)).body!)
}

function printResult({
  samples = [],
  verdict,
  checks = [],
  auto = [],
  evaluation = [],
}: SummaryOf<'profile'>): void {
  console.log()
  for (const { condition, reads } of samples)
    console.log(`  ${condition}: ${formatCount(reads.used)} of ${formatCount(reads.seen)} reads used`)
  for (const { reason } of auto) console.log(`  auto: ${reason}`)
  const passed = checks.filter((check) => check.verdict === 'pass').length
  console.log(`  verdict: ${verdict}, with ${passed} of ${checks.length} checks passed`)
  for (const { reference, auc } of evaluation)
    console.log(`  ${reference}: AUC ${auc?.toFixed(3)} against the structure that was simulated`)
  console.log(`\nThe inputs are in ${join(OUT, 'experiment')}, and the results in ${join(OUT, 'profile')}.`)
  console.log(`Open the report: ${join(OUT, 'profile', 'report.html')}`)
}

async function runDemo(baseUrl: string): Promise<void> {
  const client = new ProbemillClient({ baseUrl, apiKey: process.env.PROBEMILL_API_KEY })
  console.log(`Simulating a SHAPE-MaP experiment at ${baseUrl}`)
  await collect(
    client,
    await client.submit('simulate', { length: 200, reads: 20_000, seed: 1 }),
    'experiment',
  )

  console.log('Uploading its reads, and making a reactivity profile')
  const upload = async (name: string): Promise<string> =>
    (await client.upload(await openAsBlob(join(OUT, 'experiment', name)), name)).id
  const job = await client.submit('profile', {
    label: 'Demo: a simulated RNA',
    preset: 'auto',
    reference: await upload('reference.fa'),
    treated: [await upload('treated.bam')],
    untreated: [await upload('untreated.bam')],
    structures: [await upload('structures.db')],
  })
  await collect(client, job, 'profile')
  printResult(await client.summary(job.id, 'profile'))
}

try {
  await (process.argv[2] ? runDemo(process.argv[2]) : withOwnService(runDemo))
} catch (error) {
  console.error(`The demo failed: ${messageOf(error)}`)
  process.exitCode = 1
}
