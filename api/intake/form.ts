// A multipart form once its files are stored.
import { ServiceError } from '../../src/core/service-errors.js'
import type { StoredFile } from '../../src/store/file-store.js'
import { parseShallowJson } from './json-text.js'

export const MOST_PARTS = 1000

export interface TextField {
  field: string
  value: string
  /** Its part was declared as JSON, and has yet to go through `plainField`. */
  isJson?: boolean
}

export interface Form {
  /** In the order sent. */
  files: { field: string; file: StoredFile }[]
  fields: TextField[]
}

/**
 * Sees each field before its content is read, and throws to refuse it. It may say that a file is to be read as the
 * field's text, or give it another name.
 */
export type FieldCheck = (field: string, isFile: boolean) => { asText?: boolean; name?: string | undefined }

export function unreadableForm(reason: string): ServiceError {
  return new ServiceError('BODY_INVALID', {
    message: `The form cannot be read: ${reason}. Send it whole, as multipart/form-data with at most ${MOST_PARTS} parts.`,
  })
}

/** A part that is declared as JSON must be JSON, and a string in it stands for its text. */
export function plainField({ field, value, isJson }: TextField): TextField {
  if (!isJson) return { field, value }
  try {
    const parsed = parseShallowJson(value)
    return { field, value: typeof parsed === 'string' ? parsed : JSON.stringify(parsed) }
  } catch {
    throw unreadableForm('a request field is not a valid JSON as declared by its Content-Type')
  }
}
