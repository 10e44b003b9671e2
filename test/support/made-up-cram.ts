// Writes CRAM 3.0 files of one slice, byte by byte as the specification has them, for the forms that samtools never writes.
import { crc32 } from 'node:zlib'
import { openCram } from '../../src/formats/cram/open-cram.js'
import { scratchFile } from './scratch.js'

const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)))
const int32 = (value) => Buffer.from(Int32Array.of(value).buffer)
const withCrc = (bytes) => join(bytes, int32(crc32(bytes)))

export function itf8(...values) {
  const bytesOf = (n) => (n >= 0 && n < 128 ? [n] : [0xf0 | (n >>> 28), n >> 20, n >> 12, n >> 4, n & 15])
  return Buffer.from(values.flatMap(bytesOf))
}

const sized = (...parts) => join(itf8(join(...parts).length), ...parts)
const map = (entries) => sized(itf8(entries.length), ...entries.flat())

export const external = (block) => join([1], sized(itf8(block)))
export const huffman = (symbols, lengths) =>
  join([3], sized(itf8(symbols.length, ...symbols, lengths.length, ...lengths)))
export const constant = (value) => huffman([value], [0])
export const sizedArray = (sizes, values) => join([4], sized(sizes, values))
export const stoppedArray = (stop, block) => join([5], sized([stop], itf8(block)))
export const beta = (offset, bits) => join([6], sized(itf8(offset, bits)))
export const subexponential = (offset, bits) => join([7], sized(itf8(offset, bits)))
export const gamma = (offset) => join([9], sized(itf8(offset)))

/** Either plain content, or `{ method, stored, size }`. */
function block(type, id, content) {
  const { method = 0, stored = Buffer.from(content), size = stored.length } = content.method ? content : {}
  return withCrc(join([method, type], itf8(id, stored.length, size), stored))
}

function container(fields, landmarks, blocks) {
  const body = join(...blocks)
  const header = join(
    int32(body.length),
    itf8(...fields, 0, 0, blocks.length, landmarks.length, ...landmarks),
  )
  return join(withCrc(header), body)
}

export const REFERENCE = 'ACGTACGTTTGGCCAAGATTACAGATTACA'

/** Unpaired reads of four bases at the start of `REFERENCE`, with no differences from it and no qualities. */
const PLAIN_SERIES = {
  ...Object.fromEntries(['BF', 'CF', 'TL', 'FN'].map((key) => [key, constant(0)])),
  RL: constant(4),
  AP: constant(1),
  RG: constant(-1),
  RN: sizedArray(constant(1), constant('r'.charCodeAt(0))),
  MQ: constant(60),
}

/** `core` is a text of zeros and ones, in which other signs are passed over. Every record has all of `tags`. */
export function madeUpCram({ records = 1, series = {}, tags = {}, blocks = {}, core = '' }) {
  const text = `@SQ\tSN:rna\tLN:${REFERENCE.length}\n`
  const preservation = [
    ['RN', [1]],
    ['AP', [0]],
    ['SM', Buffer.alloc(5, 0b00_01_10_11)],
    ['TD', sized(...Object.keys(tags), [0])],
  ]
  const tagEncodings = Object.entries(tags).map(([key, encoding]) => [
    itf8(Buffer.from(key).readUIntBE(0, 3)),
    encoding,
  ])
  const compression = block(
    1,
    0,
    join(map(preservation), map(Object.entries({ ...PLAIN_SERIES, ...series })), map(tagEncodings)),
  )
  const coreBytes = (core.replace(/[^01]/g, '').match(/.{1,8}/g) ?? []).map((bits) =>
    parseInt(bits.padEnd(8, '0'), 2),
  )
  const ids = Object.keys(blocks).map(Number)
  const place = [0, 1, REFERENCE.length, records]
  const sliceHeader = join(itf8(...place, 0, ids.length + 1, ids.length, ...ids, -1), Buffer.alloc(16))
  const slice = [
    block(2, 0, sliceHeader),
    block(5, 0, coreBytes),
    ...ids.map((id) => block(4, id, blocks[id])),
  ]
  const end = '0f000000ffffffff0fe0454f4600000000010005bdd94f0001000606010001000100ee63014b'
  return join(
    'CRAM\x03\0',
    Buffer.alloc(20),
    container([0, 0, 0, 0], [], [block(0, 0, join(int32(text.length), text))]),
    container(place, [compression.length], [compression, ...slice]),
    Buffer.from(end, 'hex'),
  )
}

/** Copies of the records of an `AlignmentSource`, which is then closed. */
export async function recordsOf(source) {
  const records = []
  try {
    for await (const batch of source.batches()) {
      const bytes = Buffer.from(batch.bytes)
      for (let at = 0; at < bytes.length;) records.push(bytes.subarray(at, (at += 4 + bytes.readInt32LE(at))))
    }
  } finally {
    await source.close()
  }
  return records
}

export async function readMadeUpCram(bytes, options = {}) {
  const read = (_, start, end) => Buffer.from(REFERENCE.slice(start, end))
  const sequences = { names: ['rna'], lengths: [REFERENCE.length], read }
  return recordsOf(await openCram(scratchFile('reads.cram', bytes), sequences, options))
}

/** Three reads whose numbers are all in the core block, in every encoding that it has, and whose other fields share blocks. */
export const WORKED_EXAMPLE = {
  records: 3,
  series: {
    // The codes are 0 for 0, 10 for 16 and 11 for 256.
    BF: huffman([256, 0, 16], [2, 1, 2]),
    CF: constant(1),
    RL: beta(-4, 2),
    AP: subexponential(0, 1),
    FN: gamma(1),
    RN: stoppedArray(9, 1),
    FC: external(2),
    FP: external(2),
    BS: external(2),
    DL: external(2),
    SC: sizedArray(external(2), external(2)),
    QS: external(3),
  },
  tags: {
    XAZ: stoppedArray(9, 1),
    RXZ: stoppedArray(9, 4),
    NHC: sizedArray(beta(0, 3), external(5)),
  },
  // For each read: BF, RL, AP, the size of NH, and FN.
  core: '0 00 01 001 1 | 10 01 110 01 001 010 | 11 10 1110 100 001 011',
  blocks: {
    1: 'a\tx\0\tb\ty\0\tc\tz\0\t',
    2: 'X\x02\x02' + 'S\x01\x02TT' + 'D\x04\x03',
    3: [...Array(15).keys()],
    4: 'AA\0\tCC\0\tGG\0\t',
    5: [1, 2, 3],
  },
}
