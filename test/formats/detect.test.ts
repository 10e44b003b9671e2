import { gunzipSync, gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { FILE_FORMATS } from '../../src/core/files.js'
import { detectFormat } from '../../src/formats/detect.js'
import { bamBytes } from '../support/made-up-bam.js'
import { bgzip, TEXT_FORMS, workbook, zip } from '../support/resaved.js'
import { scratchFile } from '../support/scratch.js'

const formatOf = (content) => detectFormat(scratchFile('misleading.bam', content).path)
const bytes = (text) => Buffer.from(text, 'latin1')
const bam = bamBytes({ r: 'ACGT' }, [{ cigar: '4M' }])

const TEXTS = [
  ['sam', '@HD\tVN:1.6\n@SQ\tSN:r\tLN:4\n'],
  ['sam', 'q\t0\tr\t1\t60\t4M\t*\t0\t0\tACGT\tIIII\n'],
  ['fasta', '>r one, two\nACGT\n>s\nAC-GU\n'],
  ['fasta', ';old comment\n>r\nACGT\n'],
  ['fastq', '@q 1:N:0\nACGT\n+\n>,;I\n'],
  ['dot-bracket', '>r\nGGGAAACCC\n(((...))) (-1.20)\n'],
  ['dot-bracket', '# a comment\nGGAAGGCCAACC\n((..AA))..aa\n'],
  ['ct', '2 ENERGY = 0 r\n1 G 0 2 0 1\n2 C 1 0 0 2\n'],
  ['gff', '##gff-version 3\n'],
  ['gff', '#!build 1\nc\tsrc\texon\t1\t9\t.\t+\t.\tgene_id "g";\n'],
  ['table', 'a,b\n1,2\n'],
  ['table', 'Title\n\na;b\n1;2,5\n'],
  ['table', '1 0.5\n2 -999\n'],
  ['table', '@ColNum 5\n@ChrID 1\nr\t+\t2\t12\t88\nr\t+\t3\t0\t100\n'],
  ['table', 'r\t4\tT\t3\t..-1A^I,\tIII\n'],
  ['xml', '<?xml version="1.0"?>\n<!-- <svg> -->\n<data tool="rf-norm"/>\n'],
  ['svg', '<?xml version="1.0"?>\n<!DOCTYPE svg>\n<svg xmlns="http://www.w3.org/2000/svg"/>\n'],
  ['html', '<!DOCTYPE html>\n<title>a</title>\n'],
  ['json', '{\n  "trees": [1, 2]\n}\n'],
  ['text', 'ACTB\nGAPDH\n'],
]

const BINARIES = [
  ['bam', bam],
  ['bam', gunzipSync(bam)],
  ['bam', bam.subarray(0, -40)],
  ['cram', bytes('CRAM\x03\x00id')],
  ['bai', bytes('BAI\x01\x00\x00\x00\x00')],
  ['csi', bgzip(bytes('CSI\x01\x0e\x00\x00\x00'))],
  ['hdf5', bytes('\x89HDF\r\n\x1a\n\x00')],
  ['hdf5', Buffer.concat([Buffer.alloc(512), bytes('\x89HDF\r\n\x1a\n')])],
  ['xlsx', workbook([['a']])],
  ['png', bytes('\x89PNG\r\n\x1a\n\x00')],
  ['onnx', bytes('\x08\x08\x12\x08skl2onnx')],
  ['unknown', zip({ 'a.txt': 'a' })],
  ['unknown', gzipSync(bytes('\x89HDF\r\n\x1a\n\x00\x00'))],
  ['unknown', Buffer.alloc(0)],
]

it.each(TEXTS)('tells %s in %j, however it is saved', async (format, text) => {
  for (const resave of [String, ...Object.values(TEXT_FORMS)])
    expect(await formatOf(resave(text))).toBe(format)
})

it.each(BINARIES)('tells %s by its bytes (case %#)', async (format, content) => {
  expect(await formatOf(content)).toBe(format)
})

it('has a case for every format', () => {
  expect(new Set([...TEXTS, ...BINARIES].map(([format]) => format))).toEqual(new Set(FILE_FORMATS))
})

it('tells a gzip file that starts with nothing and then inflates a thousandfold', async () => {
  const empty = Array(1600).fill(gzipSync(''))
  expect(await formatOf(Buffer.concat([...empty, gzipSync(`>r\n${'A'.repeat(20e6)}`)]))).toBe('fasta')
})

it('is not held up by a long run of spaces after what could be a structure', { timeout: 3000 }, async () => {
  expect(await formatOf(`>r\n.${' '.repeat(65_000)}!`)).toBe('fasta')
})
