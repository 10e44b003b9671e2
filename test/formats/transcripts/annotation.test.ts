import { gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { detectFormat } from '../../../src/formats/detect.js'
import { readAnnotation } from '../../../src/formats/transcripts/annotation.js'
import { tabbed } from '../../support/foreign-samples.js'
import { scratchFile } from '../../support/scratch.js'

const line = (type, start, end, attributes, strand = '-', chromosome = 'chr1') =>
  `${[chromosome, '.', type, start, end, '.', strand, '.', attributes].join('\t')}\n`

async function annotationOf(content, chromosome = () => true) {
  const file = scratchFile('genes', content)
  return readAnnotation(
    { ...file, format: await detectFormat(file.path) },
    { chromosome, transcript: () => true },
  )
}

const read = async (content, chromosome?) => (await annotationOf(content, chromosome)).transcripts

const gff3 =
  line('gene', 1, 500, 'ID=g') +
  line('exon', 121, 130, 'ID=e2;Parent=t%2C1') +
  line('mRNA', 101, 130, 'ID=t%2C1;Parent=g;Note=5% of it') +
  line('exon', 101, 110, 'Parent=t%2C1') +
  line('CDS', 103, 110, 'Parent=t%2C1')
const gtf =
  line('gene', 1, 500, 'gene_id "g"; transcript_id "";') +
  line('transcript', 101, 130, 'gene_id "g"; transcript_id "t,1"; note "a=b";') +
  line('exon', 121, 130, 'gene_id "g"; orig_transcript_id "x"; transcript_id "t,1";') +
  line('exon', 101, 110, 'transcript_id "t,1"; gene_id "g";')

it.each([
  ['GFF3 in any order', gff3],
  ['GFF3 with its FASTA', `##gff-version 3\n${gff3}###\n##FASTA\n>chr1\nACGT\n`],
  ['gzipped GFF3 from Windows', gzipSync(`\ufeff${gff3.replaceAll('\n', '\r\n')}\r\n`)],
  ['GFF3 that repeats an exon', gff3 + line('exon', 101, 110, 'Parent=t%2C1')],
  ['GTF', `#!genome-build x\n${gtf}`],
  ['GTF from a spreadsheet', gtf.replace(/[^\t\n]*;$/gm, (cell) => `"${cell.replaceAll('"', '""')}"`)],
  ['BED12', 'track name="genes"\nchr1\t100\t130\tt,1\t0\t-\t102\t110\t0,0,0\t2\t10,10,\t0,20,\n'],
  ['BED12 with spaces', 'chr1 100 130 t,1 0 - 102 110 0 2 10,10 0,20\n'],
  ['BED6 with a line for each exon', 'chr1\t120\t130\tt,1\t0\t-\nchr1\t100\t110\tt,1\t.\t-\n'],
  [
    'BED6 with a comment that names its columns',
    '#chrom\tstart\tend\tname\tscore\tstrand\nchr1\t100\t110\tt,1\t0\t-\nchr1\t120\t130\tt,1\t0\t-\n',
  ],
  [
    'a table of exons',
    'transcript,chromosome,start,end,strand\n"t,1",chr1,121,130,-\n"t,1",chr1,101,110,-\n',
  ],
])('reads %s', async (_, content) => {
  expect(await read(content)).toEqual([
    { name: 't,1', chromosome: 'chr1', strand: '-', exons: [100, 110, 120, 130], length: 20 },
  ])
})

it('takes RNA features and parents of exons, and no childless gene', async () => {
  const transcripts = await read(
    line('gene', 1, 50, 'ID=alone') +
      line('tRNA', 1, 72, 'ID=trna') +
      line('pseudogene', 100, 200, 'ID=pseudo') +
      line('exon', 100, 120, 'Parent=pseudo,other') +
      line('rRNA', 300, 400, 'Name=5S'),
  )
  expect(transcripts.map(({ name, length }) => [name, length])).toEqual([
    ['trna', 72],
    ['pseudo', 21],
    ['other', 21],
    ['5S', 101],
  ])
})

it.each([
  ['overlap', line('exon', 1, 20, 'Parent=odd') + line('exon', 15, 30, 'Parent=odd')],
  ['twoStrands', line('exon', 1, 20, 'Parent=odd') + line('exon', 41, 50, 'Parent=odd', '+')],
  ['twoStrands', line('mRNA', 1, 20, 'ID=odd;exception=trans-splicing')],
  ['noStrand', line('mRNA', 1, 10, 'ID=odd', '.')],
  ['noStrand', line('mRNA', 1, 10, 'ID=odd', '?') + line('exon', 1, 10, 'Parent=odd')],
  ['badRange', line('exon', 20, 10, 'Parent=odd')],
  ['twoPlaces', [1, 61].map((at) => line('transcript', at, at + 9, 'transcript_id "odd";')).join('')],
  [
    'twoPlaces',
    [1, 61].map((at) => line('exon', at, at + 9, `gene_id "g${at}"; transcript_id "odd";`)).join(''),
  ],
  ['noParent', line('exon', 1, 10, 'ID=odd')],
  ['geneAlone', line('pseudogene', 1, 10, 'ID=odd')],
])('skips and names one odd transcript: %s (%#)', async (reason, odd) => {
  const { transcripts, skipped } = await annotationOf(gff3 + odd)
  expect(transcripts.map(({ name }) => name)).toEqual(['t,1'])
  expect(skipped).toEqual([{ name: 'odd', chromosome: 'chr1', line: 6, reason }])
})

it('keeps the first of two copies on different chromosomes', async () => {
  const copy = line('exon', 1, 10, 'gene_id "g"; transcript_id "t,1";', '+', 'chrY')
  const { transcripts, skipped } = await annotationOf(gtf + copy)
  expect(transcripts).toEqual(await read(gtf))
  expect(skipped).toEqual([{ name: 't,1', chromosome: 'chrY', line: 5, reason: 'copy' }])
  expect(await read(gtf + copy, (name) => name === 'chrY')).toMatchObject([{ exons: [0, 10] }])
})

it('skips the odd lines of BED', async () => {
  const { transcripts, skipped } = await annotationOf(
    tabbed(
      'c 0 30 a 0 + 0 0 0 1 30 0',
      'c 50 80 a 0 + 0 0 0 1 30 0',
      'c 0 30 long 0 + 0 0 0 2 10,15 0,20',
      'c 0 30 few 0 + 0 0 0 3 10,10 0,20',
      'c 0 30 bare 0 . 0 0 0 1 30 0',
      'c 5 30 . 0 + 0 0 0 1 25 0',
    ),
  )
  expect(transcripts.map(({ name, exons }) => [name, exons])).toEqual([
    ['a', [0, 30]],
    ['c:6-30', [5, 30]],
  ])
  expect(skipped.map(({ name, reason }) => `${name} ${reason}`)).toEqual([
    'a copy',
    'long badRange',
    'few badRange',
    'bare noStrand',
  ])
})

it.each([
  [gff3 + line('exon', 20, 'x', 'Parent=t'), /line 6.*is not a range/],
  [`${gff3}chr1 . exon 1 10 . + . Parent=t\n`, /Separate them with tabs/],
])('refuses a malformed line: %#', async (content, message) => {
  await expect(read(content)).rejects.toMatchObject({
    code: 'ANNOTATION_INVALID',
    message: expect.stringMatching(message),
  })
})

it('does not judge chromosomes that are not wanted', async () => {
  expect(
    await read(gff3 + line('mRNA', 1, 10, 'ID=odd', '?', 'chrM'), (name) => name === 'chr1'),
  ).toHaveLength(1)
})
