import type { TSchema } from '../../src/core/typebox.js'
import { resolveRequest } from '../../src/options/resolve.js'
import { variantsOf } from '../../src/options/schema-walk.js'

export interface ProfileDefaults {
  /** The options of a request that gives only a preset. */
  byPreset: Record<string, unknown>
}

/** What the page's form starts with, so that it holds no copy of a default. */
export function profileDefaults(schema: TSchema): ProfileDefaults {
  const optionsOf = (request: object): unknown => resolveRequest(schema, request).options
  const presets = variantsOf(schema.properties.preset).flatMap((variant): string[] => variant.enum ?? [])
  return {
    byPreset: Object.fromEntries(presets.map((preset) => [preset, optionsOf({ preset })])),
  }
}
