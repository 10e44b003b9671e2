import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { ServiceError } from '../../src/core/service-errors.js'
import type { Service } from '../../src/queue/service.js'
import { leaveBodiesUnread } from '../multipart.js'
import { ResumableUploads, TUS_VERSION, UPLOADS_PATH } from '../resumable-uploads.js'
import { binary, empty, idParameter } from '../schemas.js'

const tags = ['Resumable uploads']
const offset = { 'Upload-Offset': 'How many bytes have arrived.' }

/** These only document: tus checks its headers itself. */
function headers(descriptions: Record<string, string> = {}): object {
  const own = Object.entries(descriptions).map(([name, description]) => [
    name,
    { type: 'string', description },
  ])
  return {
    type: 'object',
    required: ['Tus-Resumable'],
    properties: { 'Tus-Resumable': { type: 'string', enum: [TUS_VERSION] }, ...Object.fromEntries(own) },
  }
}

function checkVersion({ method, headers }: FastifyRequest, reply: FastifyReply): void {
  if (method === 'OPTIONS' || headers['tus-resumable'] === TUS_VERSION) return
  reply.header('tus-version', TUS_VERSION)
  throw new ServiceError('TUS_VERSION_UNSUPPORTED', {
    message: `This server speaks tus ${TUS_VERSION} only. Send "Tus-Resumable: ${TUS_VERSION}".`,
  })
}

export async function uploadRoutes(app: FastifyInstance, service: Service): Promise<void> {
  leaveBodiesUnread(app)
  const uploads = new ResumableUploads(service)
  const handler = async (
    request: FastifyRequest<{ Params: { id?: string } }>,
    reply: FastifyReply,
  ): Promise<FastifyReply> => {
    reply.header('tus-resumable', TUS_VERSION)
    checkVersion(request, reply)
    const response = await uploads.handle(request, request.params.id)
    response.headers.delete('content-type')
    return reply.code(response.status).headers(Object.fromEntries(response.headers)).send()
  }
  const one = `${UPLOADS_PATH}/:id`

  app.options(UPLOADS_PATH, {
    handler,
    schema: {
      tags,
      operationId: 'describeUploads',
      summary: 'Learn the tus extensions and the size limit',
      response: { 204: empty('They are in the headers.') },
    },
  })
  app.post(UPLOADS_PATH, {
    handler,
    schema: {
      tags,
      operationId: 'createUpload',
      summary: 'Start a resumable upload',
      description:
        'By [tus 1.0.0](https://tus.io/protocols/resumable-upload). Once the last byte has arrived, the last part of `Location` is the id of a file.',
      headers: headers({
        'Upload-Length': 'The file’s size in bytes.',
        'Upload-Metadata': '`filename` and, optionally, `sha256`, each followed by its value in base64.',
      }),
      response: { 201: empty('The upload is open.', { Location: 'Where to send the bytes.' }) },
    },
  })
  app.head(one, {
    handler,
    schema: {
      tags,
      operationId: 'getUploadOffset',
      summary: 'Ask where to resume',
      params: idParameter,
      headers: headers(),
      response: { 200: empty('Where it stands.', offset) },
    },
  })
  app.patch(one, {
    handler,
    schema: {
      tags,
      operationId: 'continueUpload',
      summary: 'Send bytes',
      params: idParameter,
      headers: headers({ 'Upload-Offset': 'Where these bytes begin.' }),
      body: { content: { 'application/offset+octet-stream': { schema: binary } } },
      response: { 204: empty('They are stored.', offset) },
    },
  })
  app.delete(one, {
    handler,
    schema: {
      tags,
      operationId: 'abandonUpload',
      summary: 'Abandon an unfinished upload',
      params: idParameter,
      headers: headers(),
      response: { 204: empty('It is gone.') },
    },
  })
}
