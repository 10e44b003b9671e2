import type { FastifyInstance } from 'fastify'
import { collectDefaultMetrics, Counter, Gauge, Histogram, type Metric, Registry } from 'prom-client'
import { STAGES } from '../src/core/summary.js'
import { WEBHOOK_QUEUE } from '../src/queue/broker.js'
import type { Service } from '../src/queue/service.js'
import { DURATION_BUCKETS, type Statistics } from '../src/queue/statistics.js'

type Totals = Awaited<ReturnType<Statistics['totals']>>

/** The name of a total in Redis, then its metric's name, help and labels. */
const COUNTERS: [string, string, string, string[]][] = [
  ['jobs', 'probemill_jobs_total', 'Jobs that have ended.', ['type', 'status']],
  ['tasks', 'probemill_tasks_total', 'Runs of tasks that have ended.', ['stage', 'result']],
  ['reads', 'probemill_reads_total', 'Alignment records scanned.', []],
  ['cache', 'probemill_count_cache_total', 'Counts looked up in the cache.', ['result']],
  [
    'cache-evictions',
    'probemill_cache_evictions_total',
    'Entries deleted to keep the cache within its limit.',
    [],
  ],
  ['webhooks', 'probemill_webhook_attempts_total', 'Attempts to deliver a webhook.', ['result']],
]

/** A histogram whose buckets the workers filled. prom-client's own can only be given single observations. */
function storedHistogram(totals: Totals, total: string, name: string, help: string, label: string): Metric {
  const values = totals
    .filter((sum) => sum.name === `${total}-sum`)
    .flatMap(({ labels: [value], value: seconds }) => {
      const buckets = totals.filter((one) => one.name === `${total}-bucket` && one.labels[0] === value)
      const upTo = (bound: number): number =>
        buckets.reduce((sum, one) => sum + (Number(one.labels[1]) <= bound ? one.value : 0), 0)
      const labels = { [label]: value }
      return [
        ...DURATION_BUCKETS.map((bound) => ({
          metricName: `${name}_bucket`,
          labels: { ...labels, le: bound === Infinity ? '+Inf' : bound },
          value: upTo(bound),
        })),
        { metricName: `${name}_sum`, labels, value: seconds },
        { metricName: `${name}_count`, labels, value: upTo(Infinity) },
      ]
    })
  return { name, get: () => ({ name, help, type: 'histogram', values }) } as unknown as Metric
}

/** What holds for the whole service, and is the same from every API process. */
async function serviceMetrics({ broker, statistics, data, waiting }: Service): Promise<Registry> {
  const registry = new Registry()
  const gauge = (name: string, help: string, labelNames: string[] = []): Gauge =>
    new Gauge({ name, help, labelNames, registers: [registry] })
  const depth = gauge('probemill_queue_depth', 'Tasks that are ready and wait for a worker.', ['stage'])
  const running = gauge('probemill_tasks_running', 'Tasks that a worker has taken.', ['stage'])
  const blocked = gauge('probemill_tasks_blocked', 'Tasks that wait for an earlier task or for a retry.', [
    'stage',
  ])
  for (const stage of [...STAGES, WEBHOOK_QUEUE] as const) {
    const counts = await broker.use(() =>
      broker.queues[stage].getJobCounts('waiting', 'prioritized', 'active', 'delayed'),
    )
    depth.set({ stage }, counts.waiting! + counts.prioritized!)
    running.set({ stage }, counts.active!)
    blocked.set(
      { stage },
      counts.delayed! + (stage === WEBHOOK_QUEUE ? 0 : await waiting.countBlocked(stage)),
    )
  }
  gauge('probemill_reads_per_second', 'Alignment records scanned by all workers, over the last minute.').set(
    await statistics.readsPerSecond(),
  )
  gauge('probemill_cache_bytes', 'The size of the cache.').set(await statistics.cacheBytes())
  gauge('probemill_disk_free_bytes', 'Free space on the volume of the data directory.').set(
    await data.storage.freeBytes(),
  )

  const totals = await statistics.totals()
  for (const [total, name, help, labelNames] of COUNTERS) {
    const counter = new Counter({ name, help, labelNames, registers: [registry] })
    for (const { labels, value } of totals.filter((one) => one.name === total))
      counter.labels(...labels).inc(value)
  }
  registry.registerMetric(
    storedHistogram(
      totals,
      'task-seconds',
      'probemill_task_duration_seconds',
      'Time that a successful task ran.',
      'stage',
    ),
  )
  registry.registerMetric(
    storedHistogram(
      totals,
      'job-seconds',
      'probemill_job_duration_seconds',
      'Time from acceptance to the end.',
      'type',
    ),
  )
  return registry
}

/** Times the requests of `app`, and returns a function that gives all metrics in Prometheus's text format. */
export function collectMetrics(app: FastifyInstance, service: Service): () => Promise<string> {
  const own = new Registry()
  collectDefaultMetrics({ register: own })
  const requests = new Histogram({
    name: 'probemill_http_request_duration_seconds',
    help: 'Requests to this process.',
    labelNames: ['method', 'route', 'status'],
    registers: [own],
  })
  app.addHook('onResponse', async ({ method, routeOptions }, { statusCode, elapsedTime }) => {
    requests.observe({ method, route: routeOptions.url ?? 'none', status: statusCode }, elapsedTime / 1000)
  })
  return async () => Registry.merge([await serviceMetrics(service), own]).metrics()
}
