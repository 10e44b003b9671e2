import { describe, expect, it } from 'vitest'
import { FOREIGN_FORMATS } from '../../../src/core/foreign-formats.js'
import { FOREIGN_REFERENCES, FOREIGN_SAMPLES as SAMPLES, tabbed } from '../../support/foreign-samples.js'
import { madeUpFasta } from '../../support/made-up-bam.js'
import { TABLE_FORMS, TEXT_FORMS } from '../../support/resaved.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const reference = madeUpFasta(FOREIGN_REFERENCES).path
const pathOf = (content) => scratchFile('input.txt', content).path

/** The table's lines without its header. */
async function convert(content, options = {}) {
  const result = await run('convert', { ...(content && { input: pathOf(content) }), ...options })
  const name = `${String(result.summary.table)}.csv`
  const [header, ...lines] = result.text(name).trimEnd().split('\n')
  return {
    ...result,
    header,
    lines,
    table: result.path(name),
    warnings: result.summary.warnings.map(({ code }) => code),
  }
}

const linesOf = async (content, options = {}) => (await convert(content, options)).lines

/** `strand position stops/depth` for each row. */
async function stopsOf(content, options = {}) {
  const rows = (await convert(content, options)).rows('pileup.csv')
  return rows.map((row) => `${row.Strand}${row.Position} ${row.StopCount}/${row.Depth}`).join(', ')
}

const group = (allele, count) => `${allele}:${count}${':0'.repeat(12)}`

describe('every format', () => {
  it.each(FOREIGN_FORMATS)('%s is told by its content, however the text is saved', async (format) => {
    const { lines } = await convert(SAMPLES[format], { reference, format })
    for (const resave of [String, ...Object.values(TEXT_FORMS)]) {
      const result = await convert(resave(SAMPLES[format]), { reference })
      expect([result.summary.format, result.lines]).toEqual([format, lines])
    }
  })

  it.each(['rf-norm', 'shapemapper-profile', 'shapemapper2', 'pileup'])(
    '%s survives a spreadsheet',
    async (format) => {
      const rows = SAMPLES[format]
        .trimEnd()
        .split('\n')
        .map((line) => line.split(/[\t,]/))
      const lines = await linesOf(SAMPLES[format], { reference })
      for (const [form, resave] of Object.entries(TABLE_FORMS)) {
        // The test's workbooks have 26 columns at most.
        if (form !== 'xlsx' || rows[0].length <= 26)
          expect(await linesOf(resave(rows), { reference }), form).toEqual(lines)
      }
    },
  )
})

describe('bam-readcount', () => {
  it('gives the worked example', async () => {
    expect(await linesOf(SAMPLES.bamreadcount)).toEqual([
      'r,+,4,T,0,0,3,0,0,0,0,0,3',
      'r,+,5,A,0,2,3,0,1,0,0,1,1',
      'r,+,6,C,0,0,3,1,0,0,3,0,0',
    ])
  })

  it('sums libraries, and carries a deletion over its later bases', async () => {
    const text = tabbed(
      `r 1 A 6 one { ${group('=', 0)} ${group('A', 1)} ${group('-ACG', 2)} } two { ${group('A', 2)} ${group('N', 1)} }`,
      `r 2 C 4 one { ${group('C', 4)} }`,
    )
    expect(await linesOf(text, { reference, strand: '-' })).toEqual([
      'r,-,1,A,0,0,6,0,2,3,0,0,0',
      'r,-,2,C,0,0,6,0,2,0,4,0,0',
      'r,-,3,G,0,0,2,0,2,0,0,0,0',
    ])
  })
})

