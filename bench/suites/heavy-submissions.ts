// Whether the API goes on answering while it takes, or refuses, a request that is costly to read.
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Worker } from 'node:worker_threads'
import { gzipSync } from 'node:zlib'
import { median } from '../../src/stats/quantiles.js'
import { apiClient } from '../../test/support/api-client.js'
import { simulateExperiment, uploadExperiment } from '../../test/support/experiment.js'
import { hugeStructures, ranges, unknownKeys } from '../../test/support/heavy-inputs.js'
import { startCluster, stopAll } from '../../test/support/processes.js'
import { inputs, scratch, type Suite } from '../harness.js'

type Client = ReturnType<typeof apiClient>

interface HeavySubmission {
  name: string
  path: string
  body: string | FormData
  status: number
}

const FASTA_BASES = 300_000_000
const FASTA_RECORDS = 2_000_000
const FILES = 10_000
const UPLOADS_AT_ONCE = 20

/** A thread of its own, so that sending does not delay the requests that are timed. */
const PROBE = `
  const { parentPort, workerData: url } = require('node:worker_threads')
  const ask = () => fetch(url).then((answer) => answer.text())
  let isWanted = true
  parentPort.once('message', () => (isWanted = false))
  ask().then(async () => {
    parentPort.postMessage('ready')
    let longest = 0
    while (isWanted) {
      const start = performance.now()
      await ask()
      longest = Math.max(longest, performance.now() - start)
      await new Promise((resolve) => setTimeout(resolve, 2))
    }
    parentPort.postMessage(longest)
  })`

async function slowestHealthCheck(client: Client, work: () => Promise<void>): Promise<number> {
  const probe = new Worker(PROBE, { eval: true, workerData: `${client.url}/healthz` })
  try {
    await once(probe, 'message')
    await work()
    probe.postMessage('stop')
    return (await once(probe, 'message'))[0]
  } finally {
    await probe.terminate()
  }
}

/** Each starts with the experiment's own reference, so that a request with it is legal. */
function largeFiles(fasta: string): Promise<string> {
  return inputs('heavy-submissions', { fasta, FASTA_BASES, FASTA_RECORDS }, (folder) => {
    let state = 1
    const base = (): string => 'ACGT'[(state = (state * 48_271) % 2_147_483_647) & 3]!
    const line = (): string => `${Array.from({ length: 100 }, base).join('')}\n`
    const megabase = Array.from({ length: 10_000 }, line).join('')
    const genome = `${fasta}>genome\n${megabase.repeat(FASTA_BASES / 1e6)}`
    const records = Array.from({ length: FASTA_RECORDS }, (_, index) => `>t${index}\nACGTTGCAACGTTGCAACGT\n`)
    writeFileSync(join(folder, 'genome.fa'), genome)
    writeFileSync(join(folder, 'genome.fa.gz'), gzipSync(genome, { level: 1 }))
    writeFileSync(join(folder, 'records.fa'), fasta + records.join(''))
    writeFileSync(join(folder, 'structures.db.gz'), hugeStructures())
  })
}

async function uploadCopies(client: Client, path: string): Promise<string[]> {
  const ids: string[] = []
  while (ids.length < FILES) {
    const names = Array.from({ length: UPLOADS_AT_ONCE }, (_, index) => `s${ids.length + index}.bam`)
    ids.push(...(await Promise.all(names.map((name) => client.upload({ path, name })))))
  }
  return ids
}

async function heavySubmissions(
  client: Client,
  paths: Record<string, string>,
  request: { reference: string },
): Promise<HeavySubmission[]> {
  const fasta = readFileSync(paths.reference, 'utf8')
  const folder = await largeFiles(fasta)
  const upload = (name: string): Promise<string> => client.upload(join(folder, name))
  const legal = (name: string, type: string, body: object): HeavySubmission => ({
    name,
    path: `/v1/jobs/${type}`,
    body: JSON.stringify(body),
    status: 202,
  })
  const profile = (name: string, change: object): HeavySubmission =>
    legal(name, 'profile', { ...request, ...change })
  const keys = unknownKeys(1_000_000)
  const form = new FormData()
  form.append('options', keys)
  const nesting = '['.repeat(2e6) + ']'.repeat(2e6)
  const alignments = await uploadCopies(client, paths.treated)
  const regions = ranges(100_000, /^>(\S+)/.exec(fasta)![1], 120)
  return [
    profile('a gzip of 60 MB of structures', { structures: [await upload('structures.db.gz')] }),
    profile('a FASTA of 300 Mb', { reference: await upload('genome.fa') }),
    profile('the same, gzipped', { reference: await upload('genome.fa.gz') }),
    profile('a FASTA of 2 million records', { reference: await upload('records.fa') }),
    { name: 'a million unknown keys', path: '/v1/jobs/profile', body: keys, status: 400 },
    { name: 'the same in a form', path: '/v1/jobs/profile/upload', body: form, status: 400 },
    { name: 'the same in an import', path: '/v1/files/import', body: keys, status: 400 },
    { name: 'lists nested 2 million deep', path: '/v1/jobs/profile', body: nesting, status: 400 },
    legal('10,000 files', 'count', { reference: request.reference, alignments }),
    profile('100,000 ranges', { counting: { regions } }),
  ]
}

async function submit(client: Client, { name, path, body, status }: HeavySubmission): Promise<void> {
  const headers = typeof body === 'string' ? { 'content-type': 'application/json' } : {}
  const answer = await client.call('POST', path, { body, headers })
  if (answer.status !== status) throw new Error(`${name} got ${answer.status}: ${answer.body.detail}`)
  // A caller then asks for the job, whose record is as large as its request.
  if (status === 202) await client.get(`/v1/jobs/${answer.body.id}`)
}

async function millisecondsOf(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now()
  await work()
  return performance.now() - start
}

const suite: Suite = async (report) => {
  try {
    const paths = await simulateExperiment(scratch(), { reads: 100 })
    // There is no worker, so the jobs stay queued and only their submission is timed.
    const cluster = await startCluster(scratch())
    const client = apiClient((await cluster.api()).url)
    const request = await uploadExperiment(client, paths)

    for (const [name, type, small] of [
      ['a small submission that has no check', 'simulate', { kind: 'labeling', featureCount: 1 }],
      ['a small submission, with its check', 'profile', request],
    ] as const) {
      const times: number[] = []
      while (times.length < 50) times.push(await millisecondsOf(() => client.submit(type, small)))
      report({ name, value: median(Float64Array.from(times)), unit: 'ms' })
    }

    for (const submission of await heavySubmissions(client, paths, request)) {
      let answeredMs = 0
      const slowest = await slowestHealthCheck(client, async () => {
        answeredMs = await millisecondsOf(() => submit(client, submission))
      })
      report({ name: `${submission.name}: slowest /healthz`, value: slowest, unit: 'ms', atMost: 100 })
      report({ name: '  until it was answered', value: answeredMs / 1000, unit: 's' })
    }
  } finally {
    await stopAll()
  }
}

export default suite
