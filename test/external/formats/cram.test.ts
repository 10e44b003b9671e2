// The CRAM decoder's records are held to those of samtools byte by byte, and its codecs to htscodecs, which samtools uses.
import { execFileSync } from 'node:child_process'
import { copyFileSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { openAlignments, splitAlignments } from '../../../src/formats/alignments.js'
import { FIELD } from '../../../src/formats/bam/record.js'
import { CramModule } from '../../../src/formats/cram/module.js'
import { openFasta } from '../../../src/formats/fasta.js'
import { Random } from '../../../src/stats/random.js'
import { fuzz } from '../../support/fuzz.js'
import { madeUpFasta } from '../../support/made-up-bam.js'
import {
  external,
  madeUpCram,
  readMadeUpCram,
  recordsOf,
  REFERENCE,
  WORKED_EXAMPLE,
} from '../../support/made-up-cram.js'
import { python } from '../../support/python.js'
import { describeWithData, referenceData } from '../../support/reference-data.js'
import { scratchDir, scratchFile } from '../../support/scratch.js'

// With an empty folder of references, samtools looks for none on the network.
const env = { ...process.env, REF_PATH: scratchDir() }
const samtools = (...args) => execFileSync('samtools', args, { env, stdio: ['ignore', 'pipe', 'pipe'] })

function converted(input, fasta, format, command = 'view') {
  const path = join(scratchDir(), 'reads')
  const noComputedTags = format.startsWith('bam') ? ['--input-fmt-option', 'decode_md=0'] : []
  samtools(command, '--reference', fasta, ...noComputedTags, '-O', format, '-o', path, input)
  return path
}

const SIGNS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789'.split('')
const EVERY_TAG = SIGNS.flatMap((first) => SIGNS.map((second) => first + second))

async function read(path, format, fasta, options = {}) {
  const sequences = await openFasta({ name: 'reference.fa', path: fasta }, scratchDir())
  const file = { name: 'reads', path, format, size: statSync(path).size } as never
  return recordsOf(await openAlignments(file, { sequences, tags: EVERY_TAG, ...options }))
}

/** Each name is replaced by the index of the first record that has it, since each reader makes up its own. */
function withoutNames(records) {
  const firsts = new Map()
  return records.map((record, index) => {
    const end = FIELD.name + record[FIELD.nameLength]
    const name = record.toString('latin1', FIELD.name, end)
    if (!firsts.has(name)) firsts.set(name, index)
    const parts = [
      record.subarray(FIELD.reference, FIELD.nameLength),
      record.subarray(FIELD.mapq, FIELD.name),
    ]
    return Buffer.concat([...parts, Buffer.from(`${firsts.get(name)}\0`), record.subarray(end)])
  })
}

function expectSame(found, expected) {
  expect(expected.length).toBeGreaterThan(0)
  const wrong = expected.findIndex((record, i) => !found[i]?.equals(record))
  expect(found[wrong]?.toString('hex'), `record ${wrong}`).toBe(expected[wrong]?.toString('hex'))
  expect(found.length).toBe(expected.length)
}

async function expectAsSamtools(cram, fasta, normalize = (records) => records) {
  const expected = await read(converted(cram, fasta, 'bam,level=0'), 'bam', fasta)
  expectSame(normalize(await read(cram, 'cram', fasta)), normalize(expected))
}

const random = new Random(1)
const pick = (items) => items[random.below(items.length)]
const letters = (length, alphabet = 'ACGT') => Array.from({ length }, () => pick(alphabet)).join('')

const REFERENCES = {
  plain: letters(3000),
  masked: letters(900, 'ACGTACGTacgtNRy'),
  short: letters(400),
  long: letters(80_000),
}
const FASTA = madeUpFasta(REFERENCES).path
const CIGARS = [
  '60M',
  '61M',
  '3H2S20M2D9M1I9M',
  '9M130N20M4S',
  '5S1M3I2D30M2H',
  '10M1P2I10M',
  '17=1X20=',
  '1M',
]
const TAGS = [
  'RX:Z:ACGT-TTGA',
  'XA:A:q',
  'XI:i:-70000',
  'XF:f:1.5',
  'XH:H:1AE3',
  'tp:B:c,-1,0,1',
  'XE:Z:',
  'RG:Z:two',
]

function alignment(reference, position, cigar) {
  let at = position - 1
  let bases = ''
  for (const [, digits, operation] of cigar.matchAll(/(\d+)(\D)/g)) {
    const length = Number(digits)
    if ('M=X'.includes(operation)) bases += REFERENCES[reference].slice(at, at + length).padEnd(length, 'A')
    if ('IS'.includes(operation)) bases += letters(length)
    if ('MDN=X'.includes(operation)) at += length
  }
  bases = bases.toUpperCase().replace(/./g, (base) => (random.below(20) ? base : pick('ACGTACGTNR')))
  return { reference, position, cigar, bases, end: at }
}

function line(name, flag, { reference, position, cigar, bases }, mate = ['*', 0, 0]) {
  const qualities =
    bases === '*' || random.below(30) === 0 ? '*' : letters(bases.length, 'FFFFFF:,#').replace(/^\*$/, 'F')
  const tags = TAGS.filter(() => random.below(3) === 0)
  return [
    name,
    flag,
    reference,
    position,
    flag & 4 ? 0 : random.below(61),
    cigar,
    ...mate,
    bases,
    qualities,
    ...tags,
  ].join('\t')
}

/** Single reads and pairs of every kind. Mates are attached where their fields can be worked out from each other. */
function template(i) {
  const name = pick([
    `A001:7:HXX:1:${1101 + (i >> 6)}:${random.below(30_000)}:${i}`,
    `read${String(i).padStart(6, '0')}`,
  ])
  const anywhere = (reference = pick(['plain', 'plain', 'masked', 'short'])) =>
    alignment(reference, 1 + random.below(200), pick(CIGARS))
  const first = anywhere()
  const unmapped = { ...first, cigar: '*', bases: letters(1 + random.below(40), 'ACGTN') }
  const kind = random.below(12)
  if (kind === 0)
    return [line(name, pick([0, 16, 1024]), first), line(name, 256, { ...anywhere(), bases: '*' })]
  if (kind === 1) return [line(name, 4, { ...unmapped, reference: '*', position: 0 })]
  if (kind === 2)
    return [
      line(name, 73, first, ['=', first.position, 0]),
      line(name, 133, unmapped, ['=', first.position, 0]),
    ]
  if (kind === 3) return [line(name, 0, alignment('short', 390, '15M'))]
  const second =
    kind === 4
      ? alignment(first.reference, first.position, pick(CIGARS))
      : anywhere(kind === 5 ? 'plain' : first.reference)
  const span = Math.max(first.end, second.end) - Math.min(first.position, second.position) + 1
  const length = first.reference !== second.reference ? 0 : first.position <= second.position ? span : -span
  const [flag, mateFlag] = pick([
    [99, 147],
    [83, 163],
    [163, 83],
  ])
  return [
    line(name, flag, first, [second.reference, second.position, length]),
    line(name, mateFlag, second, [first.reference, first.position, -length]),
  ]
}

const samOf = (lines) => {
  const header = Object.entries(REFERENCES).map(([name, bases]) => `@SQ\tSN:${name}\tLN:${bases.length}`)
  return scratchFile('reads.sam', [...header, '@RG\tID:one', '@RG\tID:two', ...lines, ''].join('\n')).path
}
const LINES = Array.from({ length: 1500 }, (_, i) => template(i)).flat()
const SAM = samOf(LINES)

describe('records', () => {
  const FORMS = [
    'version=2.1',
    'version=3.0',
    'version=3.0,level=0',
    'version=3.0,use_bzip2=1,use_lzma=1,level=9',
    'version=3.1',
    'version=3.1,small',
    'version=3.1,archive',
    'no_ref=1',
    'multi_seq_per_slice=1,store_md=1,store_nm=1',
    'seqs_per_slice=70,slices_per_container=20',
  ]

  it.each(FORMS)('in the order of sequencing, written with %s', (form) =>
    expectAsSamtools(converted(SAM, FASTA, `cram,${form}`), FASTA),
  )

  it.each([...FORMS, 'embed_ref=1'])('sorted, written with %s', (form) =>
    expectAsSamtools(converted(SAM, FASTA, `cram,${form}`, 'sort'), FASTA),
  )

  it('sorted, with a reference that samtools made from the reads and embedded', () => {
    // In such a file, samtools itself reads the bases past a reference's end as N.
    const inside = samOf(LINES.filter((text) => !text.includes('\tshort\t390\t')))
    return expectAsSamtools(converted(inside, FASTA, 'cram,embed_ref=2', 'sort'), FASTA)
  })

  it.each(['view', 'sort'])(
    'whose names samtools %s left out share a name with their mates alone',
    (command) =>
      expectAsSamtools(
        converted(SAM, FASTA, 'cram,lossy_names=1,seqs_per_slice=500', command),
        FASTA,
        withoutNames,
      ),
  )

  it.each(['3.0', '3.1'])(
    'of long reads in version %s, one with a CIGAR too long for its field',
    (version) => {
      const cigars = ['300S9000M2D20000N9000M', '2M1I'.repeat(33_000), '70000M']
      const sam = samOf(cigars.map((cigar, i) => line(`long${i}`, 0, alignment('long', 500 + i, cigar))))
      return expectAsSamtools(converted(sam, FASTA, `cram,version=${version}`), FASTA)
    },
  )

  it('of the worked example', async () => {
    const cram = scratchFile('reads.cram', madeUpCram(WORKED_EXAMPLE)).path
    await expectAsSamtools(cram, madeUpFasta({ rna: REFERENCE }).path)
  })

  it('have only the tags that are asked for', async () => {
    const cram = converted(SAM, FASTA, 'cram')
    const kept = join(scratchDir(), 'kept.bam')
    samtools('view', '-T', FASTA, '-u', '--keep-tag', 'RX,RG', '-o', kept, cram)
    expectSame(await read(cram, 'cram', FASTA, { tags: ['RX', 'RG'] }), await read(kept, 'bam', FASTA))
  })

  it.each([2, 7, 30])('are each in one of %i shards', async (count) => {
    const path = converted(SAM, FASTA, 'cram,seqs_per_slice=100,slices_per_container=2')
    const shards = []
    for (const range of await splitAlignments(
      { path, format: 'cram', size: statSync(path).size } as never,
      count,
    )) {
      shards.push(await read(path, 'cram', FASTA, { range }))
    }
    expect(shards.filter((records) => records.length > 0).length).toBeGreaterThan(1)
    expectSame(shards.flat(), await read(path, 'cram', FASTA))
  })

  it('or a coded error come from a damaged file that has no checksums', () => {
    const bytes = readFileSync(converted(samOf(LINES.slice(0, 60)), FASTA, 'cram,version=2.1,level=0'))
    return fuzz(bytes.subarray(0, -30), 100, (damaged) =>
      read(scratchFile('reads.cram', Buffer.concat([damaged, bytes.subarray(-30)])).path, 'cram', FASTA),
    )
  })
})

describeWithData('records of real reads', () => {
  it.each([
    ['ecoli-rrna', 'view', '3.0'],
    ['ecoli-rrna', 'sort', '3.1'],
    ['tpp', 'view', '3.1'],
    ['rool', 'sort', '3.0'],
  ])('%s, from samtools %s in version %s', (set, command, version) => {
    // samtools writes an index beside the FASTA.
    const fasta = join(scratchDir(), 'reference.fa')
    copyFileSync(referenceData(set, 'reference.fa'), fasta)
    return expectAsSamtools(
      converted(referenceData(set, 'treated.bam'), fasta, `cram,version=${version}`, command),
      fasta,
    )
  })
})

const COMPRESS = `
import ctypes
library = ctypes.CDLL('libhtscodecs.so.2')
def compress(method, flags, plain):
    size = ctypes.c_uint()
    buffer = ctypes.create_string_buffer(plain)
    function = getattr(library, {'rans': 'rans_compress', 'rans4x16': 'rans_compress_4x16', 'tok3': 'tok3_encode_names'}[method])
    function.restype = ctypes.c_void_p
    rest = (flags, 0, ctypes.byref(size), None) if method == 'tok3' else (ctypes.byref(size), flags)
    return ctypes.string_at(function(buffer, len(plain), *rest), size.value).hex()
result = [compress(method, flags, bytes.fromhex(data['inputs'][input])) for method, flags, input in data['cases']]
`

describe('codecs', () => {
  const runs = (count, alphabet) =>
    Array.from({ length: count }, () => pick(alphabet).repeat(1 + random.below(40))).join('')
  const names = LINES.slice(0, 800).map((text) => text.split('\t')[0])
  const inputs = {
    oneSymbol: Buffer.alloc(1500, 7),
    twoSymbols: Buffer.from(letters(1027, '\0\x01')),
    binnedQualities: Buffer.from(letters(20_003, `${'F'.repeat(60)}:,#`)),
    runs: Buffer.from(runs(3000, 'ABCDEFGHIJK')),
    everyByte: Buffer.from(
      Array.from({ length: 30_001 }, () => Math.min(random.below(256), random.below(400))),
    ),
    fewBytes: Buffer.from('abracadabra'),
    names: Buffer.from([...names, 'x', '007.0099', '007.0100', '99999999999:4294967295', ''].join('\0')),
  }
  // Order 1, 32 states, stripes, no compression, run lengths and packing. Newer versions of samtools use 32 states.
  const flags = [0, 1, 8, 9, 32, 64, 65, 128, 129, 192, 193].flatMap((one) => [one, one | 4])
  const cases = [
    ...Object.keys(inputs).flatMap((input) => [
      ...[0, 1].map((order) => ['rans', order, input]),
      ...flags.map((one) => ['rans4x16', one, input]),
    ]),
    ...[1, 3, 9].map((level) => ['tok3', level, 'names']),
  ]
  let blocks

  beforeAll(() => {
    const hex = Object.fromEntries(
      Object.entries(inputs).map(([name, bytes]) => [name, bytes.toString('hex')]),
    )
    blocks = python(COMPRESS, { inputs: hex, cases }).map((stored, i) => {
      const [method, , input] = cases[i]
      return { method, stored: Buffer.from(stored, 'hex'), size: inputs[input].length, input }
    })
  })

  it('give back what htscodecs compressed', () => {
    expect(
      blocks.filter(({ method, stored }) => method === 'rans4x16' && stored[0] & 4).length,
    ).toBeGreaterThan(30)
    const module = new CramModule({ name: 'block', path: '' }, [], () => 0)
    for (const [i, block] of blocks.entries()) {
      module.exports.resetArena(1e8)
      const found = module.bytes(module.putBlock(block), block.size)
      expect(inputs[block.input].equals(found), cases[i].join(' ')).toBe(true)
    }
  })

  it.each([
    ['rans', 4, 0, 'runs'],
    ['rans', 4, 1, 'runs'],
    ['rans4x16', 5, 197, 'runs'],
    ['rans4x16', 5, 9, 'twoSymbols'],
    ['rans4x16', 5, 1, 'names'],
    ['tok3', 8, 3, 'names'],
  ])('give bytes or a coded error for a damaged block of %s (%#)', (name, method, flags, input) => {
    const { stored, size } = blocks[cases.findIndex((one) => one.join() === [name, flags, input].join())]
    return fuzz(stored, 30, (damaged) =>
      readMadeUpCram(
        madeUpCram({ series: { MQ: external(1) }, blocks: { 1: { method, stored: damaged, size } } }),
      ),
    )
  })
})
