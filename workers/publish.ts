import { composeSummary, summaryText } from '../src/engine/summary.js'
import { endJob } from '../src/queue/lifecycle.js'
import type { Service } from '../src/queue/service.js'
import { checkContents } from '../src/store/content-checks.js'
import type { JobIdentity } from '../src/store/job-store.js'
import { StoredJob } from './stored-job.js'

/** Ends a job whose tasks have all finished. Throws `UnfinishedTask` if one has been dropped since. */
export async function publishJob(service: Service, identity: JobIdentity): Promise<void> {
  const { jobs, storage } = service.data
  const job = await jobs.findInstance(identity)
  if (!job) return
  const work = jobs.work(job)
  const [, ...outputs] = await work.allOutputs()
  const outcomes = outputs.map(({ outcome }) => outcome)
  // Of two artifacts with one name, the later stands.
  const all = outputs.flatMap((output) => output.artifacts())
  const artifacts = [...new Map(all.map((artifact) => [artifact.name, artifact])).values()]
  await checkContents(storage, artifacts)
  const summary = composeSummary(await new StoredJob(storage, work, []).header(), outcomes)
  const reads = summary.samples?.reduce((sum, sample) => sum + sample.reads.seen, 0) ?? null
  const success = {
    artifacts,
    summary: summaryText(summary),
    verdict: summary.verdict,
    reads,
    tasks: outcomes.length,
  }
  await endJob(service, job, () => jobs.succeed(job, success))
}
