import { originOf, PLAN_TASK } from '../engine/graph.js'
import type { TaskOutline, TaskRoute } from '../store/stored-graph.js'
import type { TaskOutcome } from '../engine/outcomes.js'
import type { JobTicket } from './flows.js'
import type { Service } from './service.js'

/** A task is settled once it, and all that it added, have finished. */
async function settle(service: Service, job: JobTicket, id: string, route: TaskRoute): Promise<void> {
  const { data, flows, waiting } = service
  await flows.addTasks(job, await waiting.release(job, id, route.dependents))
  // The flow's root is what waits for the plan's graph.
  const { parent } = originOf(id)
  if (parent === PLAN_TASK || !(await waiting.settleIn(job, parent, id, route.graphSize))) return
  await settle(service, job, parent, await data.jobs.work(job).routeOf(parent))
}

async function startGraph(
  service: Service,
  job: JobTicket,
  parent: string,
  outline: TaskOutline[],
): Promise<void> {
  const { flows, waiting } = service
  // Until now the metrics have counted the tasks that the job's record lists.
  if (parent === PLAN_TASK) await waiting.clear(job)
  await waiting.count(
    job,
    outline.filter(({ waitsFor }) => waitsFor > 0),
  )
  await flows.addTasks(
    job,
    outline.filter(({ waitsFor }) => waitsFor === 0),
  )
}

/** Queues whatever a finished task has made ready. It can be repeated. The plan has no route. */
export async function advanceJob(
  service: Service,
  job: JobTicket,
  { id, added }: TaskOutcome,
  route: TaskRoute | null,
  reportDone: () => Promise<void>,
): Promise<void> {
  if (added === 0) {
    await reportDone()
    return route ? settle(service, job, id, route) : undefined
  }
  const outline = await (await service.data.jobs.work(job).graphOf(id)).outline()
  // In this order, so that the job never looks further on than it is.
  await service.progress.reportAdded(job, id, outline)
  await reportDone()
  await startGraph(service, job, id, outline)
}
