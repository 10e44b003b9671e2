import createFetchClient, { type Client } from 'openapi-fetch'
import type { Api, Job, Problem, StoredFile, Summary } from './api.generated.js'

export type * from './api.generated.js'

export type JobType = keyof Api['requests']
/** The fields that a job type's summary is known to have. Any other can be read as `unknown`. */
export type SummaryOf<Type extends JobType> = Api['summaries'][Type] & Summary
export type JobFilter = NonNullable<Api['paths']['/v1/jobs']['get']['parameters']['query']>

export interface ClientOptions {
  /** Such as `http://127.0.0.1:8080`. */
  baseUrl: string
  apiKey?: string
  fetch?: (request: Request) => Promise<Response>
}

export interface WaitOptions {
  /** Called about once a second until the job ends. */
  onProgress?: (job: Job) => void
  signal?: AbortSignal
}

/** The service refused a request. A job that fails is no error here: look at its `status`. */
export class ProbemillError extends Error {
  override readonly name = 'ProbemillError'
  /** Undefined if the answer came from something else, such as a proxy. */
  readonly code: string | undefined
  readonly details: Record<string, unknown>

  constructor(
    readonly status: number,
    problem: Partial<Problem> = {},
  ) {
    super(problem.detail ?? `The server answered ${status}.`)
    this.code = problem.code
    this.details = problem.details ?? {}
  }
}

async function dataOf<Data>(
  call: Promise<{ data?: Data; error?: unknown; response: Response }>,
): Promise<Data> {
  const { data, error, response } = await call
  if (!response.ok) throw new ProbemillError(response.status, typeof error === 'object' && error ? error : {})
  return data as Data
}

/** The common calls. `api` has every route, typed from the OpenAPI document. */
export class ProbemillClient {
  readonly api: Client<Api['paths']>

  constructor({ baseUrl, apiKey, fetch }: ClientOptions) {
    this.api = createFetchClient({
      baseUrl,
      fetch,
      headers: apiKey ? { authorization: `Bearer ${apiKey}` } : {},
    })
  }

  /** In Node, `fs.openAsBlob(path)` gives a `Blob` that is read as it is sent. */
  upload(content: Blob, name: string, { sha256 }: { sha256?: string } = {}): Promise<StoredFile> {
    const headers = { 'content-type': 'application/octet-stream' }
    // Where it might have to follow a redirect, Node's fetch keeps a copy of the whole body in memory.
    return dataOf(
      this.api.POST('/v1/files', {
        params: { query: { name, sha256 } },
        headers,
        body: content,
        bodySerializer: () => content,
        redirect: 'error',
      }),
    )
  }

  submit<Type extends JobType>(
    type: Type,
    request: Api['requests'][Type],
    { idempotencyKey }: { idempotencyKey?: string } = {},
  ): Promise<Job> {
    // The routes differ only in their bodies, which the signature has checked, so one stands for all.
    const path = `/v1/jobs/${type}` as '/v1/jobs/simulate'
    const body = request as Api['requests']['simulate']
    return dataOf(this.api.POST(path, { body, params: { header: { 'idempotency-key': idempotencyKey } } }))
  }

  job(id: string): Promise<Job> {
    return dataOf(this.api.GET('/v1/jobs/{id}', { params: { path: { id } } }))
  }

  /** Returns the job once it has succeeded, failed or been cancelled. */
  async wait(id: string, { onProgress, signal }: WaitOptions = {}): Promise<Job> {
    for (;;) {
      const job = await dataOf(
        this.api.GET('/v1/jobs/{id}', {
          params: { path: { id }, query: { wait: onProgress ? 1 : 30 } },
          signal,
        }),
      )
      if (job.finishedAt) return job
      onProgress?.(job)
    }
  }

  /** Newest first, through all pages. */
  async *jobs(filter: JobFilter = {}): AsyncGenerator<Job> {
    let { cursor } = filter
    do {
      const page = await dataOf(this.api.GET('/v1/jobs', { params: { query: { ...filter, cursor } } }))
      yield* page.items
      cursor = page.nextCursor ?? undefined
    } while (cursor)
  }

  cancel(id: string): Promise<Job> {
    return dataOf(this.api.POST('/v1/jobs/{id}/cancel', { params: { path: { id } } }))
  }

  /** With `type`, the summary has that job type's fields, and a job of another type is an error. */
  summary<Type extends JobType>(id: string, type: Type): Promise<SummaryOf<Type>>
  summary(id: string): Promise<Summary>
  async summary(id: string, type?: JobType): Promise<Summary> {
    const call = this.api.GET('/v1/jobs/{id}/summary', { params: { path: { id } } })
    const summary = (await dataOf(call)) as Summary
    // `ids.map(client.summary, client)` passes an index.
    if (typeof type === 'string' && summary.type !== type)
      throw new TypeError(`${id} is a ${summary.type} job, not a ${type} job.`)
    return summary
  }

  /** Read it with `text()`, or stream its `body`. */
  async artifact(id: string, name: string): Promise<Response> {
    const call = this.api.GET('/v1/jobs/{id}/artifacts/{name}', {
      params: { path: { id, name } },
      parseAs: 'stream',
    })
    await dataOf(call)
    return (await call).response
  }
}
