// The part of a submission whose cost grows with the request. It needs only the store, so a sandbox can do it too.
import { ServiceError } from '../core/service-errors.js'
import { BYTES_PER_MB } from '../core/settings.js'
import type { JobDefinition } from '../engine/definition.js'
import { type PreparedJob, prepareJob, runCheck } from '../engine/prepare.js'
import { canonicalJson } from '../core/hashing.js'
import { commonFields } from '../options/fields.js'
import { checkContents, checkSize } from '../store/content-checks.js'
import type { DataDirectory } from '../store/data-directory.js'
import type { StoredFile } from '../store/file-store.js'
import { hashOf, randomHex } from '../store/ids.js'
import { listedTasks } from '../store/job-work.js'
import { FORMAT_VERSION, type JobRecord } from '../store/records.js'
import { webhookTarget } from './webhook-target.js'

/** So much is read to tell damage from a bad file, and the refusal is still quick. */
const MOST_BYTES_CHECKED = 256 * BYTES_PER_MB

export type Stores = Pick<DataDirectory, 'storage' | 'files' | 'jobs'>

/** What is known of a submission before its request is read. */
export interface Ticket {
  jobId: string
  owner: string
  requestId: string
  /** Whether the idempotency key already has a job. */
  isRepeat: boolean
  webhookHosts: readonly string[]
}

export interface ParsedRequest {
  body: unknown
  /** What a repeat must have in common with this one. */
  identity(): unknown
}

export interface Accepted {
  /** Of its request, it has only the fields that all types share. */
  job: JobRecord
  /** False for a repeat of an earlier submission. */
  isNew: boolean
}

/** A request that is valid and planned, and is not yet a job. */
export interface Candidate {
  prepared: PreparedJob
  files: StoredFile[]
}

/** The rest of a request may be megabytes, which the API would only have to copy. */
function withCommonFieldsOnly(job: JobRecord): JobRecord {
  const common = Object.entries(job.request).filter(([name]) => Object.hasOwn(commonFields, name))
  return { ...job, request: Object.fromEntries(common) }
}

/** Makes a job of one request, in steps between which the caller may stop or change process. */
export class Admission {
  constructor(
    private readonly stores: Stores,
    private readonly definition: JobDefinition,
    private readonly ticket: Ticket,
    private readonly request: ParsedRequest,
  ) {}

  /** Throws for a request that is at fault. It parses no file. */
  async prepare(): Promise<Candidate> {
    const { storage } = this.stores
    const files: StoredFile[] = []
    const prepared = await prepareJob(this.definition, this.request.body, async (id) => {
      const file = await this.stores.files.findOwn(this.ticket.owner, id)
      if (!file) return undefined
      await checkSize(storage, file)
      files.push(file)
      const { name, size, format, sha256 } = file
      return {
        id,
        name,
        size,
        format,
        localPath: () => storage.localCopy(file.key),
        sha256: () => Promise.resolve(sha256),
      }
    })
    const { webhook } = prepared.request
    if (webhook !== undefined) webhookTarget(webhook, this.ticket.webhookHosts)
    return { prepared, files }
  }

  /** Parses users' files, so call it only in a sandbox. `limit` bounds the parsing. */
  async check(
    { prepared, files }: Candidate,
    limit: (work: () => Promise<void>) => Promise<void>,
  ): Promise<void> {
    try {
      await limit(() => runCheck(prepared))
    } catch (error) {
      await this.ruleOutDamage(files)
      throw error
    }
  }

  /** Stores the job, unless the request is a repeat. `vet` may refuse a candidate by throwing. */
  async admit(vet?: (candidate: Candidate) => Promise<void>): Promise<Accepted> {
    const earlier = this.ticket.isRepeat ? await this.findEarlier() : undefined
    if (earlier) return earlier
    const candidate = await this.prepare()
    await vet?.(candidate)
    const job = this.recordOf(candidate)
    const inputKeys = candidate.files.map(({ key }) => key)
    if (await this.stores.jobs.create(job, inputKeys)) return { job: withCommonFieldsOnly(job), isNew: true }
    const rival = await this.findEarlier()
    if (!rival) throw new Error('The job could not be stored.')
    return rival
  }

  private recordOf({ prepared, files }: Candidate): JobRecord {
    return {
      formatVersion: FORMAT_VERSION,
      id: this.ticket.jobId,
      instance: randomHex(8),
      owner: this.ticket.owner,
      type: this.definition.type,
      createdAt: new Date().toISOString(),
      requestId: this.ticket.requestId,
      fingerprint: this.fingerprint(),
      request: prepared.request,
      inputs: files.map(({ id, name, size, sha256, format }) => ({ id, name, size, sha256, format })),
      tasks: listedTasks(prepared.tasks),
    }
  }

  private fingerprint(): string {
    return hashOf(this.definition.type, canonicalJson(this.request.identity()))
  }

  private async findEarlier(): Promise<Accepted | undefined> {
    const job = await this.stores.jobs.find(this.ticket.jobId)
    if (!job) return undefined
    if (job.fingerprint === this.fingerprint()) return { job: withCommonFieldsOnly(job), isNew: false }
    throw new ServiceError('IDEMPOTENCY_KEY_REUSED', {
      message: `This Idempotency-Key already belongs to ${job.id}, whose request was different. Use a new key for a new request.`,
      details: { jobId: job.id },
    })
  }

  /** A file that the store has damaged must not be blamed on its sender. */
  private async ruleOutDamage(files: StoredFile[]): Promise<void> {
    let bytes = 0
    const smallestFirst = files.toSorted((a, b) => a.size - b.size)
    await checkContents(
      this.stores.storage,
      smallestFirst.filter(({ size }) => (bytes += size) <= MOST_BYTES_CHECKED),
    )
  }
}
