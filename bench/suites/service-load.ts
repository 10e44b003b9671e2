// Many jobs while workers are killed.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { apiClient } from '../../test/support/api-client.js'
import { simulateExperiment, uncached, uploadExperiment } from '../../test/support/experiment.js'
import { startCluster, stopAll } from '../../test/support/processes.js'
import { scratch, type Suite } from '../harness.js'

const JOBS = 500
const CLIENTS = 20
/** One job in so many fits a mixture, and so adds tasks at run time. */
const MIXTURE_EVERY = 10
const KILL_EVERY_MS = 3000
/** A job that has not ended this long after its submission counts as lost. Node's fetch gives up at 300. */
const PATIENCE_SECONDS = 240

const tableHashes = ({ artifacts }): string =>
  artifacts.flatMap(({ name, sha256 }) => (name.endsWith('.csv') ? sha256 : [])).join()

const underFire: Suite = async (report) => {
  const cluster = await startCluster(scratch(), { PROBEMILL_LOCK_SECONDS: '3' })
  const apis = (await Promise.all([cluster.api(), cluster.api()])).map(({ url }) => apiClient(url))
  const workers = await Promise.all([cluster.worker(), cluster.worker()])
  const request = await uploadExperiment(apis[0], await simulateExperiment(scratch(), { reads: 1000 }))
  const mixture = await apis[0].submit('ensemble', request)
  const undisturbed = {
    ensemble: await apis[0].wait(mixture),
    profile: await apis[0].run('profile', request),
  }

  const start = performance.now()
  const ended = []
  let submitted = 0
  const client = async (): Promise<void> => {
    while (submitted < JOBS) {
      const number = submitted++
      const type = number % MIXTURE_EVERY === 0 ? 'ensemble' : 'profile'
      const body = uncached(request)
      // Sent to both API processes at once, as by a client that retries too early.
      const [job] = await Promise.all(
        apis.map((api) => api.submit(type, body, { 'idempotency-key': `job-${number}` })),
      )
      ended.push(await apis[number % 2].get(`/v1/jobs/${job.id}?wait=${PATIENCE_SECONDS}`))
    }
  }
  let isDone = false
  let kills = 0
  const killer = async (): Promise<void> => {
    while (await sleep(KILL_EVERY_MS).then(() => !isDone)) {
      // The older of the two that are alive.
      await workers[kills++].stop('SIGKILL')
      workers.push(await cluster.worker())
    }
  }
  await Promise.all([
    Promise.all(Array.from({ length: CLIENTS }, client)).finally(() => (isDone = true)),
    killer(),
  ])
  const seconds = (performance.now() - start) / 1000

  const right = new Set(
    ended
      .filter((job) => job.status === 'succeeded' && tableHashes(job) === tableHashes(undisturbed[job.type]))
      .map(({ id }) => id),
  )
  const endings = workers.flatMap((worker) => worker.logged('Job ended')).map(({ jobId }) => jobId)
  const stored = readdirSync(join(cluster.dataDir, 'jobs')).length - 2
  report({
    name: `${JOBS} small jobs, ${CLIENTS} clients, 2 APIs, 2 workers: workers killed`,
    value: kills,
    unit: '',
    atLeast: 3,
  })
  report({
    name: 'jobs among them whose graph grew at run time',
    value: ended.filter(
      ({ type, progress }) => type === 'ensemble' && progress.tasksTotal > mixture.progress.tasksTotal,
    ).length,
    unit: '',
    atLeast: JOBS / MIXTURE_EVERY,
  })
  report({ name: 'jobs lost, failed or with other numbers', value: JOBS - right.size, unit: '', atMost: 0 })
  report({
    name: 'jobs stored or ended twice',
    value: stored - JOBS + endings.length - new Set(endings).size,
    unit: '',
    atMost: 0,
  })
  report({ name: 'jobs finished meanwhile', value: JOBS / seconds, unit: 'per s' })
}

const suite: Suite = (report) => underFire(report).finally(stopAll)

export default suite
