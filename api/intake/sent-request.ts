import type { JobDefinition } from '../../src/engine/definition.js'
import type { ParsedRequest } from '../../src/queue/admission.js'
import { type Form, plainField } from './form.js'
import { JobForm } from './job-form.js'
import { LargeBody, LONGEST_SMALL_TEXT, parseBody } from './json-text.js'

/** About what a file's id adds to a request. */
const CHARACTERS_PER_FILE = 40

/** A job's request as it arrived. It is plain data, which can be handed to a sandbox. */
export type SentRequest = { smallBody: unknown } | { largeBody: Buffer } | { form: Form }

export function sentAsJson(body: unknown): SentRequest {
  return body instanceof LargeBody ? { largeBody: body.bytes } : { smallBody: body }
}

export function isLarge(sent: SentRequest): boolean {
  if (!('form' in sent)) return 'largeBody' in sent
  const { files, fields } = sent.form
  const textLength = fields.reduce((sum, { field, value }) => sum + field.length + value.length, 0)
  return textLength + files.length * CHARACTERS_PER_FILE > LONGEST_SMALL_TEXT
}

export function parseRequest(definition: JobDefinition, sent: SentRequest): ParsedRequest {
  if (!('form' in sent)) {
    const body = ('largeBody' in sent ? parseBody(sent.largeBody) : sent.smallBody) ?? {}
    return { body, identity: () => body }
  }
  const jobForm = new JobForm(definition)
  const form = { files: sent.form.files, fields: sent.form.fields.map(plainField) }
  return {
    body: jobForm.request(form, ({ id }) => id),
    // The files of a repeat have new ids, so they are compared by name and content.
    identity: () => jobForm.request(form, ({ name, sha256 }) => `${sha256} ${name}`),
  }
}
