// Records jobs that a release left half done, in its data directory and its Redis, with the tables that it went on to
// make of them, for test/store/half-done.test.ts. Usage: tsx scripts/record-half-done-jobs.ts BUILT_CHECKOUT
import { execFileSync } from 'node:child_process'
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { apiClient, fileIdOf } from '../test/support/api-client.js'
import { startCluster, stopAll, until } from '../test/support/processes.js'
import { halfDonePath, packDirectory, packRedis } from '../test/support/recording.js'

const LARGEST_TABLE = 8000

async function record(root: string, main: string): Promise<object> {
  const cluster = await startCluster(root)
  const client = apiClient((await cluster.api({}, { main })).url)
  const workerOf = (stages: string) => cluster.worker({}, { main, args: ['--stages', stages] })

  const simulator = await workerOf('analyze')
  const made = await client.run('simulate', {
    length: 40,
    reads: 300,
    unpairedRate: 0.15,
    qualities: 'perfect',
    seed: 1,
  })
  await simulator.stop()
  const [reference, treated, untreated, structures] = [
    'reference.fa',
    'treated.bam',
    'untreated.bam',
    'structures.db',
  ].map((name) => fileIdOf(made, name))
  const samples = { reference, treated: [treated], untreated: [untreated], figures: false }
  const jobs = [
    await client.submit('profile', {
      ...samples,
      structures: [structures],
      pairwise: { significance: 0.5 },
      reactivity: { minDepth: 10 },
      normalization: { method: 'percentile28' },
    }),
    await client.submit('ensemble', samples),
    await client.submit('detect', {
      detector: 'inosine',
      reference,
      samples: [{ name: 'one', treated: [treated] }],
      figures: false,
    }),
  ]
  const early = await workerOf('count,normalize')
  for (const { id } of jobs)
    await until(async () =>
      ['pairwise', 'analyze'].includes((await client.get(`/v1/jobs/${id}`)).progress.stage),
    )
  await early.stop()
  const left = {
    directory: packDirectory(cluster.dataDir, ['tmp']),
    redis: await packRedis(cluster.redis.url),
  }

  await cluster.worker({}, { main })
  const finished = []
  for (const job of jobs) {
    const { id, type, artifacts } = await client.wait(job)
    const tables: Record<string, string> = {}
    for (const { name, size } of artifacts)
      if (name.endsWith('.csv') && size < LARGEST_TABLE)
        tables[name] = (await client.artifact(job, name)).toString()
    finished.push({ id, type, tables })
  }
  return { jobs: finished, ...left }
}

const checkout = resolve(process.argv[2]!)
const commit = execFileSync('git', ['-C', checkout, 'rev-parse', '--short=7', 'HEAD'], {
  encoding: 'utf8',
}).trim()
const target = halfDonePath(commit)
if (existsSync(target)) throw new Error(`${commit} is already recorded, and a recording must never change.`)
const root = mkdtempSync(join(tmpdir(), 'probemill-recording-'))
try {
  writeFileSync(
    target,
    `${JSON.stringify(await record(root, join(checkout, 'dist/cli/main.js')), null, 1)}\n`,
  )
} finally {
  await stopAll()
  rmSync(root, { recursive: true })
}
