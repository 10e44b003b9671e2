import type { IncomingMessage } from 'node:http'
import { FileStore } from '@tus/file-store'
import { Server, type Upload } from '@tus/server'
import type { FastifyRequest } from 'fastify'
import { InputError } from '../src/core/errors.js'
import { failedWith, ServiceError, type ServiceErrorCode } from '../src/core/service-errors.js'
import { BYTES_PER_MB } from '../src/core/settings.js'
import { quote } from '../src/core/wording.js'
import type { Service } from '../src/queue/service.js'
import { UPLOADS_FOLDER } from '../src/store/file-store.js'
import { newFileId, UPLOAD_ID } from '../src/store/ids.js'
import { paced } from '../src/store/paced.js'
import { UploadLocker } from './upload-locker.js'
import { uploadRecords } from './upload-records.js'

export const UPLOADS_PATH = '/v1/uploads'
export const TUS_VERSION = '1.0.0'

/** Carries the owner to tus's hooks. It is always set here, whatever the caller sent. */
const OWNER_HEADER = 'probemill-owner'

const TUS_CODES: Record<number, ServiceErrorCode> = {
  404: 'UPLOAD_NOT_FOUND',
  410: 'UPLOAD_NOT_FOUND',
  409: 'UPLOAD_CONFLICT',
  413: 'UPLOAD_TOO_LARGE',
}

/** tus says what is wrong, but not what to do. */
const TUS_REMEDIES: [RegExp, string][] = [
  [/metadata/i, 'Send pairs of a key, a space and a value in base64, between commas.'],
  [/content-type/i, 'Send "Content-Type: application/offset+octet-stream".'],
  [/offset|upload's size/i, 'HEAD tells the offset to go on from, and the length.'],
  [/maximum size/i, 'Split the file, or ask the operator to raise PROBEMILL_MAX_UPLOAD_MB.'],
  [/completed/i, 'It is a file now: use DELETE /v1/files/ID.'],
]

/** For clients that cannot send PATCH or DELETE, tus lets a header name the method. Call it before routing. */
export function overrideMethod(request: IncomingMessage): void {
  const method = request.headers['x-http-method-override']
  if (typeof method === 'string' && request.url?.startsWith(UPLOADS_PATH))
    request.method = method.toUpperCase()
}

/** The tus protocol. An upload has the id that its file will have. */
export class ResumableUploads {
  private readonly store: FileStore
  private readonly server: Server
  /** tus would turn our errors into plain text, so they are carried round it. */
  private readonly failures = new WeakMap<object, Error>()

  constructor(private readonly service: Service) {
    const { storage } = service.data
    this.store = new FileStore({
      directory: storage.localPath(UPLOADS_FOLDER),
      configstore: uploadRecords(storage),
    })
    // Retention counts from the last write, not from the creation as tus's expiration would.
    this.store.extensions = this.store.extensions.filter((extension) => extension !== 'expiration')
    this.server = new Server({
      path: UPLOADS_PATH,
      datastore: this.store,
      locker: new UploadLocker(service.broker),
      lockDrainTimeout: 100,
      relativeLocation: true,
      allowedOrigins: () => false,
      maxSize: Math.round(service.settings.maxUploadMb * BYTES_PER_MB),
      disableTerminationForFinishedUploads: true,
      namingFunction: newFileId,
      onUploadCreate: async (request, { size, metadata }) => {
        await service.data.files.checkRoom(size ?? 0)
        if (metadata?.sha256 !== undefined && !/^[\da-f]{64}$/i.test(metadata.sha256 ?? ''))
          throw new InputError('REQUEST_INVALID', {
            message: 'The sha256 in Upload-Metadata must be 64 hexadecimal digits.',
          })
        return { metadata: { ...metadata, owner: request.headers.get(OWNER_HEADER) } }
      },
      onUploadFinish: async (_, upload) => {
        await this.finish(upload)
        return {}
      },
      onResponseError: (request, error) => {
        if (error instanceof Error && !('status_code' in error)) this.failures.set(request, error)
        return undefined
      },
    })
  }

  async handle(request: FastifyRequest, id: string | undefined): Promise<Response> {
    if (id !== undefined) await this.checkOwner(id, request)
    if (request.method === 'PATCH')
      await this.service.data.files.checkRoom(Number(request.headers['content-length'] ?? 0))
    const headers = Object.entries({ ...request.headers, [OWNER_HEADER]: request.owner }).map(
      ([name, value]) => [name, String(value)],
    )
    const hasBody = request.method === 'PATCH' || request.method === 'POST'
    const forwarded = new Request(`http://localhost${UPLOADS_PATH}${id ? `/${id}` : ''}`, {
      method: request.method,
      headers,
      ...(hasBody && { body: paced(request.raw.iterator({ destroyOnReturn: false })), duplex: 'half' }),
    })
    const response = await this.server.handleWeb(forwarded)
    if (response.ok) return response
    const failure = this.failures.get(forwarded) ?? (await this.explain(response))
    if (id === undefined || request.method !== 'DELETE' || !failedWith(failure, 'REDIS_UNAVAILABLE'))
      throw failure
    // On a full disk the private Redis can give no lock, and abandoning an upload is how room is made.
    if (await this.service.data.files.find(id)) throw failure
    await this.service.data.files.removeUpload(id)
    return new Response(null, { status: 204 })
  }

  private async explain(response: Response): Promise<Error> {
    const reason = (await response.text()).trim()
    if (response.status < 500) {
      return new ServiceError(TUS_CODES[response.status] ?? 'UPLOAD_INVALID', {
        message: `${reason.replace(/\.$/, '')}. ${TUS_REMEDIES.find(([about]) => about.test(reason))?.[1] ?? 'See the tus 1.0.0 protocol.'}`,
      })
    }
    // tus hides why a write failed.
    await this.service.data.files.checkRoom(BYTES_PER_MB)
    return new Error(reason)
  }

  private async checkOwner(id: string, { owner, method }: FastifyRequest): Promise<void> {
    const upload = UPLOAD_ID.test(id) ? await this.store.getUpload(id).catch(() => undefined) : undefined
    if (upload?.metadata?.owner !== owner)
      throw new ServiceError('UPLOAD_NOT_FOUND', {
        message: `There is no upload ${quote(id)}. Start a new one with POST ${UPLOADS_PATH}.`,
      })
    // The process that took the last byte may have died before it made the file, and the client will send no more.
    if (method === 'HEAD' && upload.offset === upload.size) await this.finish(upload)
  }

  private async finish({ id, metadata }: Upload): Promise<void> {
    const { data, listings } = this.service
    if (await data.files.find(id)) return
    const file = {
      owner: metadata!.owner!,
      name: metadata!.filename ?? metadata!.name ?? '',
      sha256: metadata!.sha256 ?? undefined,
    }
    try {
      await listings.addFile(await data.files.adopt(id, file))
    } catch (error) {
      if (failedWith(error, 'CHECKSUM_MISMATCH')) await data.files.removeUpload(id)
      throw error
    }
  }
}
