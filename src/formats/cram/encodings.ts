// How a data series or a tag is stored (CRAM specification, "Encodings"). The numbers are the specification's.
import type { Cursor } from './cursor.js'

export const KIND = {
  none: 0,
  external: 1,
  huffman: 3,
  byteArrayLength: 4,
  byteArrayStop: 5,
  beta: 6,
  subexponential: 7,
  gamma: 9,
} as const

const MOST_CODE_BITS = 31

/** An external block's id, or the core block. */
export type BlockId = number | 'core'

export type Encoding =
  | { form: 'constant'; value: number }
  /** `codes` has how many codes have each length from 0 to 31, and then the symbols in the order of their codes. */
  | { form: 'huffman'; codes: Int32Array }
  | { form: 'sizedArray'; sizes: Encoding; values: Encoding }
  /** `parameter` is the stop byte or the number of bits. */
  | { form: 'plain'; kind: number; block: BlockId | null; offset: number; parameter: number }

function plain(kind: number, block: BlockId | null, offset = 0, parameter = 0): Encoding {
  return { form: 'plain', kind, block, offset, parameter }
}

/** Reading a value with it is an error. A file may name one for a series that it does not use. */
export const NO_ENCODING = plain(KIND.none, null)

function readHuffman(cursor: Cursor): Encoding {
  const symbols = cursor.list(() => cursor.itf8())
  const lengths = cursor.list(() => cursor.itf8())
  if (lengths.length !== symbols.length || lengths.some((length) => length < 0 || length > MOST_CODE_BITS)) {
    throw new RangeError('a Huffman code is impossible')
  }
  if (symbols.length === 0) return NO_ENCODING
  if (symbols.length === 1 && lengths[0] === 0) return { form: 'constant', value: symbols[0]! }
  const order = [...symbols.keys()]
    .filter((i) => lengths[i]! > 0)
    .sort((a, b) => lengths[a]! - lengths[b]! || symbols[a]! - symbols[b]!)
  const codes = new Int32Array(MOST_CODE_BITS + 1 + order.length)
  for (const [rank, i] of order.entries()) {
    codes[lengths[i]!]!++
    codes[MOST_CODE_BITS + 1 + rank] = symbols[i]!
  }
  return { form: 'huffman', codes }
}

export function readEncoding(cursor: Cursor, isNested = false): Encoding {
  const kind = cursor.itf8()
  const parameters = cursor.section()
  switch (kind) {
    case KIND.external:
      return plain(kind, parameters.itf8())
    case KIND.huffman:
      return readHuffman(parameters)
    case KIND.byteArrayLength:
      if (isNested) return NO_ENCODING
      return {
        form: 'sizedArray',
        sizes: readEncoding(parameters, true),
        values: readEncoding(parameters, true),
      }
    case KIND.byteArrayStop: {
      const stop = parameters.byte()
      return plain(kind, parameters.itf8(), 0, stop)
    }
    case KIND.beta:
    case KIND.subexponential:
      return plain(kind, 'core', parameters.itf8(), parameters.itf8())
    case KIND.gamma:
      return plain(kind, 'core', parameters.itf8())
    default:
      return NO_ENCODING
  }
}

/** The blocks that an encoding reads from. */
export function blocksOf(encoding: Encoding): BlockId[] {
  if (encoding.form === 'sizedArray') return [...blocksOf(encoding.sizes), ...blocksOf(encoding.values)]
  if (encoding.form === 'huffman') return ['core']
  return encoding.form === 'plain' && encoding.block !== null ? [encoding.block] : []
}
