import { readFileSync } from 'node:fs'
import { gunzipSync, gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { Random } from '../../src/stats/random.js'
import { bamBytes, madeUpPair } from '../support/made-up-bam.js'
import { bgzip, TABLE_FORMS, TEXT_FORMS } from '../support/resaved.js'
import { run } from '../support/run.js'
import { scratchFile } from '../support/scratch.js'

// One experiment in every form. CRAM and the aligners' own output are in test/external/formats.

const random = new Random(1)
const letters = (length) => Array.from({ length }, () => 'ACGT'[random.below(4)]).join('')
const REFERENCES = { 'gi|7|rna:1-90': letters(90), chr2: letters(70) }
const NAMES = Object.keys(REFERENCES)

/** 30 bases with a few mismatches, and sometimes an indel or an intron in the middle. */
function madeUpRead(reference) {
  const position = 1 + random.below(REFERENCES[reference].length - 39)
  const [middle, skipped, inserted] = [
    ['', 0, ''],
    ['', 0, ''],
    ['2D', 2, ''],
    ['1I', 0, 'G'],
    ['9N', 9, ''],
  ][random.below(5)]
  const part = (start) =>
    REFERENCES[reference]
      .slice(start, start + 15)
      .replace(/./g, (base) => (random.chance(0.03) ? letters(1) : base))
  const sequence = part(position - 1) + inserted + part(position + 14 + skipped)
  return {
    reference,
    position,
    cigar: middle ? `15M${middle}15M` : '30M',
    sequence,
    qualities: 'I'.repeat(sequence.length),
  }
}

const RECORDS = Array.from({ length: 300 }, (_, i) =>
  madeUpPair(`q${i}`, madeUpRead(NAMES[i % 2]), madeUpRead(NAMES[i % 2])),
).flat()

function sam(records = RECORDS, references = REFERENCES) {
  const header = Object.entries(references).map(([name, bases]) => `@SQ\tSN:${name}\tLN:${bases.length}\n`)
  const line = ({ name, flag, reference, position, cigar, matePosition, sequence, qualities }) =>
    `${[name, flag, reference, position, 60, cigar, '=', matePosition, 0, sequence, qualities, 'XS:A:+'].join('\t')}\n`
  return `@HD\tVN:1.6\n${header.join('')}${records.map(line).join('')}`
}

const fasta = (references = REFERENCES, respell = String) =>
  Object.entries(references)
    .map(([name, bases]) => `>${name}\n${respell(bases)}\n`)
    .join('')

function withEqualsAndX(record) {
  let [inRead, inReference] = [0, record.position - 1]
  const cigar = record.cigar.replace(/(\d+)(\D)/g, (operation, digits, kind) => {
    const compare = (_, i) =>
      record.sequence[inRead + i] === REFERENCES[record.reference][inReference + i] ? '=' : 'X'
    const marks = Array.from({ length: Number(digits) }, compare).join('')
    if (kind !== 'I') inReference += marks.length
    if (kind === 'M' || kind === 'I') inRead += marks.length
    return kind === 'M' ? marks.replace(/=+|X+/g, (same) => same.length + same[0]) : operation
  })
  return { ...record, cigar }
}

const BAM = bamBytes(REFERENCES, RECORDS)
const pathOf = (content) => scratchFile('input', content).path

/** The numbers of the profile, by reference and position. */
async function profileOf(alignments, reference = fasta()) {
  const request = {
    reference: pathOf(reference),
    treated: [pathOf(alignments)],
    formats: ['csv'],
    figures: false,
  }
  const { rows } = await run('profile', {
    ...request,
    reactivity: { minDepth: 10 },
    normalization: { method: 'raw' },
  })
  const known = rows('reactivity.csv').filter((row) => row.reference in REFERENCES)
  return known
    .map((row) => [row.reference, row.position, row.reactivity, row.error, row.treated_depth].join())
    .sort()
}

const expected = await profileOf(BAM)
const reversed = (references) => Object.fromEntries(Object.entries(references).reverse())

it('has a profile worth comparing', () => {
  expect(expected.filter((row) => Number(row.split(',')[2]) > 0).length).toBeGreaterThan(100)
})

it.each([
  ['SAM', sam()],
  ['gzipped SAM', gzipSync(sam())],
  ['bgzipped SAM', bgzip(sam())],
  ['SAM from a Windows shell', TEXT_FORMS['UTF-16 from Notepad'](sam())],
  ['uncompressed BAM', gunzipSync(BAM)],
  ['any order', sam(random.shuffle([...RECORDS]))],
  ['= and X', sam(RECORDS.map(withEqualsAndX))],
  ['hard clips', sam(RECORDS.map((record) => ({ ...record, cigar: `4H${record.cigar}2H` })))],
  ['no qualities', sam(RECORDS.map((record) => ({ ...record, qualities: '*' })))],
  [
    'secondary records with no sequence',
    sam(RECORDS.flatMap((one) => [one, { ...one, flag: one.flag | 256, sequence: '*', qualities: '*' }])),
  ],
  [
    'a header with a reference that has no reads and is not in the FASTA',
    sam(RECORDS, { decoy: 'ACGT', ...REFERENCES }),
  ],
])('gives that profile from alignments with %s', async (_, alignments) => {
  expect(await profileOf(alignments)).toEqual(expected)
})

it.each([
  ...Object.entries(TEXT_FORMS).map(([form, resave]) => [form, resave(fasta())]),
  ['U for T', fasta(REFERENCES, (bases) => bases.replaceAll('T', 'U'))],
  ['lower case', fasta(REFERENCES, (bases) => bases.toLowerCase())],
  ['wrapped and blank lines', fasta(REFERENCES, (bases) => bases.replace(/.{17}/g, '$&\n\n'))],
  ['descriptions', fasta().replace(/^>.*/gm, '$& a 5S rRNA, partial')],
  [
    'another order, and an extra record of IUPAC letters',
    fasta(reversed({ ...REFERENCES, extra: 'NRYSWKMBDHV' })),
  ],
])('gives that profile from a FASTA with %s', async (_, reference) => {
  expect(await profileOf(BAM, reference)).toEqual(expected)
})

it('gives one profile from its pileup table however that is saved', async () => {
  const counted = await run('count', {
    reference: pathOf(fasta()),
    alignments: [pathOf(BAM)],
    tally: 'pileup',
  })
  const table = readFileSync(counted.path('input.csv'), 'utf8')
  const rows = table
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','))
  const fromTable = await profileOf(table)
  expect(fromTable.filter((row) => Number(row.split(',')[2]) > 0).length).toBeGreaterThan(50)
  for (const [form, resave] of Object.entries(TABLE_FORMS))
    expect(await profileOf(resave(rows)), form).toEqual(fromTable)
})

