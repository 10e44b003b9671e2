// How well the count of one file spreads. Two cores cannot show 16 shards at once, so the tasks are timed one by one.
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { apiClient } from '../../test/support/api-client.js'
import { uncached } from '../../test/support/experiment.js'
import { startCluster, stopAll } from '../../test/support/processes.js'
import { type Figure, scratch, type Suite } from '../harness.js'
import { workloads } from '../workloads.js'

const SHARDS = 16

interface Case {
  name: string
  folder: string
  hasTargets: boolean
}

interface TaskTime {
  /** That of the task which added it, a dot and its place among those added. */
  taskId: string
  seconds: number
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0)

/** A scan adds tasks that run side by side, then one that waits for them all, and that may do so in its turn. */
function addedBy(parent: TaskTime, tasks: TaskTime[]): TaskTime[] {
  const placeOf = ({ taskId }: TaskTime): number => Number(taskId.slice(parent.taskId.length + 1))
  return tasks
    .filter(({ taskId }) => taskId.slice(0, taskId.lastIndexOf('.')) === parent.taskId)
    .sort((a, b) => placeOf(a) - placeOf(b))
}

function chainFrom(task: TaskTime, tasks: TaskTime[]): number {
  const added = addedBy(task, tasks)
  const last = added.pop()
  if (!last) return task.seconds
  return task.seconds + Math.max(0, ...added.map(({ seconds }) => seconds)) + chainFrom(last, tasks)
}

/** A worker is pinned to one core and runs one task at a time, so a task's time is its CPU time, and any wait for the disk. */
async function timeShards(
  report: (figure: Figure) => void,
  { name, folder, hasTargets }: Case,
): Promise<void> {
  const bam = join(folder, 'treated.bam')
  const cluster = await startCluster(scratch(), { PROBEMILL_CONCURRENCY: '1' })
  const api = apiClient((await cluster.api()).url)
  const request = {
    reference: await api.upload(join(folder, 'reference.fa')),
    alignments: [await api.upload(bam)],
  }
  const startWorker = (core: number, shardMb: number): ReturnType<typeof cluster.worker> =>
    cluster.worker({ PROBEMILL_SHARD_MB: `${shardMb}` }, { prefix: ['taskset', '-c', `${core}`] })
  const count = async (
    worker: Awaited<ReturnType<typeof startWorker>>,
  ): Promise<{ tasks: TaskTime[]; wall: number }> => {
    const start = performance.now()
    const { id } = await api.run('count', uncached(request))
    const wall = (performance.now() - start) / 1000
    return { tasks: worker.logged('Task ended').filter(({ jobId }: { jobId: string }) => jobId === id), wall }
  }

  const single = await startWorker(0, 1e9)
  const unsplit = sum((await count(single)).tasks.map(({ seconds }) => seconds))
  await single.stop()
  const shardMb = statSync(bam).size / (SHARDS + 0.5) / 1e6
  const first = await startWorker(0, shardMb)
  const { tasks, wall } = await count(first)
  await startWorker(1, shardMb)
  const twoWorkers = await count(first)

  const [scan, write] = tasks.filter(({ taskId }) => taskId.split('.').length === 2) as [TaskTime, TaskTime]
  // It also adds a task for the file's checksum, and the one that gathers.
  const shards = addedBy(scan, tasks).length - 2
  const chain = (chainFrom(scan, tasks) + write.seconds) / unsplit
  const all = sum(tasks.map(({ seconds }) => seconds)) / unsplit
  report({ name: `${name}: unsplit`, value: unsplit, unit: 's' })
  report({ name: `${name}: shards`, value: shards, unit: 'tasks', atLeast: SHARDS, atMost: SHARDS })
  report({
    name: `${name}: longest chain`,
    value: chain,
    unit: '× unsplit',
    ...(hasTargets && { atMost: 1 / 6 }),
  })
  report({ name: `${name}: all tasks`, value: all, unit: '× unsplit', ...(hasTargets && { atMost: 1.3 }) })
  report({
    name: `${name}: two pinned workers against one`,
    value: wall / twoWorkers.wall,
    unit: '×',
    ...(hasTargets && { atLeast: 1.6 }),
  })
}

const suite: Suite = async (report) => {
  const cases: Case[] = [
    { name: 'single reads', folder: await workloads.deepTenfold(), hasTargets: true },
    { name: 'sorted random pairs', folder: await workloads.sortedPairs(), hasTargets: true },
    { name: 'sorted amplicon', folder: await workloads.sortedAmplicon(), hasTargets: false },
  ]
  for (const one of cases) await timeShards(report, one).finally(stopAll)
}

export default suite
