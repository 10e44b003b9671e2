// What one task costs, in a small job and in a large one.
import { apiClient } from '../../test/support/api-client.js'
import { uncached } from '../../test/support/experiment.js'
import { startCluster, stopAll } from '../../test/support/processes.js'
import { scratch, type Suite } from '../harness.js'

const SMALL = 100
const LARGE = 10_000
const SEQUENCE = 'GGCATCGAAACGATGCAATACGTCCAGTTCGCTGGACAAC'

/** One read, under a name that keeps the file's count from being found in the cache. */
function samOf(well: number): string {
  const fields = [
    `read${well}`,
    0,
    'rna',
    1,
    60,
    `${SEQUENCE.length}M`,
    '*',
    0,
    0,
    SEQUENCE,
    'I'.repeat(SEQUENCE.length),
  ]
  return `@HD\tVN:1.6\n@SQ\tSN:rna\tLN:${SEQUENCE.length}\n${fields.join('\t')}\n`
}

const taskCost: Suite = async (report) => {
  const cluster = await startCluster(scratch(), { PROBEMILL_CONCURRENCY: '1' })
  const api = apiClient((await cluster.api()).url)
  const worker = await cluster.worker()
  const upload = async (name: string, body: string): Promise<string> =>
    (await api.call('POST', `/v1/files?name=${name}`, { body })).body.id
  const reference = await upload('rna.fa', `>rna\n${SEQUENCE}\n`)
  const files: string[] = []
  while (files.length < LARGE) files.push(await upload(`well-${files.length}.sam`, samOf(files.length)))

  /** `task` is the time from the end of one count to that of the next, so it has all that a task costs a worker. */
  const millisecondsFor = async (count: number): Promise<{ task: number; perFile: number }> => {
    const start = performance.now()
    const job = await api.run('count', uncached({ reference, alignments: files.slice(0, count) }))
    const perFile = (performance.now() - start) / count
    const counts = worker
      .logged('Task ended')
      .filter(({ jobId, stage }) => jobId === job.id && stage === 'count')
    const times = counts.map(({ time }) => new Date(time).getTime())
    return { task: (times.at(-1) - times[0]) / (times.length - 1), perFile }
  }
  // Not timed: it warms up the sandbox.
  await millisecondsFor(10 * SMALL)
  const small = await millisecondsFor(SMALL)
  const large = await millisecondsFor(LARGE)
  report({ name: 'a task of a job of 100 files', value: small.task, unit: 'ms' })
  report({ name: 'a task of a job of 10,000 files', value: large.task, unit: 'ms' })
  report({ name: 'the second against the first', value: large.task / small.task, unit: '×', atMost: 2 })
  report({
    name: 'the same for the whole job, per file',
    value: large.perFile / small.perFile,
    unit: '×',
    atMost: 2,
  })
}

const suite: Suite = (report) => taskCost(report).finally(stopAll)

export default suite
