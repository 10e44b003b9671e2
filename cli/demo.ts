// `npm run demo`: simulates an experiment and profiles its FASTQ, all over HTTP, with a service that it starts and stops itself.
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
import { formatCount, formatPercent } from '../src/core/wording.js'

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

/** Saves the artifacts of a job that has ended in a folder of the output. */
async function collect(
  client: ProbemillClient,
  { id, status, error, artifacts }: Job,
  folder: string,
): Promise<void> {
  if (status !== 'succeeded') throw new Error(error?.message ?? 'The job was cancelled.')
  await mkdir(join(OUT, folder), { recursive: true })
  for (const { name } of artifacts)
    await writeFile(join(OUT, folder, name), (await client.artifact(id, name)).body!)
}

function printResult({
  alignment = [],
  samples = [],
  verdict,
  checks = [],
  auto = [],
  evaluation = [],
}: SummaryOf<'profile'>): void {
  console.log()
  for (const { lanes, reads, programs } of alignment) {
    const { name, version } = programs.at(-1)!
    const files = lanes.flatMap((lane) => lane.files).join(' and ')
    console.log(`  ${files}: ${formatPercent(reads.used / reads.seen)} aligned by ${name} ${version}`)
  }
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

/** Returns the profile job once it has ended, however it did. */
async function simulateAndProfile(client: ProbemillClient, format: 'fastq' | 'bam'): Promise<Job> {
  const simulation = await client.submit('simulate', {
    format,
    length: 200,
    reads: 20_000,
    paired: true,
    seed: 1,
  })
  await collect(client, await client.wait(simulation.id), 'experiment')

  console.log(`Uploading its ${format.toUpperCase()} files, and making a reactivity profile`)
  const upload = async (name: string): Promise<string> =>
    (await client.upload(await openAsBlob(join(OUT, 'experiment', name)), name)).id
  const endings = format === 'fastq' ? ['_R1.fastq.gz', '_R2.fastq.gz'] : ['.bam']
  const uploadSample = (sample: string): Promise<string[]> =>
    Promise.all(endings.map((ending) => upload(sample + ending)))
  const job = await client.submit('profile', {
    label: 'Demo: a simulated RNA',
    preset: 'auto',
    reference: await upload('reference.fa'),
    treated: await uploadSample('treated'),
    untreated: await uploadSample('untreated'),
    structures: [await upload('structures.db')],
  })
  return client.wait(job.id)
}

async function runDemo(baseUrl: string): Promise<void> {
  const client = new ProbemillClient({ baseUrl, apiKey: process.env.PROBEMILL_API_KEY })
  console.log(`Simulating a SHAPE-MaP experiment at ${baseUrl}`)
  let job = await simulateAndProfile(client, 'fastq')
  if (job.error?.code === 'PROGRAM_MISSING') {
    console.log(`  ${job.error.message}\nGoing on with the simulator's own alignments of the same reads`)
    job = await simulateAndProfile(client, 'bam')
  }
  await collect(client, job, 'profile')
  printResult(await client.summary(job.id, 'profile'))
}

try {
  await (process.argv[2] ? runDemo(process.argv[2]) : withOwnService(runDemo))
} catch (error) {
  console.error(`The demo failed: ${messageOf(error)}`)
  process.exitCode = 1
}