describe('mpileup', () => {
  it('gives the worked example', async () => {
    const lines = await linesOf(SAMPLES['samtools-mpileup'])
    expect(lines).toEqual(
      expect.arrayContaining([
        'r,+,5,A,0,1,2,0,1,0,0,1,0',
        'r,-,5,A,0,1,1,0,0,0,0,0,1',
        'r,-,6,C,0,0,1,1,0,0,1,0,0',
      ]),
    )
  })

  // Mapping qualities that look like an end, an indel and a start; a second sample that must be ignored.
  const ENDS = tabbed(
    'r 1 A 1 ^$. I 1 G I',
    'r 3 G 3 ^+.^^,^-. III 0 * *',
    'r 4 T 3 .$,$.$ "II 0 * *',
    'r 12 T 1 ^",$ I 0 * *',
  )

  it.each([
    ['forward', '+1 0/1, +2 2/0, +3 0/2, -3 0/1, +4 0/2, -4 0/1, -5 1/0, -12 0/1'],
    ['reverse', '-1 0/1, +3 0/1, -3 0/2, +4 0/1, -4 0/2, +12 0/1'],
    ['unstranded', '+1 0/1, +2 2/0, +3 0/3, +4 0/3, +12 0/1'],
  ])('places the stops of a %s library', async (library, expected) => {
    expect(await stopsOf(ENDS, { reference, library })).toBe(expected)
  })

  it('is not misled by qualities that look like a table, on a line 50,000 reads deep', async () => {
    const text = `r\t1\tA\t50000\t${','.repeat(50_000)}\t${'",A-,-A,A-,'.padEnd(50_000, 'I')}\n`
    expect(await stopsOf(text)).toBe('-1 0/50000')
  })

  it('reads an indel length of several digits', async () => {
    const { rows } = await convert(tabbed('r 1 A 1 ,+10aaaaacccgg-10cgtacgtacg I'), { reference })
    expect(
      rows('pileup.csv')
        .map((row) => row.InsertionCount + row.DeletionCount)
        .join(' '),
    ).toBe(`10${' 01'.repeat(10)}`)
  })

  it('takes the bases from the FASTA when samtools had none, and warns when neither has them', async () => {
    const text = tabbed('r 2 N 3 CCa III')
    expect(await linesOf(text, { reference, library: 'unstranded' })).toEqual(['r,+,2,C,0,1,3,0,0,1,2,0,0'])
    expect((await convert(text)).warnings).toEqual(['REFERENCE_BASES_UNKNOWN'])
  })

  it("reads ModTector's digested table", async () => {
    const text = tabbed('chr position ref_base strand depth A C G T N', 'r 2 C - 10 2 6 0 1 1')
    expect(await linesOf(text)).toEqual(['r,-,2,C,0,3,10,0,0,2,6,0,1'])
  })
})

describe('rf-rctools', () => {
  const EXAMPLE = tabbed('ACTB', 'G 0 90', 'A 12 100')

  it('takes the stopped reads out of the depth, but not the mutated ones', async () => {
    const stops = await convert(EXAMPLE)
    expect([stops.lines[1], stops.warnings]).toEqual(['ACTB,+,2,A,12,0,88,0,0,0,0,0,0', ['SIGNAL_ASSUMED']])
    expect((await linesOf(EXAMPLE, { rfCountMutations: true }))[1]).toBe('ACTB,+,2,A,0,12,100,0,0,0,0,0,0')
  })

  it('reads both layouts alike, with names that look like bases', async () => {
    const expected = await linesOf(`${EXAMPLE}\n${tabbed('GATA', 'U 1 5')}`)
    expect(expected[2]).toBe('GATA,+,1,T,1,0,4,0,0,0,0,0,0')
    expect(await linesOf('ACTB\nGA\n0,12\n90,100\n\nGATA\nU\n1\n5\n')).toEqual(expected)
  })

  it('joins mutations and stops, whatever the order of the transcripts', async () => {
    const inputMutation = pathOf(tabbed('a', 'A 3 200', '', 'b', 'C 1 9'))
    const { header, lines } = await convert(null, {
      inputMutation,
      inputStop: pathOf(tabbed('c', 'G 2 7', '', 'a', 'A 12 100')),
    })
    expect(header).toMatch(/BaseT,StopDepth$/)
    expect(lines).toEqual([
      'a,+,1,A,12,3,200,0,0,0,0,0,0,100',
      'b,+,1,C,0,1,9,0,0,0,0,0,0,0',
      'c,+,1,G,2,0,0,0,0,0,0,0,0,7',
    ])
    await expect(
      convert(null, { inputMutation, inputStop: pathOf(tabbed('a', 'G 1 9')) }),
    ).rejects.toMatchObject({ code: 'REFERENCE_SEQUENCE_MISMATCH' })
  })

  it("writes the references in the FASTA's order", async () => {
    const options = { reference: madeUpFasta({ b: 'C', a: 'A' }).path }
    expect((await linesOf(tabbed('a', 'A 3 200', '', 'b', 'C 1 9'), options)).map((line) => line[0])).toEqual(
      ['b', 'a'],
    )
  })
})

