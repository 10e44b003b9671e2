import { InputError } from '../core/errors.js'

/** `reason` finishes "… has no effect ". */
export function withoutEffect(field: string, reason: string): InputError {
  return conflict(field, `"${field}" has no effect ${reason}. Leave it out.`)
}

export function conflict(field: string, message: string): InputError {
  return new InputError('OPTION_CONFLICT', { message, details: { field } })
}