it('counts a read of 70,000 operations alike from BAM, SAM and the CG tag of minimap2 -L', async () => {
  const references = { r: 'AC'.repeat(35_000) }
  const record = {
    ...RECORDS[0],
    flag: 0,
    reference: 'r',
    position: 1,
    matePosition: 0,
    cigar: '1M1D'.repeat(35_000),
    sequence: 'A'.repeat(35_000),
    qualities: '*',
  }
  const inTag = sam([{ ...record, cigar: '35000S70000N' }], references).replace(
    'XS:A:+',
    `CG:B:I${',16,18'.repeat(35_000)}`,
  )
  const tableOf = async (content) =>
    (
      await run('count', {
        reference: pathOf(fasta(references)),
        alignments: [pathOf(content)],
        tally: 'pileup',
      })
    ).text('input.csv')
  const fromBam = await tableOf(bamBytes(references, [record]))
  expect(fromBam).toContain('r,+,69998,C,0,0,1,0,1,0,0,0,0')
  expect([await tableOf(sam([record], references)), await tableOf(inTag)]).toEqual([fromBam, fromBam])
})

const firstRecord = (change) => sam([{ ...RECORDS[0], ...change }])

it.each([
  ['FASTQ that is cut', '@q\nACGT\n+\nII', fasta(), 'FASTQ_INVALID', /record 1/],
  ['a name without its chr', BAM, fasta().replace('>chr2', '>2'), 'REFERENCE_NOT_FOUND', /"chr2".*"2"/],
  [
    'a name with a version',
    BAM,
    fasta().replace('>chr2', '>chr2.1'),
    'REFERENCE_NOT_FOUND',
    /"chr2".*"chr2.1"/,
  ],
  ['a name that is there twice', BAM, fasta() + fasta(), 'DUPLICATE_NAME', /line 5/],
  [
    'SAM without its header',
    sam().replace(/^@.*\n/gm, ''),
    fasta(),
    'ALIGNMENTS_CORRUPT',
    /samtools view -h/,
  ],
  ['SAM cut inside a record', sam().slice(0, -20), fasta(), 'ALIGNMENTS_CORRUPT', /line 603.*qualities/],
  ['gzipped SAM cut short', gzipSync(sam()).subarray(0, -200), fasta(), 'FILE_CORRUPT', /cut short/],
  [
    'a CIGAR of another length',
    firstRecord({ cigar: '5M' }),
    fasta(),
    'ALIGNMENTS_CORRUPT',
    /line 4.*spans 5 bases/,
  ],
  [
    'a reference that the header lacks',
    firstRecord({ reference: 'chr9' }),
    fasta(),
    'ALIGNMENTS_CORRUPT',
    /line 4.*"chr9"/,
  ],
])('explains %s', async (_, alignments, reference, code, message) => {
  await expect(profileOf(alignments, reference)).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  })
})
