// What the service adds to a job, and how it answers while it is busy.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { runJob } from '../../src/engine/local/run-job.js'
import { median, quantile } from '../../src/stats/quantiles.js'
import { apiClient } from '../../test/support/api-client.js'
import {
  ENDLESS_SIMULATION,
  repeatBam,
  simulateExperiment,
  uncached,
  uploadExperiment,
} from '../../test/support/experiment.js'
import { isAlive, startProbemill, stopAll, until } from '../../test/support/processes.js'
import { scratch, type Suite } from '../harness.js'

type Client = ReturnType<typeof apiClient>

/** A process of its own, so that sending does not delay the requests that are timed. */
const UPLOAD_2_GB = `
  const chunk = require('node:crypto').randomBytes(1e6)
  const upload = require('node:http').request(process.argv[1], { method: 'POST' }, ({ statusCode }) => process.exit(statusCode === 201 ? 0 : 1))
  require('node:stream').Readable.from(Array(2000).fill(chunk)).pipe(upload)`

async function secondsOf(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now()
  await work()
  return (performance.now() - start) / 1000
}

/** Against the same job called as a function in a warm process, which is the least it can cost. */
async function secondsAdded(
  client: Client,
  paths: Record<string, string>,
): Promise<{ first: number; later: number }> {
  const local = {
    reference: paths.reference,
    treated: [paths.treated],
    untreated: [paths.untreated],
    figures: false,
  }
  const direct = (): Promise<unknown> => runJob('profile', local, { outDir: scratch() })
  const served = async (): Promise<unknown> => {
    const job = await client.run('profile', uncached(await uploadExperiment(client, paths)))
    return client.artifact(job, 'reactivity.csv')
  }
  await direct()
  const added: number[] = []
  for (let round = 0; round < 8; round++) added.push((await secondsOf(served)) - (await secondsOf(direct)))
  return { first: added[0]!, later: median(Float64Array.from(added.slice(1))) }
}

async function statusMillisecondsUnderLoad(client: Client, paths: Record<string, string>): Promise<number[]> {
  const treated = repeatBam(paths.treated, 2000, join(scratch(), 'deep.bam'))
  const request = await uploadExperiment(client, { ...paths, treated })
  let job = await client.submit('profile', uncached(request))
  const upload = spawn(process.execPath, ['-e', UPLOAD_2_GB, `${client.url}/v1/files?name=large`], {
    stdio: 'inherit',
  })
  const exited = once(upload, 'exit')
  const times: number[] = []
  while (upload.exitCode === null) {
    times.push(1000 * (await secondsOf(async () => (job = await client.get(`/v1/jobs/${job.id}`)))))
    if (job.progress.stage !== 'count') job = await client.submit('profile', uncached(request))
    await sleep(5)
  }
  if ((await exited)[0] !== 0) throw new Error('The upload failed.')
  await client.call('POST', `/v1/jobs/${job.id}/cancel`)
  return times
}

const suite: Suite = async (report) => {
  try {
    const paths = await simulateExperiment(scratch())
    const serve = await startProbemill('serve', { PROBEMILL_DATA_DIR: scratch() })
    const client = apiClient(serve.url)

    const added = await secondsAdded(client, paths)
    report({ name: 'added to a small job, upload to download', value: added.later, unit: 's', atMost: 1 })
    report({ name: 'added to the first job after start-up', value: added.first, unit: 's', atMost: 1 })

    const times = await statusMillisecondsUnderLoad(client, paths)
    report({
      name: 'status requests timed during a 2 GB upload and a count',
      value: times.length,
      unit: '',
      atLeast: 100,
    })
    report({
      name: 'their 99th percentile',
      value: quantile(Float64Array.from(times), 0.99),
      unit: 'ms',
      atMost: 50,
    })

    const { id } = await client.submit('simulate', ENDLESS_SIMULATION)
    const { sandboxPid } = await until(() => serve.logged('Task started').find(({ jobId }) => jobId === id))
    await sleep(500)
    const cancelling = await secondsOf(async () => {
      await client.call('POST', `/v1/jobs/${id}/cancel`)
      await until(() => !isAlive(sandboxPid))
    })
    report({ name: 'from a cancellation until its task is dead', value: cancelling, unit: 's', atMost: 2 })

    process.kill(serve.logged('The private Redis is ready')[0].redisPid, 'SIGKILL')
    const refusing = await secondsOf(async () => {
      if ((await client.call('GET', '/v1/jobs')).status !== 503)
        throw new Error('Redis is down, yet there was no 503.')
    })
    report({ name: 'a 503 while Redis is down', value: refusing, unit: 's', atMost: 1 })
  } finally {
    await stopAll()
  }
}

export default suite
