import { messageOf } from '../../src/core/errors.js'
import { ServiceError } from '../../src/core/service-errors.js'

export const LARGEST_JSON_BYTES = 16_000_000
/** So many bytes are parsed, validated and planned in a few milliseconds. More go to a sandbox. */
export const LONGEST_SMALL_TEXT = 16_384
const DEEPEST_JSON = 32

/** Stands in for the body of a request, where that is too long to parse in the API's own process. */
export class LargeBody {
  constructor(readonly bytes: Buffer) {}
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(levels - 1, inner))
}

/** Refuses deep nesting, on which whatever walks the value would overflow the stack. */
export function parseShallowJson(text: string): unknown {
  const value: unknown = JSON.parse(text)
  if (isDeeperThan(DEEPEST_JSON, value)) throw new Error(`it is nested more than ${DEEPEST_JSON} deep`)
  return value
}

/** Unlike Fastify's own parser, it takes an empty body as none, and says where the JSON is wrong. */
export function parseBody(bytes: Buffer): unknown {
  const text = bytes.toString().trim()
  try {
    return text === '' ? undefined : parseShallowJson(text)
  } catch (error) {
    throw new ServiceError('BODY_INVALID', {
      message: `The body cannot be read as JSON: ${messageOf(error)}.`,
    })
  }
}
