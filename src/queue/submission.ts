import { ServiceError } from '../core/service-errors.js'
import { BYTES_PER_MB } from '../core/settings.js'
import { formatCount } from '../core/wording.js'
import type { JobDefinition } from '../engine/definition.js'
import { type PreparedJob, prepareJob } from '../engine/prepare.js'
import { canonicalJson } from '../engine/run-task.js'
import { checkContents, checkSize } from '../store/content-checks.js'
import type { StoredFile } from '../store/file-store.js'
import { hashOf, newJobId, randomHex } from '../store/ids.js'
import { plannedTasks } from '../store/job-work.js'
import { FORMAT_VERSION, type JobRecord } from '../store/records.js'
import type { Storage } from '../store/storage.js'
import type { Service } from './service.js'
import { webhookTarget } from './webhook-target.js'

/** So much is read to tell damage from a bad file, and the refusal is still quick. */
const MOST_BYTES_CHECKED = 256 * BYTES_PER_MB

export interface Submission {
  definition: JobDefinition
  owner: string
  body: unknown
  idempotencyKey: string | undefined
  /** What a repeat must have in common with this one, if not the body. */
  identity?: unknown
  requestId: string
}

export interface Accepted {
  job: JobRecord
  /** False for a repeat of an earlier submission. */
  isNew: boolean
}

function asRepeat(job: JobRecord, fingerprint: string): Accepted {
  if (job.fingerprint === fingerprint) return { job, isNew: false }
  throw new ServiceError('IDEMPOTENCY_KEY_REUSED', {
    message: `This Idempotency-Key already belongs to ${job.id}, whose request was different. Use a new key for a new request.`,
    details: { jobId: job.id },
  })
}

async function checkCapacity({ broker, listings, settings, data }: Service, owner: string): Promise<void> {
  await data.files.checkRoom(0)
  await broker.checkWritable()
  if (await listings.hasFewerUnfinished(owner, settings.maxQueuedJobs)) return
  throw new ServiceError('TOO_MANY_JOBS', {
    message: `You have ${formatCount(settings.maxQueuedJobs)} unfinished jobs, which is the limit. Wait for some to end, or cancel some.`,
    details: { limit: settings.maxQueuedJobs },
  })
}

/** A file that the store has damaged must not be blamed on its sender. */
async function ruleOutDamage(storage: Storage, files: StoredFile[]): Promise<void> {
  let bytes = 0
  const smallestFirst = files.toSorted((a, b) => a.size - b.size)
  await checkContents(
    storage,
    smallestFirst.filter(({ size }) => (bytes += size) <= MOST_BYTES_CHECKED),
  )
}

async function prepare(
  { data, settings }: Service,
  { definition, owner, body }: Submission,
): Promise<PreparedJob & { files: StoredFile[] }> {
  const files: StoredFile[] = []
  const prepared = await prepareJob(definition, body, async (id) => {
    const file = await data.files.findOwn(owner, id)
    if (!file) return undefined
    await checkSize(data.storage, file)
    files.push(file)
    const { name, size, format, sha256 } = file
    return {
      id,
      name,
      size,
      format,
      path: data.storage.localPath(file.key),
      sha256: () => Promise.resolve(sha256),
    }
  })
  if (prepared.request.webhook !== undefined) webhookTarget(prepared.request.webhook, settings.webhookHosts)
  await prepared.plan.check?.().catch(async (error: unknown) => {
    await ruleOutDamage(data.storage, files)
    throw error
  })
  return { ...prepared, files }
}

/** A job is accepted once it is in the data directory. From then on it will run, even if it could not be queued now. */
export async function submitJob(service: Service, submission: Submission): Promise<Accepted> {
  const { definition, owner, body, idempotencyKey, identity = body, requestId } = submission
  const id = newJobId(owner, idempotencyKey)
  const fingerprint = hashOf(definition.type, canonicalJson(identity ?? null))
  const earlier = idempotencyKey === undefined ? undefined : await service.data.jobs.find(id)
  if (earlier) return asRepeat(earlier, fingerprint)

  await checkCapacity(service, owner)
  const { request, plan, files } = await prepare(service, submission)
  const job: JobRecord = {
    formatVersion: FORMAT_VERSION,
    id,
    instance: randomHex(8),
    owner,
    type: definition.type,
    createdAt: new Date().toISOString(),
    requestId,
    fingerprint,
    request,
    inputs: files.map(({ id, name, size, sha256, format }) => ({ id, name, size, sha256, format })),
    tasks: plannedTasks(plan),
  }
  const inputKeys = files.map(({ key }) => key)
  if (!(await service.data.jobs.create(job, inputKeys))) {
    const rival = await service.data.jobs.find(id)
    if (!rival) throw new Error('The job could not be stored.')
    return asRepeat(rival, fingerprint)
  }
  const log = service.log.child({ jobId: id, requestId })
  log.info({ type: job.type, owner }, 'Job accepted')
  await service.listings.addJob(job)
  await service.flows
    .add(job)
    .catch((error: unknown) => log.warn({ err: error }, 'The job will be queued when Redis is back'))
  return { job, isNew: true }
}
