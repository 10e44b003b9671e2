// Queues whatever a finished task has made ready. All of it can be repeated.
import { originOf, PLAN_TASK } from '../engine/graph.js'
import type { TaskRoute } from '../store/stored-graph.js'
import { cacheEntryName, TaskCache } from '../store/task-cache.js'
import type { JobTicket } from './flows.js'
import type { Service } from './service.js'

/** Starts the tasks that `parent` added. A task that runs again does not queue them all again. */
export async function startGraph(service: Service, job: JobTicket, parent: string): Promise<void> {
  const { data, flows, progress, waiting } = service
  try {
    await waiting.startOnce(job, parent, async () => {
      const outline = await (await data.jobs.work(job).graphOf(parent)).outline()
      await progress.reportAdded(job, parent, outline)
      await waiting.markBlocked(
        job,
        outline.filter(({ waitsFor }) => waitsFor > 0),
      )
      await flows.addTasks(
        job,
        outline.filter(({ waitsFor }) => waitsFor === 0),
      )
    })
  } finally {
    // A job that ended meanwhile may already have been tidied up.
    if (!(await data.jobs.isUnfinished(job))) await waiting.clear(job)
  }
}

/** For a cached task whose added tasks have all finished. */
async function fillCache(
  { data, fillings, statistics }: Service,
  job: JobTicket,
  { id, cacheKey }: TaskRoute,
): Promise<void> {
  if (cacheKey === null) return
  const entry = cacheEntryName(job.owner, cacheKey)
  const bytes = await new TaskCache(data.storage).addWhole(entry, await data.jobs.work(job).allOutputs(id))
  await statistics.cacheChanged(bytes)
  await fillings.end(entry)
}

/** A task is settled once it, and all that it added, have finished. Returns whether the whole job now is. */
export async function settleTask(service: Service, job: JobTicket, route: TaskRoute): Promise<boolean> {
  const { data, flows, waiting } = service
  await flows.addTasks(job, await waiting.release(job, route.id, route.dependents))
  const { parent } = originOf(route.id)
  if (!(await waiting.settleIn(job, parent, route.id, route.graphSize))) return false
  if (parent === PLAN_TASK) return true
  const parentRoute = await data.jobs.work(job).routeOf(parent)
  await fillCache(service, job, parentRoute)
  return settleTask(service, job, parentRoute)
}
