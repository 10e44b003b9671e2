// Records a data directory that holds a job of each type and in each state, with what the API said about them, for
// test/store/upgrade.test.ts. It is run once for each format version.
import { once } from 'node:events'
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { jobTypes } from '../src/engine/registry.js'
import { FORMAT_VERSION } from '../src/store/records.js'
import { apiClient, fileIdOf } from '../test/support/api-client.js'
import { startCluster, stopAll, until } from '../test/support/processes.js'
import { packDirectory, RECORDING_KEY, recordingPath } from '../test/support/recording.js'

type Client = ReturnType<typeof apiClient>

const SEQUENCE = 'GGCAUCGAAACGAUGCAAUACGUCCAGUUCGCUGGACAAC'
const STRUCTURE = '.((((((...)))))).....((((((....))))))...'
const SHALLOW = { reactivity: { minDepth: 10 }, normalization: { method: 'percentile28' }, figures: false }

async function uploadText(client: Client, name: string, body: string): Promise<string> {
  return (await client.call('POST', `/v1/files?name=${name}`, { body })).body.id
}

/** Returns the request of the profile job. */
async function runEachType(client: Client): Promise<object> {
  const figures = false
  const rna = {
    sequence: SEQUENCE,
    structure: STRUCTURE,
    reads: 200,
    unpairedRate: 0.15,
    qualities: 'perfect',
  }
  const made = await client.run('simulate', {
    ...rna,
    signal: 'both',
    label: 'A made-up RNA',
    metadata: { sample: 'S-1', plate: 4 },
  })
  const [reference, treated, untreated, structures] = [
    'reference.fa',
    'treated.bam',
    'untreated.bam',
    'structures.db',
  ].map((name) => fileIdOf(made, name))
  const samples = { treated: [treated], untreated: [untreated] }
  const request = { reference, ...samples, ...SHALLOW }
  const profile = fileIdOf(await client.run('profile', request), 'reactivity.h5')
  const normalized = fileIdOf(
    await client.run('normalize', { profile, ...SHALLOW, normalization: { method: 'boxplot' } }),
    'reactivity.h5',
  )

  await client.run('count', { reference, alignments: [treated] })
  await client.run('evaluate', { profile, structures: [structures], figures })
  await client.run('compare', {
    group1: [profile],
    group2: [normalized],
    mode: 'reactivity-results',
    test: 'deltashape',
    figures,
  })
  await client.run('convert', { input: await uploadText(client, 'rna.shape', '1\t0.1\n2\t-999\n3\t1.2\n') })
  await client.run('plot', { profile, structures: [structures], charts: false })
  await client.run('ensemble', { reference, ...samples, figures })
  await client.run('probnorm', { ...samples, figures })

  const sample = { reference, samples: [{ name: 'made up', treated: [treated] }], figures }
  const sites = await uploadText(
    client,
    'sites.csv',
    `transcript,position,mod\n${[8, 9, 10, 17, 18, 20].map((at) => `rna,${at},m1A\n`).join('')}`,
  )
  await client.run('detect', { detector: 'inosine', ...sample })
  await client.run('train', { ...sample, sites, folds: 2, forest: { trees: 3 } })

  const labelled = await client.run('simulate', { kind: 'labeling', nfeatures: 3, seqdepth: 600 })
  await client.run('fractions', {
    counts: labelled.artifacts.find(({ name }) => name.startsWith('cB')).fileId,
    figures,
  })
  return request
}

async function record(root: string, webhookHost: string): Promise<object> {
  const cluster = await startCluster(root, {
    PROBEMILL_API_KEYS: `lab:${RECORDING_KEY}`,
    PROBEMILL_WEBHOOK_HOSTS: webhookHost,
    PROBEMILL_WEBHOOK_SECRET: `whsec_${'A'.repeat(32)}`,
  })
  const [api, worker] = await Promise.all([cluster.api(), cluster.worker()])
  const client = apiClient(api.url, { key: RECORDING_KEY })
  const request = await runEachType(client)
  const failing = { ...request, counting: { minLength: 1000 }, webhook: `http://${webhookHost}/` }
  const { id } = await client.submit('profile', failing)
  await until(async () => (await client.get(`/v1/jobs/${id}`)).webhook.status === 'delivered')
  await worker.stop()
  await client.call('POST', `/v1/jobs/${(await client.submit('profile', request)).id}/cancel`)
  const repeatable = {
    key: 'order-1',
    request,
    id: (await client.submit('profile', request, { 'idempotency-key': 'order-1' })).id,
  }

  const [jobs, files] = [(await client.get('/v1/jobs')).items, (await client.get('/v1/files')).items]
  const missing = jobTypes().filter((type) => !jobs.some((job) => job.type === type))
  if (missing.length > 0) throw new Error(`The recording lacks a job of type ${missing.join(', ')}.`)
  await api.stop()
  return { jobs, files, repeatable, directory: packDirectory(cluster.dataDir, ['cache', 'tmp']) }
}

const target = recordingPath(FORMAT_VERSION)
if (existsSync(target))
  throw new Error(`Format version ${FORMAT_VERSION} is already recorded, and a recording must never change.`)
const root = mkdtempSync(join(tmpdir(), 'probemill-recording-'))
const receiver = createServer((_, response) => response.end()).listen(0, '127.0.0.1')
try {
  await once(receiver, 'listening')
  const recording = await record(root, `127.0.0.1:${(receiver.address() as AddressInfo).port}`)
  writeFileSync(target, `${JSON.stringify(recording, null, 1)}\n`)
} finally {
  await stopAll()
  receiver.close()
  rmSync(root, { recursive: true })
}
