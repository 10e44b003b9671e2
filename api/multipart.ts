import { isUtf8 } from 'node:buffer'
import { StringDecoder } from 'node:string_decoder'
import multipart, { type MultipartFile } from '@fastify/multipart'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { messageOf } from '../src/core/errors.js'
import { ServiceError } from '../src/core/service-errors.js'
import type { Service } from '../src/queue/service.js'
import { type FieldCheck, type Form, MOST_PARTS, plainField, unreadableForm } from './intake/form.js'
import { LARGEST_JSON_BYTES, LONGEST_SMALL_TEXT } from './intake/json-text.js'

/** In `scope`, routes read the body as a stream, whatever its Content-Type says. */
export function leaveBodiesUnread(scope: FastifyInstance): void {
  scope.removeAllContentTypeParsers()
  scope.addContentTypeParser('*', (_request, _body, done) => done(null))
}

export async function acceptForms(scope: FastifyInstance): Promise<void> {
  leaveBodiesUnread(scope)
  // The file store enforces the size of a file. The plugin's own limit would cut it short without an error.
  await scope.register(multipart, {
    limits: { fileSize: Infinity, parts: MOST_PARTS },
    // The plugin would decode a text field, and parse one of JSON, all at once. As a file, it comes in chunks.
    isPartAFile: () => true,
  })
}

/** Refuses, before it is sent, a body that is certain to be refused afterwards. */
export async function checkDeclaredSize({ data }: Service, request: FastifyRequest): Promise<void> {
  await data.files.checkRoom(Number(request.headers['content-length'] ?? 0))
}

/** What goes wrong while reading is the sender's fault, unlike what goes wrong while storing. */
async function* blamingSender<Item>(items: AsyncIterable<Item>): AsyncGenerator<Item> {
  try {
    yield* items
  } catch (error) {
    throw unreadableForm(messageOf(error))
  }
}

function textTooLarge(): ServiceError {
  return new ServiceError('UPLOAD_TOO_LARGE', {
    message: 'The text fields of the form are too large. Send a file as a file: with curl, -F name=@path.',
  })
}

/** The plugin does not pass a part's charset on. Besides UTF-8, HTTP libraries send Latin-1 or, rarely, UTF-16. */
function inOtherCharset(bytes: Buffer): string | undefined {
  if (bytes[1] === 0) return bytes.toString('utf16le')
  return isUtf8(bytes) ? undefined : bytes.toString('latin1')
}

async function textOf(part: MultipartFile): Promise<string> {
  const decoder = new StringDecoder()
  const chunks: Buffer[] = []
  let text = ''
  let size = 0
  let mayBeOtherCharset = false
  for await (const chunk of blamingSender<Buffer>(part.file)) {
    if ((size += chunk.length) > LARGEST_JSON_BYTES) throw textTooLarge()
    const piece = decoder.write(chunk)
    mayBeOtherCharset ||= piece.includes('\ufffd') || piece.includes('\0')
    text += text === '' ? piece.replace(/^\ufeff/, '') : piece
    chunks.push(chunk)
  }
  const cutShort = decoder.end()
  if (!mayBeOtherCharset && cutShort === '') return text
  return inOtherCharset(Buffer.concat(chunks)) ?? text
}

/** `a[b]` as `a.b` and `a[]` as `a`, since many HTTP libraries write groups and lists so. */
function dotted(field: string): string {
  return field.replace(/\[\]$/, '').replace(/\[([^[\]]+)\]/g, '.$1')
}

async function readForm(
  { data }: Service,
  request: FastifyRequest,
  checkField: FieldCheck,
  form: Form,
): Promise<void> {
  let textLength = 0
  for await (const part of blamingSender(request.files())) {
    const field = dotted(part.fieldname ?? '')
    const isFile = part.filename !== undefined || part.mimetype === 'application/octet-stream'
    const { asText, name } = checkField(field, isFile)
    if (!isFile || asText) {
      const isJson = !isFile && part.mimetype.startsWith('application/json')
      const sent = { field, value: await textOf(part), isJson }
      if ((textLength += sent.value.length) > LARGEST_JSON_BYTES) throw textTooLarge()
      const text = textLength > LONGEST_SMALL_TEXT ? sent : plainField(sent)
      if (text.value !== '') form.fields.push(text)
      continue
    }
    const file = await data.files.add(
      { owner: request.owner, name: name ?? part.filename ?? '' },
      blamingSender<Uint8Array>(part.file),
    )
    // A browser sends an empty, nameless file for a picker that was left alone.
    if (file.size === 0 && !part.filename) await data.files.removeUpload(file.id)
    else form.files.push({ field, file })
  }
}

/**
 * Stores a form's files and hands them to `use`. They are kept only if it returns `keep`, so that a refused request
 * leaves nothing behind.
 */
export async function receiveForm<Result extends { keep: boolean }>(
  service: Service,
  request: FastifyRequest,
  checkField: FieldCheck,
  use: (form: Form) => Promise<Result>,
): Promise<Result> {
  const form: Form = { files: [], fields: [] }
  let result: Result | undefined
  try {
    await readForm(service, request, checkField, form)
    result = await use(form)
    return result
  } finally {
    for (const { file } of form.files)
      await (result?.keep ? service.listings.addFile(file) : service.data.files.removeUpload(file.id))
  }
}
