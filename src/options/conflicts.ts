import { InputError } from '../core/errors.js'

/** Refuses the first of `fields` that the request gives. `reason` finishes "… has no effect ". */
export function refuseUnused<Request extends object>(
  request: Request,
  fields: readonly (keyof Request & string)[],
  reason: string,
): void {
  const field = fields.find((name) => request[name] !== undefined)
  if (field !== undefined) throw withoutEffect(field, reason)
}

export function withoutEffect(field: string, reason: string): InputError {
  return conflict(field, `"${field}" has no effect ${reason}. Leave it out.`)
}

export function conflict(field: string, message: string): InputError {
  return new InputError('OPTION_CONFLICT', { message, details: { field } })
}