describe('reactivities', () => {
  it('go from XML to the signal that the scoring implies, or that is asked for', async () => {
    const xml = SAMPLES['rf-norm-xml']
    expect(await linesOf(xml)).toEqual(
      ['r,+,1,A,NaN,0.812000', 'r,+,2,C,NaN,0.040000', 'r,+,3,G,NaN,NaN'].map(
        (line) => line + ',NaN'.repeat(4),
      ),
    )
    expect((await linesOf(xml.replace('Zubradt', 'Ding')))[0]).toMatch(/^r,\+,1,A,0.812000,NaN/)
    expect((await linesOf(xml, { rfNormSignal: 'stop' }))[0]).toMatch(/^r,\+,1,A,0.812000,NaN/)
    expect(await linesOf(SAMPLES['rf-norm'])).toEqual((await linesOf(xml)).slice(0, 2))
  })

  it("come from ShapeMapper's normalised columns, or else its raw ones with a warning", async () => {
    const text = SAMPLES['shapemapper-profile']
    expect(await linesOf(text)).toEqual([
      'unknown,+,1,A,NaN,NaN,NaN,NaN,NaN,0',
      'unknown,+,2,C,NaN,1.210000,NaN,0.100000,NaN,6000',
    ])
    const raw = await convert(text.replaceAll('Norm_', 'HQ_'), { chrName: 'TPP' })
    expect([raw.lines[1], raw.warnings]).toEqual([
      'TPP,+,2,C,NaN,1.210000,NaN,0.100000,NaN,6000',
      ['PROFILE_NOT_NORMALIZED'],
    ])
  })

  it('can be normalised, evaluated, compared and plotted once converted', async () => {
    const structure = `${'('.repeat(8)}${'.'.repeat(8)}${')'.repeat(8)}`
    const sequence = 'GGCGCAGCAAAUUACAGCUGCGCC'
    const values = Array.from(structure, (mark, i) => (mark === '.' ? 2 : 0.1) + i / 100)
    const xml = `<data><transcript id="r"><sequence>${sequence}</sequence><reactivity>${values.join()}</reactivity></transcript></data>`
    const { table: profile } = await convert(xml)
    const normalized = await run('normalize', {
      profile,
      normalization: { method: 'percentile28' },
      figures: false,
    })
    // Of 24 values, the 2–8% rule averages only the second largest.
    expect(Number(normalized.rows('reactivity.csv')[14].reactivity)).toBeCloseTo(1, 6)
    const evaluated = await run('evaluate', {
      profile,
      structures: [pathOf(`>r\n${sequence}\n${structure}\n`)],
      figures: false,
    })
    expect(evaluated.summary.evaluation[0].auc).toBe(1)
    const compared = await run('compare', {
      mode: 'reactivity-results',
      group1: [profile],
      group2: [profile],
      figures: false,
    })
    expect(new Set(compared.rows('comparison.csv').map((row) => Number(row.FoldChange)))).toEqual(
      new Set([1]),
    )
    expect((await run('plot', { profile })).artifacts.some((name) => name.endsWith('.svg'))).toBe(true)
  })
})

it("sums ShapeMapper's classes of mutation", async () => {
  const { header, lines, warnings } = await convert(SAMPLES.shapemapper2, { reference })
  expect(header).toMatch(/BaseT,EffectiveDepth$/)
  expect(lines).toEqual(['r,+,1,A,0,63,900,18,9,0,0,0,0,800', 'r,+,2,C,0,0,70,0,0,0,0,0,0,60'])
  expect(warnings).toEqual(['TABLE_SHORTER_THAN_REFERENCE'])
  const mirrored = SAMPLES.shapemapper2.replace(/.+/g, (line) => line.split('\t').reverse().join('\t'))
  expect(await linesOf(mirrored, { reference })).toEqual(lines)
})

describe('icSHAPE', () => {
  it('gives the worked example, and says that a row was filtered', async () => {
    const { lines, warnings } = await convert(SAMPLES['icSHAPE-rt'], { reference })
    expect([lines, warnings]).toEqual([
      ['r,+,2,C,12,0,88,0,0,0,0,0,0', 'r,+,3,G,0,0,100,0,0,0,0,0,0'],
      ['STRAND_FILTERED'],
    ])
  })

  it('picks a sample, and interleaves the strands', async () => {
    const header = ['ChrID', 'Strand', 'ChrPos', 'N_RT', 'N_BD', 'D_RT', 'D_BD']
      .map((name, i) => `@${name} ${i + 1}\n`)
      .join('')
    const text = `@ColNum 7\n${header}${tabbed('r + 2 1 2 3 4', 'r + 5 1 2 5 6', 'r - 2 1 2 7 8')}`
    expect(await stopsOf(text, { reference, sample: 'D', filterStrand: 'both' })).toBe(
      '+2 3/4, -2 7/8, +5 5/6',
    )
  })
})

