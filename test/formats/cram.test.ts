// What samtools writes is in test/external/formats, where it also reads the worked example.
import { expect, test } from 'vitest'
import { encodeRecord } from '../../src/formats/bam-writer/encode.js'
import { LIMITS } from '../../src/formats/limits.js'
import { fuzz } from '../support/fuzz.js'
import {
  beta,
  constant,
  external,
  madeUpCram,
  readMadeUpCram,
  sizedArray,
  stoppedArray,
  WORKED_EXAMPLE,
} from '../support/made-up-cram.js'

const read = (slice, options = {}) => readMadeUpCram(madeUpCram(slice), options)
const code = (letter) => constant(letter.charCodeAt(0))

function asBam({ name, flag, position, cigar, bases, firstQuality, tags }) {
  const out = Buffer.alloc(1000)
  const record = {
    name,
    flag,
    reference: 0,
    position: position - 1,
    mapq: 60,
    cigar: cigar.match(/\d+\D/g).map((part) => 16 * parseInt(part) + 'MIDNS'.indexOf(part.at(-1))),
    sequence: Buffer.from(bases),
    qualities: Uint8Array.from(bases, (_, i) => firstQuality + i),
    mateReference: -1,
    matePosition: -1,
    templateLength: 0,
    tags,
  }
  return out.subarray(0, encodeRecord(record, out, 0))
}

const READS = [
  { name: 'a', flag: 0, position: 1, cigar: '4M', bases: 'ACGT', firstQuality: 0, XA: 'x', RX: 'AA', NH: 1 },
  {
    name: 'b',
    flag: 16,
    position: 5,
    cigar: '5M',
    bases: 'ATGTT',
    firstQuality: 4,
    XA: 'y',
    RX: 'CC',
    NH: 2,
  },
  {
    name: 'c',
    flag: 256,
    position: 12,
    cigar: '2S2M3D2M',
    bases: 'TTGCGA',
    firstQuality: 9,
    XA: 'z',
    RX: 'GG',
    NH: 3,
  },
]

test.each([
  [undefined, []],
  [['RX'], ['RX']],
  [['NH', 'ZZ'], ['NH']],
  [
    ['NH', 'RX', 'XA'],
    ['XA', 'RX', 'NH'],
  ],
] as const)('a worked example, asked for the tags %j, has %j', async (tags, names) => {
  const expected = READS.map((one) =>
    asBam({ ...one, tags: Object.fromEntries(names.map((name) => [name, one[name]])) }),
  )
  expect(await read(WORKED_EXAMPLE, { tags })).toEqual(expected)
})

test('a read without bases keeps its CIGAR when its length is stored as 0', async () => {
  const features = { FN: constant(2), FC: external(1), FP: external(1), BS: external(1) }
  const series = { ...features, CF: constant(8), RL: constant(0), SC: stoppedArray(0, 1) }
  const expected = { name: 'r', flag: 0, position: 1, cigar: '2S5M', bases: '', firstQuality: 0, tags: {} }
  expect(await read({ series, blocks: { 1: 'S\x01NN\0X\x06\0' } })).toEqual([asBam(expected)])
})

test('the block of a tag that nobody wants is not decompressed, but its checksum is checked', async () => {
  const stored = Buffer.from('not gzip')
  const bytes = madeUpCram({
    tags: { RXZ: stoppedArray(9, 1) },
    blocks: { 1: { method: 1, stored, size: 20 } },
  })
  expect(await readMadeUpCram(bytes)).toHaveLength(1)
  await expect(readMadeUpCram(bytes, { tags: ['RX'] })).rejects.toMatchObject({ code: 'ALIGNMENTS_CORRUPT' })
  bytes[bytes.indexOf(stored)]++
  await expect(readMadeUpCram(bytes)).rejects.toThrow('the checksum of a block is wrong')
})

test.each([
  ['a block ends before', { records: 2, series: { MQ: external(1) }, blocks: { 1: [60] } }],
  ['a block ends before', { records: 2, series: { MQ: beta(0, 6) }, core: '111100' }],
  ['no usable encoding', { series: { CF: constant(1) } }],
  ['impossible value', { series: { RL: constant(-1) } }],
  ['impossible value', { series: { TL: constant(1) } }],
  ['impossible CIGAR', { series: { FN: constant(1), FC: code('X'), FP: constant(5), BS: constant(0) } }],
  ['impossible CIGAR', { series: { FN: constant(1), FC: code('D'), FP: constant(2), DL: constant(-1) } }],
  ['impossible CIGAR', { series: { FN: constant(1), FC: code('?'), FP: constant(1) } }],
  ['outside its reference', { series: { AP: constant(0) } }],
  ['outside its reference', { series: { AP: constant(2 ** 31 - 2) } }],
  ['outside its reference', { series: { AP: constant(40) } }],
  ['mate is missing', { records: 2, series: { CF: constant(4), NF: constant(0) } }],
  ['more than 254 bytes', { series: { RN: sizedArray(constant(255), code('r')) } }],
])('a slice is refused as damaged: %s (%#)', async (words, slice) => {
  await expect(read(slice)).rejects.toMatchObject({
    code: 'ALIGNMENTS_CORRUPT',
    message: expect.stringContaining(words),
  })
})

test.each([
  ['records', { records: LIMITS.cramSliceRecords + 1 }],
  ['a read', { series: { RL: constant(LIMITS.alignmentRecordBytes) } }],
  ['a block', { blocks: { 1: { method: 4, stored: Buffer.alloc(30), size: LIMITS.cramSliceBytes + 1 } } }],
  ['features', { series: { FN: constant(2 ** 31 - 1), FC: code('Q'), FP: constant(0), QS: constant(0) } }],
  ['a name', { series: { RN: sizedArray(constant(2 ** 31 - 1), code('r')) } }],
  ['reads without bases', { records: 1000, series: { CF: constant(8), RL: constant(30e6) } }],
])('a few bytes that stand for too much are refused: %s', async (_, slice) => {
  await expect(read(slice)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' })
})

test('a damaged file gives records or a coded error', async () => {
  const bytes = madeUpCram(WORKED_EXAMPLE)
  await fuzz(bytes.subarray(0, -38), 20, (damaged) =>
    readMadeUpCram(Buffer.concat([damaged, bytes.subarray(-38)])),
  )
  await fuzz(WORKED_EXAMPLE.blocks[2], 30, (damaged) =>
    read({ ...WORKED_EXAMPLE, blocks: { ...WORKED_EXAMPLE.blocks, 2: damaged } }),
  )
})
