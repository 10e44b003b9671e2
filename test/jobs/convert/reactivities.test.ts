import { describe, expect, it } from 'vitest'
import { readReactivityFile } from '../../../src/formats/reactivity/read.js'
import { tabbed } from '../../support/foreign-samples.js'
import { madeUpFasta } from '../../support/made-up-bam.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const pathOf = (text) => scratchFile('input.txt', text).path
const reference = madeUpFasta({ r: 'GACTA' }).path

/** `values` has `signal position value` for each value. */
async function convert(text, options = {}) {
  const { rows, summary } = await run('convert', { input: pathOf(text), ...options })
  const table = rows('reactivity.csv')
  const values = ['mutation', 'stop'].flatMap((signal) =>
    table
      .filter((row) => row[`reactivity_${signal}`] !== 'NaN')
      .map((row) => `${signal} ${row.Position} ${Number(row[`reactivity_${signal}`])}`),
  )
  return { table, values, warnings: summary.warnings.map(({ code }) => code) }
}

const rdat = (...lines) => tabbed('RDAT_VERSION 0.34', 'NAME r', 'SEQUENCE GACUA', ...lines)

describe('0.5, 0.5, nothing, 0.25 and 0 come from', () => {
  it.each([
    [
      'DREEM',
      'position,mismatches,mismatch_del,nuc,struc\n1,0.5,0.6,G,(\n2,0.5,0.6,A,.\n3,,,C,.\n4,0.25,0.3,T,.\n5,0,0,A,)\n',
    ],
    [
      'the first DREEM',
      'Position\tMismatches\tMismatches + Deletions\n1\t0.5\t0.6\n2\t0.5\t0.6\n4\t0.25\t0.3\n5\t0\t0\n',
    ],
    [
      'SEISMIC-RNA',
      'Position,Base,Covered,Informative,Mutated\n1,G,9,8,4\n2,A,9,2,1\n3,C,9,0,0\n4,T,9,8.0,2.0\n5,A,9,9,0\n',
    ],
    [
      'an older SEISMIC-RNA',
      'Position,Base,Unambiguous,Mutated\n1,G,8,4\n2,A,2,1\n3,C,,\n4,T,8,2\n5,A,9,0\n',
    ],
    ['icSHAPE', tabbed('r 5 * 0.5 0.5 NULL 0.25 0'), 'stop'],
    ['RDAT with an offset', rdat('OFFSET -2', 'SEQPOS G-1 A0 U2 A3', 'REACTIVITY:1 0.5 0.5 0.25 0')],
    [
      'RDAT 0.4',
      rdat('SEQPOS G1 A2 C3 U4 A5', 'DATA_ANNOTATION:1 datatype:REACTIVITY', 'DATA:1 0.5 0.5 NaN 0.25 0'),
    ],
    [
      'RDAT 0.2, backwards',
      'RDAT_VERSION 0.24\nNAME an RNA\nSEQUENCE GACUA\nOFFSET 10\nSEQPOS 15 14 12 11\nREACTIVITY 1  0 0.25 0.5 0.5\n',
    ],
    ['variableStep', 'variableStep chrom=r span=2\n1 0.5\nvariableStep chrom=r\n4\t0.25\n5 0\n'],
    [
      'fixedStep',
      'track type=wiggle_0\nfixedStep chrom=r start=1 step=3\n0.5\n0.25\nfixedStep start=2 step=3 chrom=r\n0.5\n0\n',
    ],
    [
      'a bedGraph',
      `track type=bedGraph name="a b"\n${tabbed('r 4 5 0', 'r 0 2 0.5', 'r 2 3 -999', 'r 3 4 0.25')}`,
    ],
    ['a list', '0.5\n5e-1\n-999\n.25\n0\n'],
    ['a list with a header and decimal commas', 'reactivity\n0,5\n0,5\nNA\n0,25\n0\n'],
  ])('%s', async (_, text, signal = 'mutation') => {
    const expected = ['1 0.5', '2 0.5', '4 0.25', '5 0'].map((value) => `${signal} ${value}`)
    expect(new Set((await convert(text, { reference })).values)).toEqual(new Set(expected))
    const [profile] = await readReactivityFile(scratchFile('input', text))
    expect([profile.signal, ...profile.reactivity]).toEqual([signal, 0.5, 0.5, NaN, 0.25, 0])
  })
})

it('reads an RNA of icSHAPE that is longer than a table may be wide', async () => {
  const { values } = await convert(tabbed(`long 20000 1.5${' NULL'.repeat(19_999)} 0.5`, 'short 2 9 1 NULL'))
  expect(values).toEqual(['stop 20000 0.5', 'stop 1 1'])
})

it('reads one lane of RDAT, with its errors and its own sequence', async () => {
  const text = rdat(
    'SEQPOS X1 X2',
    'ANNOTATION_DATA:1 modifier:DMS',
    'ANNOTATION_DATA:2 modifier:DMS sequence:CCC',
    'REACTIVITY:1 1 2',
    'REACTIVITY:2 3 4',
    'REACTIVITY_ERROR:1 0.1 0.2',
    'REACTIVITY_ERROR:2 0.3 0.4',
  )
  expect(await convert(text, { rfNormSignal: 'stop' })).toMatchObject({
    values: ['stop 1 1', 'stop 2 2'],
    warnings: ['LANES_SKIPPED'],
  })
  const { table, warnings } = await convert(text, { rfNormSignal: 'stop', sample: '2' })
  expect(table[0]).toMatchObject({ Base: 'C', reactivity_stop: '3.000000', stderr_stop: '0.300000' })
  expect(warnings).toEqual([])
})

