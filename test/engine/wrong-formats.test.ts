import { gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { tabbed } from '../support/foreign-samples.js'
import { madeUpBam, madeUpFasta } from '../support/made-up-bam.js'
import { zip } from '../support/resaved.js'
import { run } from '../support/run.js'
import { scratchFile } from '../support/scratch.js'

const REFERENCES = { r: 'ACGTACGT' }
const reference = madeUpFasta(REFERENCES).path
const alignments = [madeUpBam(REFERENCES, [{ cigar: '8M' }]).path]
const profile = scratchFile('p.shape', '1 0.5\n2 0.1\n').path
const bytes = (text) => Buffer.from(`${text}\x00\x01\x02`, 'latin1')

const FIELDS = {
  treated: (file) => run('profile', { reference, treated: [file] }),
  alignments: (file) => run('count', { reference, alignments: [file] }),
  reference: (file) => run('count', { reference: file, alignments }),
  annotation: (file) => run('fractions', { reference, alignments, annotation: file }),
  structures: (file) => run('evaluate', { profile, structures: [file] }),
  profile: (file) => run('plot', { profile: file }),
  input: (file) => run('convert', { input: file }),
}

async function expectRefusal(field, content, message) {
  await expect(FIELDS[field](scratchFile('treated.bam', content).path)).rejects.toMatchObject({
    code: 'WRONG_FILE_FORMAT',
    message: expect.stringMatching(message),
  })
}

const GENBANK =
  'LOCUS       r      8 bp    RNA     linear\nDEFINITION  An RNA.\nORIGIN\n        1 acgtacgt\n//\n'

it.each([
  ['input', /bigWig.*bigWigToBedGraph/, bytes('\x26\xfc\x8f\x88')],
  ['annotation', /bigBed/, bytes('\xeb\xf2\x89\x87')],
  ['reference', /2bit/, bytes('\x43\x27\x41\x1a')],
  ['reference', /GenBank/, GENBANK],
  ['annotation', /GenBank/, gzipSync(GENBANK)],
  ['annotation', /genePred/, tabbed('t r + 0 8 0 8 1 0, 8,')],
  ['annotation', /VCF/, `##fileformat=VCFv4.2\n${tabbed('#CHROM POS ID REF ALT', 'r 1 . A C')}`],
  ['treated', /zip archive, not alignments/, zip({ 'a.bam': 'a' })],
  ['treated', /Git LFS/, 'version https://git-lfs.github.com/spec/v1\noid sha256:0a\nsize 12\n'],
  ['treated', /PAF/, tabbed('q 8 0 8 + r 8 0 8 8 8 60 tp:A:P')],
  ['treated', /RC file.*rf-rctools/, Buffer.from('\x02\x00\x00\x00r\x00[eofrc]', 'latin1')],
  ['alignments', /tar archive/, gzipSync(Buffer.concat([Buffer.alloc(257), bytes('ustar')]))],
  ['alignments', /bzip2/, bytes('BZh91AY&SY')],
  ['structures', /pair probabilities/, '8\ni\tj\t-log10(Probability)\n1\t8\t0.01\n'],
  ['structures', /pair probabilities/, '1 8 0.95\n2 7 0.5\n'],
  ['structures', /dot plot of pair probabilities/, '%!PS-Adobe-3.0 EPSF-3.0\n%%Title: RNA Dot Plot\n'],
  ['structures', /PDB/, 'HEADER    RNA\nATOM      1  P     G A   1\n'],
  ['profile', /pair probabilities/, '8\ni\tj\t-log10(Probability)\n1\t8\t0.01\n'],
  ['profile', /table of clusters/, 'Relationship,,Mutated\nK,,2\nCluster,,1\nPosition,Base,\n1,A,5\n'],
])('%s: a format is named, %s', (field, message, content) => expectRefusal(field, content, message))

it.each([
  'These are my notes about the run.\nIt went well, I think.\n',
  'the depth at each position was low\n',
  '1000 reads; of these:\n  1000 (100.00%) were unpaired; of these:\n97.00% overall alignment rate\n',
  '<!DOCTYPE html>\n<title>404</title>\n',
])('%j is told that it is not alignments', async (text) => {
  for (const field of ['treated', 'alignments'])
    await expectRefusal(field, text, /^"treated.bam".* not alignments/)
})

it('a pileup table is still told which column it lacks', async () => {
  const table = scratchFile('t.csv', 'Position,StopCount,MutationCount,Depth\n1,0,0,5\n').path
  await expect(FIELDS.treated(table)).rejects.toMatchObject({
    code: 'COLUMN_MISSING',
    details: { column: 'ChrID' },
  })
})
