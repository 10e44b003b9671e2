import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { detectFormat } from '../../src/formats/detect.js'
import { readFastqHead } from '../../src/formats/fastq/head.js'
import { splitLanes } from '../../src/formats/fastq/shards.js'
import { fragments, interleavedText, mateText, record, TITLES } from '../support/fastq.js'
import { TEXT_FORMS } from '../support/resaved.js'
import { scratchDir, scratchFile } from '../support/scratch.js'

/** What the aligner would be given of one lane, by mate. */
async function plain(contents, shardBytes = 1 << 20) {
  const files = []
  for (const [i, content] of contents.entries()) {
    const file = scratchFile(`${'ab'[i]}.fq`, content)
    expect(await detectFormat(file.path)).toBe('fastq')
    files.push({ file, dialect: await readFastqHead(file) })
  }
  const isPaired = files.length === 2 || files[0].dialect.isInterleaved
  const folder = scratchDir()
  const pathOf = (shard, mate) => join(folder, `${shard}-${mate}`)
  const split = await splitLanes([{ files, isPaired }], { pathOf, shardBytes })
  const textOf = ({ paths, isCompressed }, mate) =>
    (isCompressed ? gunzipSync(readFileSync(paths[mate])) : readFileSync(paths[mate])).toString()
  const texts = (isPaired ? [0, 1] : [0]).map((mate) =>
    split.shards.map((shard) => textOf(shard, mate)).join(''),
  )
  return { ...split, texts }
}

const READS = fragments(12)
const CLEAN = [mateText(READS, 1), mateText(READS, 2)]
const eachRecord = (change) => (text) =>
  text.replace(/@(.*)\n(.*)\n\+\n(.*)\n/g, (_, ...lines) => change(...lines))
const wrap = (line) => line.replace(/.{30}/g, '$&\n')

const FORMS = {
  ...TEXT_FORMS,
  'several gzip members': (text) =>
    Buffer.concat([text.slice(0, 333), '', text.slice(333)].map((part) => gzipSync(part))),
  'wrapped lines': eachRecord(
    (name, bases, qualities) => `@${name}\n${wrap(bases)}\n+\n${wrap(qualities)}\n`,
  ),
  'the title again after the plus': eachRecord(
    (name, bases, qualities) => `@${name}\n${bases}\n+${name}\n${qualities}\n`,
  ),
  'blank lines and padding': eachRecord(
    (name, bases, qualities) => `@${name} \n${bases} \n+\n${qualities} \n\n`,
  ),
  'lower case and U': eachRecord((name, bases) => record(name, bases.toLowerCase().replaceAll('t', 'u'))),
  'nanopore’s tags': eachRecord((name, bases) => record(`${name}\tqs:f:12.5\tch:i:7`, bases)),
  'Phred+64': eachRecord((name, bases) => record(name, bases, 'h')),
}

test.each(Object.entries(FORMS))('FASTQ with %s gives the reads of a clean file', async (_, resave) => {
  expect((await plain(CLEAN.map((text) => resave(text)))).texts).toEqual(CLEAN)
})

describe.each(Object.entries(TITLES))('%s names', (style, title) => {
  const named = style === 'sra' ? READS.map((read, i) => ({ ...read, name: `SRR1.${i + 1}` })) : READS
  const expected = [mateText(named, 1), mateText(named, 2)]

  test('are alike in both mates, from two files or from one', async () => {
    expect((await plain([1, 2].map((mate) => mateText(READS, mate, title)))).texts).toEqual(expected)
    expect((await plain([interleavedText(READS, title)])).texts).toEqual(expected)
  })

  if (style !== 'bare') {
    test('put read 1 first where an interleaved file does not', async () => {
      expect((await plain([interleavedText(READS, title, [2, 1])])).texts).toEqual(expected)
    })
  }
})

test.each([2, 3, 12])('%i reads that are only numbered are not taken for mates', async (count) => {
  for (const stem of ['SRR1.', 'read_']) {
    const text = READS.slice(0, count)
      .map(({ mates }, i) => record(`${stem}${i + 1}`, mates[0]))
      .join('')
    expect((await plain([text])).texts).toEqual([text])
  }
})

