import type { TProperties, TSchema } from '../core/typebox.js'
import { type Alias, alias } from './defaults.js'

/** An alias for each renamed field that takes what the field takes. `releasedNames` is as for `withReleasedNames`. */
export function aliasesOf<Fields extends TProperties, const Released extends string>(
  fields: Fields,
  releasedNames: { [Name in keyof NoInfer<Fields>]?: Released },
): Record<Released, Alias<TSchema>> {
  const entries = Object.entries(releasedNames).map(([name, released]) => [
    released,
    alias(name, fields[name]!),
  ])
  return Object.fromEntries(entries) as Record<Released, Alias<TSchema>>
}
