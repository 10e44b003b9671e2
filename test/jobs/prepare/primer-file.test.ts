import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { primerPairs } from '../../../src/analysis/primers/amplicons.js'
import { locatePrimers } from '../../../src/analysis/primers/locate.js'
import { findLocalFile } from '../../../src/engine/local/files.js'
import { openFasta } from '../../../src/formats/fasta.js'
import { readPrimerFile } from '../../../src/formats/primers/read.js'
import { Random } from '../../../src/stats/random.js'
import { madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { workbook } from '../../support/resaved.js'
import { run } from '../../support/run.js'
import { scratchDir, scratchFile } from '../../support/scratch.js'

const random = new Random(5)
const letters = (length) => Array.from({ length }, () => 'ACGT'[random.below(4)]).join('')
const complement = (base) => 'TGCA'['ACGT'.indexOf(base)]
const reversed = (text) => text.split('').map(complement).toReversed().join('')
const changed = (text, at) => text.slice(0, at) + complement(text[at]) + text.slice(at + 1)

const virus = letters(300)
/** Two tiles, each with the 0-based starts of its primers of 20 bases. */
const TILES = [
  [10, 160],
  [110, 270],
] as const
const left = (start) => virus.slice(start, start + 20)
const right = (start) => reversed(left(start))
const SITES = ['11-30+', '111-130+', '161-180-', '271-290-']

const lines = (rows, delimiter = '\t') => rows.map((cells) => `${cells.join(delimiter)}\n`).join('')
const bedRows = TILES.flatMap(([one, other], i) => [
  ['virus', one, one + 20, `v_${i}_LEFT`, i + 1, '+', left(one)],
  ['virus', other, other + 20, `v_${i}_RIGHT`, i + 1, '-', right(other)],
])
const bed = (columns) => lines(bedRows.map((cells) => cells.slice(0, columns)))
const pairRows = TILES.map(([one, other]) => [left(one), right(other)])
const namedRows = bedRows.map((cells) => [cells[3], cells[6]])
const fasta = (rows) => rows.map(([name, sequence]) => `>${name}\n${sequence}\n`).join('')

async function located(content, letterings: Record<string, string> = { virus }) {
  const file = await readPrimerFile(await findLocalFile(scratchFile('primers', content).path))
  const references = await openFasta(madeUpFasta(letterings), scratchDir())
  const sites = locatePrimers(file, {
    fileName: 'primers',
    referenceName: 'r.fa',
    references,
    mostSites: 1000,
  })
  const places = sites.map(({ start, end, strand }) => `${start + 1}-${end}${strand}`)
  return { sites, places, pairs: primerPairs(sites, references) }
}

test.each([
  ['BED with strands in the names alone', bed(4)],
  ['BED of 5 columns', bed(5)],
  ['BED with reverse ranges backwards', bed(5).replace(/(\d+)\t(\d+)(?=\t\w+RIGHT)/g, '$2\t$1')],
  ['BED of 6 columns, with spaces and a track line', `track name=x\n${bed(6).replaceAll('\t', ' ')}`],
  [
    'BED of 7 columns, with comments and a probe',
    `# artic-bed-version v3.0\n${bed(7).replace(/T\t/g, (end, at, text) => (/(LEF|RIGH)$/.test(text.slice(0, at)) ? 'T_1\t' : end))}virus\t50\t70\tv_0_PROBE_1\t1\t+\t${left(50)}\n`,
  ],
  [
    'BED with a header, saved by Windows',
    `\uFEFFchrom,start,end,name,pool,strand\n${bed(6).replaceAll('\t', ',')}`.replaceAll('\n', '\r\n'),
  ],
  ["ShapeMapper's file", `>virus\n${lines(pairRows, ' ')}`],
  ["ShapeMapper's file without a title", lines(pairRows).trimEnd()],
  [
    'gzipped FASTA in lower-case RNA',
    gzipSync(fasta(namedRows.map(([name, text]) => [name, String(text).toLowerCase().replaceAll('t', 'u')]))),
  ],
  ['FASTA whose names say nothing', fasta(namedRows.map(([, sequence], i) => [`oligo${i}`, sequence]))],
  [
    "ARTIC's table",
    lines([
      ['name', 'pool', 'seq', 'length'],
      ...namedRows.map(([name, sequence]) => [name, 1, sequence, 20]),
    ]),
  ],
  [
    'an order form',
    lines(
      namedRows.map(([name, text]) => [name, `5'-/5Phos/${String(text).replace(/.../g, '$& ')}-3'`]),
      ',',
    ),
  ],
  [
    'a workbook of pairs',
    workbook([
      ['Amplicon', 'Forward primer', 'Reverse primer', 'Probe'],
      ...pairRows.map((pair, i) => [`tile ${i}`, ...pair, left(50)]),
    ]),
  ],
  ['bare sequences', lines(namedRows.map(([, sequence]) => [sequence]))],
])('%s gives the sites', async (_, content) => {
  const { places, pairs } = await located(content)
  expect(places).toEqual(SITES)
  expect(pairs).toEqual([
    { reference: 'virus', forward: [6, 30], reverse: [161, 185] },
    { reference: 'virus', forward: [106, 130], reverse: [271, 295] },
  ])
})

test('alternative primers widen a site, or make one of their own', async () => {
  const alternatives = lines([
    ['virus', 14, 36, 'v_0_LEFT_alt1', 1, '+'],
    ['virus', 240, 260, 'v_1_RIGHT_alt2', 2, '-'],
  ])
  const { pairs } = await located(bed(6) + alternatives)
  expect(pairs.map(({ forward, reverse }) => [forward, reverse])).toEqual([
    [
      [6, 36],
      [161, 185],
    ],
    [[106, 130], null],
    [null, [241, 265]],
    [null, [271, 295]],
  ])
})

test('a primer binds with a tail, with IUPAC letters, and with a mismatch at any letter', async () => {
  const tail = `${letters(25)}NNNNNN${virus.slice(6, 10).split('').map(complement).join('')}`
  const degenerate = right(160).replace(/A/, 'R').replace(/C/, 'Y').replace(/G/, 'I')
  const { sites, places } = await located(
    fasta([
      ['a', tail + left(10)],
      ['b', degenerate],
    ]),
  )
  expect(places).toEqual(['11-30+', '161-180-'])
  expect(sites.map((site) => [site.tail, site.mismatches])).toEqual([
    [35, 0],
    [0, 0],
  ])

  const each = Array.from({ length: 20 }, (_, at) => [changed(left(110), at), changed(right(270), at)])
  const mismatched = await located(lines(each))
  expect(mismatched.places).toEqual([...Array(20).fill('111-130+'), ...Array(20).fill('271-290-')])
  expect(mismatched.sites.every(({ mismatches }) => mismatches === 1)).toBe(true)
})

test('one pair is found on every member of a library, either way round', async () => {
  const [start, end] = [letters(18), letters(20)]
  const library = { a: start + letters(40) + end, b: reversed(start + letters(50) + end), none: letters(80) }
  const { pairs } = await located(`${letters(10)}${start} ${reversed(end)}\n`, library)
  expect(pairs).toEqual([
    { reference: 'a', forward: [1, 18], reverse: [59, 78] },
    { reference: 'b', forward: [1, 20], reverse: [71, 88] },
  ])
  expect((await located(`>b\n${start} ${reversed(end)}\n`, library)).pairs).toEqual([pairs[1]])
})

const other = { virus: letters(300) }
test.each([
  ['sequences of another reference', fasta(namedRows), other, 'PRIMERS_NOT_FOUND', 'no primer was found'],
  ['a BED of another reference', bed(7), other, 'PRIMERS_NOT_FOUND', '4 of 4 primers are not those'],
  [
    'a BED of a longer reference',
    bed(6),
    { virus: letters(200) },
    'RANGE_INVALID',
    'line 4: "v_1_RIGHT" ends at 290',
  ],
  ['a BED with another name', bed(6), { 'virus.1': virus }, 'REFERENCE_NOT_FOUND', 'Did you mean "virus.1"?'],
  [
    'a title with another name',
    `>viras\n${lines(pairRows)}`,
    { virus },
    'REFERENCE_NOT_FOUND',
    'Did you mean "virus"?',
  ],
  ['the reference', fasta([['virus', virus]]), { virus }, 'PRIMERS_INVALID', 'Is this the reference?'],
  [
    'a short reference',
    fasta([['v', virus.slice(0, 60)]]),
    { v: virus.slice(0, 60) },
    'PRIMERS_INVALID',
    'Is this the reference?',
  ],
  ['a BED of inserts', 'virus\t30\t160\t1\t1\t+\n', { virus }, 'PRIMERS_INVALID', 'spans 130 bases'],
  ['a BED without strands', bed(3), { virus }, 'PRIMERS_INVALID', 'has no strand'],
  [
    'a reverse primer as the reference has it',
    `${left(10)} ${left(160)}\n`,
    { virus },
    'PRIMERS_INVALID',
    'both lie on +',
  ],
  [
    'a slip of the finger',
    lines([...namedRows, ['x', `${left(50)}0`]]),
    { virus },
    'PRIMERS_INVALID',
    'line 5: "x" has the character "0"',
  ],
  ['half a pair', `>virus\n${lines([...pairRows, [left(50)]])}`, { virus }, 'PRIMERS_INVALID', 'line 4'],
  [
    'a random primer',
    fasta([['rt', `${letters(20)}NNNNNNNNN`]]),
    { virus },
    'PRIMERS_INVALID',
    'randomPrimerLength',
  ],
  ['a sample sheet', 'sample,file\na,a.bam\n', { virus }, 'PRIMERS_INVALID', 'lists no primer'],
])('%s is refused', async (_, content, references, code, message) => {
  await expect(located(content, references)).rejects.toMatchObject({
    code,
    message: expect.stringContaining(message),
  })
})

describe('in a job', () => {
  // A quarter of each tile's molecules have a mutation in the other tile's primer site. A third of the reads are
  // aligned 2 bases on into their adapters.
  const PLANTED = [120, 170]
  const records = TILES.flatMap(([one, end], tile) =>
    Array.from({ length: 120 }, (_, i) => {
      const beyond = i % 3 === 0 ? 2 : 0
      const molecule = i % 4 === 0 ? changed(virus, PLANTED[tile]) : virus
      return { position: one + 1 - beyond, sequence: molecule.slice(one - beyond, end + 20 + beyond) }
    }),
  )
  const request = () => ({
    reference: madeUpFasta({ virus }).path,
    treated: [madeUpBam({ virus }, records).path],
    reactivity: { bases: 'ACGT', maskVariants: false },
    normalization: { method: 'raw' },
    figures: false,
  })
  const planted = (job) =>
    PLANTED.map((at) => job.rows('reactivity.csv')[at]).map((row) => [
      Number(row.treated_rate),
      Number(row.treated_depth),
    ])

  test("the rates under a neighbour's primer are the planted ones, and the file wins over auto", async () => {
    const primerFile = scratchFile('primers.bed', bed(6)).path
    expect(planted(await run('profile', request()))).toEqual([
      [0.125, 240],
      [0.125, 240],
    ])
    const job = await run('profile', { ...request(), primerFile, preset: 'auto' })
    expect(planted(job)).toEqual([
      [0.25, 120],
      [0.25, 120],
    ])
    const { primers, auto, checks }: any = job.summary
    expect(primers).toMatchObject({ kind: 'bed', listed: 4, located: 4, notFound: [] })
    expect(primers.sites[2]).toMatchObject({
      name: 'v_0_RIGHT',
      reference: 'virus',
      strand: '-',
      start: 161,
      end: 180,
    })
    expect(auto.map(({ option }) => option)).not.toContain('counting.primers')
    expect(checks).toContainEqual(expect.objectContaining({ name: 'primerFile', verdict: 'pass' }))
  })

  test('a primer that is found nowhere, or twice, is named', async () => {
    const twice = { virus, repeat: left(10) + letters(30) + left(10) }
    const { summary }: any = await run('count', {
      reference: madeUpFasta(twice).path,
      alignments: request().treated,
      primerFile: scratchFile('primers.fa', fasta([...namedRows, ['stray', letters(20)]])).path,
    })
    expect(summary.primers).toMatchObject({ listed: 5, located: 4, siteCount: 6, notFound: ['stray'] })
    expect(summary.checks.find(({ name }) => name === 'primerFile')).toMatchObject({
      verdict: 'warn',
      value: 0.8,
    })
    expect(summary.warnings).toContainEqual({
      code: 'PRIMER_SITES_REPEATED',
      message: expect.stringContaining('"v_0_LEFT"'),
    })
  })

  test('it is refused beside counting.primers', async () => {
    const primers = [{ reference: 'virus', forward: [1, 20], reverse: null }]
    const both = { ...request(), primerFile: scratchFile('primers.bed', bed(6)).path, counting: { primers } }
    await expect(run('profile', both)).rejects.toMatchObject({ code: 'OPTION_CONFLICT' })
  })
})