it('reads a bedGraph of whole numbers as reactivities only when told to', async () => {
  const text = tabbed('r 0 1 2 -', 'r 1 2 0 -')
  await expect(run('plot', { profile: pathOf(text) })).rejects.toThrow(/holds counts.*bedgraph-reactivity/)
  const { table, values } = await convert(text, { format: 'bedgraph-reactivity' })
  expect([values, table[0].Strand]).toEqual([['mutation 1 2', 'mutation 2 0'], '-'])
})

it('does not take a table with a header for a bedGraph', async () => {
  const [{ reactivity }] = await readReactivityFile(
    scratchFile('t', 'chr,position,depth,reactivity,error\nr,1,3,0.5,\n'),
  )
  expect([...reactivity]).toEqual([0.5])
})

it.each([
  ['0.5\n\n0.25\n', {}, 'TABLE_INVALID', /line 2: an empty line/],
  ['0.5\n0.25\n', { reference }, 'REFERENCE_LENGTH_MISMATCH', /2 values, but "r" has 5 bases/],
  [tabbed('r 2 1 0.5 0.5', 's 3 1 0.5 0.5'), {}, 'TABLE_INVALID', /line 2: the length is "3" but 2 values/],
  [rdat('SEQPOS A1', 'REACTIVITY:1 1'), {}, 'TABLE_INVALID', /"A1" is not a base of the sequence/],
  [rdat('SEQPOS G1 A2', 'REACTIVITY:1 1'), {}, 'TABLE_INVALID', /1 values for 2 positions/],
  [rdat('SEQPOS G1', 'REACTIVITY:1 1'), { sample: '3' }, 'COLUMN_MISSING', /no lane "3"/],
  [
    'track a\nvariableStep chrom=r\n1 1\ntrack b\nvariableStep chrom=r\n2 1\n',
    {},
    'TABLE_INVALID',
    /second track/,
  ],
  ['variableStep chrom=r\n0 0.5\n', {}, 'TABLE_INVALID', /line 2: the position is "0"/],
  ['variableStep chrom=r span=2000000000\n1 0.5\n', {}, 'LIMIT_EXCEEDED', /covers too much/],
  [tabbed('r 0 3 0.5', 'r 1 4 0.5'), {}, 'TABLE_INVALID', /line 2: the range overlaps/],
  ['Position,Informative,Mutated\n1,2,3\n', {}, 'TABLE_INVALID', /more reads are mutated/],
])('refuses %j', async (text, options, code, message) => {
  await expect(convert(text, options)).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  })
})

describe("ShapeMapper's profile", () => {
  const profile = (...cells) =>
    tabbed(
      'Nucleotide Sequence Reactivity_profile Std_err HQ_profile HQ_stderr Norm_profile Norm_stderr',
      ...Array.from({ length: 300 }, (_, i) => `${i + 1} a nan nan nan nan nan nan`),
      `301 A ${cells.join(' ')}`,
    )

  it.each([
    [['0.1 0', '0.2 0', '0.3 0'], ['mutation 301 0.3'], []],
    [['0.1 0', '0.2 0', 'nan nan'], ['mutation 301 0.2'], ['PROFILE_NOT_NORMALIZED']],
    [['0.1 0', 'nan nan', 'nan nan'], ['mutation 301 0.1'], ['PROFILE_NOT_NORMALIZED']],
    [['nan nan', 'nan nan', 'nan nan'], [], ['PROFILE_EMPTY']],
  ])('gives the most finished column that has values: %j', async (cells, values, warnings) => {
    expect(await convert(profile(...cells))).toMatchObject({ values, warnings })
    const { summary } = await run('plot', { profile: pathOf(profile(...cells)) })
    expect(summary.warnings.map(({ code }) => code)).toEqual(warnings)
  })
})

describe('the signal of XML', () => {
  /** rf-combine writes the attributes that it knows, and no others. */
  const combined = (xml) => xml.replace(/ (signal|method)="\w+"/g, '')
  const xmlOf = (scoring) =>
    `<data scoring="${scoring}"><transcript id="r"><sequence>A</sequence><reactivity>0.5</reactivity></transcript></data>`

  it.each([
    ['stop', 'Ding'],
    ['mutation', 'Siegfried'],
  ])('survives RNA Framework: %s', async (signal, scoring) => {
    const request = { signal, reference, normalization: { method: 'raw' }, formats: ['xml'], figures: false }
    const xml = combined((await run('normalize', { profile: pathOf('1 0.5\n'), ...request })).text('r.xml'))
    expect(xml).toContain(`scoring="${scoring}"`)
    expect(await convert(xml)).toMatchObject({ values: [`${signal} 1 0.5`], warnings: [] })
  })

  it('is as asked where the scoring does not tell it, and else assumed with a warning', async () => {
    const xml = xmlOf('Subtract')
    expect(await convert(xml)).toMatchObject({ values: ['mutation 1 0.5'], warnings: ['SIGNAL_ASSUMED'] })
    expect(await convert(xml, { rfNormSignal: 'stop' })).toMatchObject({
      values: ['stop 1 0.5'],
      warnings: [],
    })
    const warningsOf = async (more) => (await run('plot', { profile: pathOf(xml), ...more })).summary.warnings
    expect(await warningsOf({})).toMatchObject([{ code: 'SIGNAL_ASSUMED' }])
    expect(await warningsOf({ signal: 'stop' })).toEqual([])
  })

  it('is stops for probNORM', async () => {
    expect((await convert(xmlOf('Probnorm'))).values).toEqual(['stop 1 0.5'])
  })
})
