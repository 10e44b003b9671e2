import { isDeepStrictEqual } from 'node:util'
import { InputError } from '../src/core/errors.js'
import { quote } from '../src/core/wording.js'
import type { Setting } from './run-flags.js'

type Request = Record<string, unknown>

/** Told of each value that a setting takes the place of. */
type OnReplace = (keys: string[], earlier: unknown, later: unknown) => void

function isObject(value: unknown): value is Request {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** The object that a dotted flag adds to. A path stands for `{file}`, and `true` for an object of defaults. */
function asObject(value: unknown): Request | undefined {
  if (isObject(value)) return { ...value }
  if (typeof value === 'string') return { file: value }
  return value === undefined || value === true ? {} : undefined
}

function applySetting(request: Request, { keys, value }: Setting, onReplace?: OnReplace): void {
  let parent = request
  keys.slice(0, -1).forEach((key, depth) => {
    const inner = asObject(parent[key])
    if (!inner) onReplace?.(keys.slice(0, depth + 1), parent[key], { [keys[depth + 1]!]: value })
    parent = parent[key] = inner ?? {}
  })
  const key = keys.at(-1)!
  const earlier = parent[key]
  if (isObject(earlier) && isObject(value)) {
    for (const field of Object.keys(value).filter((name) => Object.hasOwn(earlier, name)))
      onReplace?.([...keys, field], earlier[field], value[field])
    parent[key] = { ...earlier, ...value }
    return
  }
  if (earlier !== undefined) onReplace?.(keys, earlier, value)
  parent[key] = value
}

export function givenTwice(field: string, earlier: unknown, later: unknown): InputError {
  const shown = (value: unknown): string => (typeof value === 'string' ? quote(value) : JSON.stringify(value))
  return new InputError('REQUEST_INVALID', {
    message: `--${field} is given twice, as ${shown(earlier)} and as ${shown(later)}. Give it once.`,
    details: { fields: [field] },
  })
}

/**
 * Lays the flags' settings over `request`. An object adds to the one that is there. A flag may override the request,
 * but not another flag, whose value would be dropped in silence.
 */
export function applySettings(request: Request, settings: readonly Setting[]): void {
  const refuseChange: OnReplace = (keys, earlier, later) => {
    if (!isDeepStrictEqual(earlier, later)) throw givenTwice(keys.join('.'), earlier, later)
  }
  const flagsAlone: Request = {}
  for (const setting of settings) {
    applySetting(flagsAlone, setting, refuseChange)
    applySetting(request, setting)
  }
}