test('qualities may start as titles and comments do, and high ones are not Phred+64', async () => {
  for (const qualities of ['@+#;>', '~', 'X']) {
    const text = Array.from(qualities, (quality, i) => record(`q${i}x`, 'ACGTN', quality)).join('')
    expect((await plain([text])).texts).toEqual([text])
  }
})

test('an empty read is dropped with its mate, even as the first or the unfinished last', async () => {
  const withEmpty = (text, bases) => record('first', bases) + text + record('last', bases).trimEnd()
  expect(await plain([withEmpty(CLEAN[0], ''), withEmpty(CLEAN[1], 'ACGT')])).toMatchObject({
    texts: CLEAN,
    reads: 28,
    empty: 4,
  })
})

test('a read longer than a block of the file is whole', async () => {
  const text = record('long', 'ACGT'.repeat(200_000), '5') + record('short', 'ACGT', '5')
  expect((await plain([text])).texts[0] === text).toBe(true)
})

test('shards hold each pair once, and the later ones are compressed', async () => {
  const reads = fragments(100)
  const texts = [mateText(reads, 1), mateText(reads, 2)]
  const split = await plain(texts, 600)
  expect(split.texts).toEqual(texts)
  expect(split.shards.map((shard) => shard.reads)).toEqual(Array(50).fill(4))
  expect(split.shards.filter(({ isCompressed }) => isCompressed)).toHaveLength(18)
})

const MANY = fragments(6000).map((read, i) => ({ ...read, name: `q${Math.imul(i, 0x9e3779b1) >>> 0}x` }))
const without = (index) => READS.filter((_, i) => i !== index)

test.each([
  [
    'a cut gzip',
    [gzipSync(mateText(MANY, 1)).subarray(0, -3000)],
    'FILE_CORRUPT',
    /"a.fq" is cut short.*record [\d,]{5}/,
  ],
  ['a cut record', [CLEAN[0].slice(0, -90)], 'FASTQ_INVALID', /"a.fq", record 12: the file ends inside/],
  [
    'cut qualities',
    [CLEAN[0].slice(0, -9)],
    'FASTQ_INVALID',
    /record 12: there are 75 bases but 67 qualities/,
  ],
  [
    'a lost plus',
    [CLEAN[0].replace(/(@q4x\n.*\n)\+\n/, '$1')],
    'FASTQ_INVALID',
    /record 5: "@q5x" stands where/,
  ],
  ['a lost title', [CLEAN[0].replace('@q4x\n', '')], 'FASTQ_INVALID', /record 5: .* is no title/],
  ['a digit among the bases', [CLEAN[0] + record('z', 'AC1T')], 'FASTQ_INVALID', /record 13: "1" is no base/],
  [
    'a name too long for BAM',
    [record('n'.repeat(300), 'ACGT')],
    'FASTQ_INVALID',
    /record 1: the name is longer/,
  ],
  [
    'both mates’ files joined',
    [[1, 2].map((mate) => mateText(MANY.slice(0, 300), mate, TITLES.slash)).join('')],
    'FASTQ_INVALID',
    /record 301.*another mate/,
  ],
  [
    'mates out of step',
    [CLEAN[0], mateText(without(6), 2)],
    'MATES_OUT_OF_STEP',
    /"a.fq" and "b.fq".*record 7 is "q6x".*"q7x"/,
  ],
  [
    'a shorter second file',
    [CLEAN[0], mateText(without(11), 2)],
    'MATES_UNEQUAL',
    /Record 12 of "a.fq".*"b.fq" ends after 11/,
  ],
  [
    'a shorter first file',
    [mateText(without(11), 1), CLEAN[1]],
    'MATES_UNEQUAL',
    /Record 12 of "b.fq".*"a.fq" ends after 11/,
  ],
  [
    'a lone read among interleaved ones',
    [interleavedText(READS).replace(/@q3x\n.*\n.*\n.*\n/, '')],
    'MATES_OUT_OF_STEP',
    /record 8, "q4x", is not the mate of "q3x"/,
  ],
  [
    'an odd number of interleaved reads',
    [interleavedText(READS) + record('z', 'ACGT')],
    'MATES_UNEQUAL',
    /Record 25 .*the file ends there/,
  ],
])('%s is refused with the file and the record', async (_, contents, code, message) => {
  await expect(plain(contents)).rejects.toMatchObject({ code, message: expect.stringMatching(message) })
})