describe('bedGraph', () => {
  it('gives the worked example, and its mirror on -', async () => {
    expect(await stopsOf(SAMPLES.bedgraph)).toBe('+1 0/4, +2 6/4, +3 0/10, +4 0/9, +5 0/9')
    expect(await stopsOf(SAMPLES.bedgraph, { strand: '-' })).toBe(
      '-1 0/4, -2 0/4, -3 0/10, -4 1/9, -5 0/9, -6 9/0',
    )
  })

  it('takes gaps as 0, skips track lines, and drops a stop past the end', async () => {
    const text = `track type=bedGraph name="a b"\n# note\n${tabbed('r 2 3 5 +', 'r 2 3 6 -', 'r 4 5 7 +', 'r 10 12 8 -')}`
    expect(await stopsOf(text, { reference, filterStrand: 'both' })).toBe(
      '+2 5/0, +3 0/5, -3 0/6, +4 7/0, -4 6/0, +5 0/7, -11 0/8, -12 0/8',
    )
  })

  it('keeps the stops of six columns as they are', async () => {
    expect(await stopsOf(tabbed('r 1 2 3 50 +', 'r 2 4 1 90 +'))).toBe('+2 3/50, +3 1/90, +4 1/90')
  })
})

describe('released names', () => {
  const stranded = tabbed('r 0 2 5 +', 'r 0 2 6 -')

  it.each([
    [SAMPLES['samtools-mpileup'], { library: 'reverse' }, { counting: { library: 'reverse' } }],
    [stranded, { filterStrand: '-' }, { counting: { strand: '-' } }],
    [SAMPLES.shape, { chrName: 'TPP' }, { referenceName: 'TPP' }],
    [SAMPLES.shape, { rfNormSignal: 'stop' }, { signal: 'stop' }],
    [SAMPLES['icSHAPE-out'], { rfNormSignal: 'mut' }, { signal: 'mutation' }],
    [SAMPLES['rf-rctools'], { rfCountMutations: true }, { signal: 'mutation' }],
  ])('give what the present ones give (case %#)', async (content, released, present) => {
    const { lines, summary } = await convert(content, present)
    expect(lines).toEqual(await linesOf(content, released))
    expect(lines).not.toEqual(await linesOf(content))
    expect(summary.options).toMatchObject(released)
    await expect(convert(content, { ...released, ...present })).rejects.toThrow(/two names of one option/)
  })

  it('take rfCountMutations false for stops, which needs no warning', async () => {
    const { lines, warnings } = await convert(SAMPLES['rf-rctools'], { rfCountMutations: false })
    expect([lines, warnings]).toEqual([await linesOf(SAMPLES['rf-rctools'], { signal: 'stop' }), []])
  })

  it('of the signal are each for their own formats', async () => {
    await expect(convert(SAMPLES.shape, { rfCountMutations: true })).rejects.toThrow(
      /"rfCountMutations" has no effect/,
    )
    await expect(convert(SAMPLES['rf-rctools'], { rfNormSignal: 'mut' })).rejects.toThrow(
      /"rfNormSignal" has no effect/,
    )
  })
})

