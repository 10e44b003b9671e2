import { InputError } from './errors.js'
import { listSome, quote, suggest } from './wording.js'

/** Refuses an option that names something the results do not have. `kind` is a plural, such as "samples". */
export function checkNames(
  field: string,
  names: readonly string[],
  known: readonly string[],
  kind: string,
): void {
  const missing = names.find((name) => !known.includes(name))
  if (missing === undefined) return
  throw new InputError('REQUEST_INVALID', {
    message: `${field} names ${quote(missing)}, but the ${kind} are ${listSome(known.map(quote), 20) || 'none'}.${suggest(missing, known)}`,
    details: { fields: [field] },
  })
}