describe('mask', () => {
  const counts = tabbed('r 0 4 1 50 +', 'r 0 4 2 60 -', 's 1 2 3 70 +')

  it('leaves rows out of a pileup, on both strands, and out of its totals', async () => {
    const mask = [
      { reference: 'r', start: 4, end: 90 },
      { reference: 'r', end: 2 },
      { reference: 'r', start: 1, end: 1 },
    ]
    const options = { mask, counting: { strand: 'both' } }
    expect(await stopsOf(counts, options)).toBe('+3 1/50, -3 2/60, +2 3/70')
    expect((await convert(counts, options)).summary.totals).toEqual({ depth: 180, mutations: 0, stops: 6 })
  })

  it('keeps the rows of reactivities, without their values', async () => {
    const { lines, summary } = await convert(tabbed('1 0.5 0.1 A', '2 0.7 0.1 C', '3 0.9 0.1 G'), {
      mask: [{ reference: 'unknown', start: 2, end: 2 }],
    })
    expect(lines).toEqual([
      'unknown,+,1,A,NaN,0.500000,NaN,0.100000,NaN,NaN',
      'unknown,+,2,C,NaN,NaN,NaN,NaN,NaN,NaN',
      'unknown,+,3,G,NaN,0.900000,NaN,0.100000,NaN,NaN',
    ])
    expect(summary.totals).toEqual({ mutation: 2, stop: 0 })
  })

  it.each([
    [{ mask: [{ reference: 'R' }] }, 'REFERENCE_NOT_FOUND'],
    [{ mask: [{ reference: 'r', start: 3, end: 2 }] }, 'RANGE_INVALID'],
    [{ mask: [{ reference: 'r', end: 13 }], reference }, 'RANGE_INVALID'],
    [{ mask: [{ reference: 'r' }] }, 'INSUFFICIENT_DATA'],
  ])('is checked (case %#)', async (options, code) => {
    await expect(convert(SAMPLES.bedgraph, options)).rejects.toMatchObject({ code })
  })
})

it.each([
  [tabbed('r 1 A 1 . I', 'r 2 C 3 .. III'), {}, 'TABLE_INVALID', /line 2.*depth is 3/],
  [tabbed('r 1 A 1 .+9AC I'), {}, 'TABLE_INVALID', /line 1.*indel/],
  [tabbed('r 5 A 1 . I', 'r 4 T 1 . I'), {}, 'TABLE_INVALID', /line 2.*sort/],
  [tabbed('r 1 C 1 . I'), { reference }, 'REFERENCE_SEQUENCE_MISMATCH', /C here but A/],
  [`${SAMPLES.bamreadcount}r\t7\tG\t3\tG:3:40`, {}, 'TABLE_INVALID', /line 4.*14 fields/],
  ['a\nACG\n1,2\n5,5,5\n', {}, 'TABLE_INVALID', /line 3.*2 values for 3 bases/],
  ['a\nACG\n1,2,3\n', {}, 'TABLE_INVALID', /ends before the counts/],
  [tabbed('r 0 5 1', 'r 3 6 2'), {}, 'TABLE_INVALID', /line 2.*overlaps/],
  [tabbed('r 0 5 0.37'), { format: 'bedgraph' }, 'TABLE_INVALID', /line 1.*no count.*bedgraph-reactivity/],
  [tabbed('r 0 13 1'), { reference }, 'REFERENCE_LENGTH_MISMATCH', /12 bases/],
  [SAMPLES['rf-norm-xml'].replace(',NaN', ''), {}, 'XML_INVALID', /2 values for 3 bases/],
  [
    `<!DOCTYPE data [<!ENTITY e "ACG">]>${SAMPLES['rf-norm-xml'].replace('ACG', '&e;')}`,
    {},
    'XML_INVALID',
    /entity/,
  ],
  [SAMPLES['icSHAPE-rt'], { reference, sample: 'b' }, 'COLUMN_MISSING', /samples are "a.tab"/],
  [SAMPLES['icSHAPE-rt'], {}, 'OPTION_CONFLICT', /FASTA/],
  [SAMPLES.bedgraph, { library: 'reverse' }, 'OPTION_CONFLICT', /"library" has no effect.*bedgraph/],
  [SAMPLES.bedgraph, { filterStrand: '-' }, 'OPTION_CONFLICT', /every row/],
  [tabbed('r 0 5 1 -'), {}, 'INSUFFICIENT_DATA', /counting\.strand/],
  ['apples,pears\nred,green\n', {}, 'WRONG_FILE_FORMAT', /Give "format"/],
  [null, {}, 'REQUEST_INVALID', /"input"/],
])('refuses %j (case %#)', async (content, options, code, message) => {
  await expect(convert(content, options)).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  })
})

it.each(['samtools-mpileup', 'rf-norm'])('resolves its options and reports on %s', async (format) => {
  const { summary, artifacts, text, warnings } = await convert(SAMPLES[format], { figures: true })
  expect(summary.options).toEqual({
    format,
    mask: [],
    figures: true,
    ...(format !== 'rf-norm' && { library: 'forward' }),
  })
  expect(artifacts).toContain('converted-r.svg')
  expect(text('report.html')).toContain(format)
  expect(warnings).toEqual([])
})
