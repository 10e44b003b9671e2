import { describe, expect, it } from 'vitest'
import { madeUpBam } from '../../support/made-up-bam.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const LENGTH = 50
const positions = Array.from({ length: LENGTH }, (_, i) => i + 1)
const control = () => 4
/** Twice the control, but for a few dips and peaks, the highest where reads start at 31. */
const treated = (position) => (position === 31 ? 64 : ({ 3: 4, 7: 16 }[position % 10] ?? 8))

const rowsOf = (name, some = positions) => some.map((at) => `${name}\t${at}\t${control()}\t${treated(at)}`)
const tableOf = (lines) => scratchFile('counts.tsv', `${lines.join('\n')}\n`).path
const probnorm = (request) => run('probnorm', { figures: false, ...request })
const peakOf = (rows) => rows.find((row) => row.stops_treated === '64')
const codes = ({ summary }) => summary.warnings.map(({ code }) => code)

describe('from a table', () => {
  const counts = tableOf(['id\tpos\tc\tt\tcov_c\tcov_t', ...rowsOf('rna')])

  it('writes the nine columns, one nucleotide before the read start', async () => {
    const { rows, summary } = await probnorm({ counts })
    expect(rows('probnorm.tsv').map(({ position }) => Number(position))).toEqual(positions.slice(0, -1))
    expect(Object.entries(peakOf(rows('probnorm.tsv')))).toEqual([
      ['transcript_id', 'rna'],
      ['position', '30'],
      ['stops_treated', '64'],
      ['stops_control', '4'],
      ['stops_norm_control', '8'],
      ['reactivity', '7'],
      ['fold_change', '3'],
      ['p_value', expect.stringMatching(/e-\d+$/)],
      ['passed_quality_filter', 'Y'],
    ])
    expect(summary).toMatchObject({
      mode: 'counts',
      transcriptsRead: 1,
      transcripts: [{ factor: 2, scale: 8, cap: 56 }],
    })
    expect(peakOf((await probnorm({ counts, shift: false })).rows('probnorm.tsv')).position).toBe('31')
  })

  it('omits a transcript with stops at fewer positions than minUsablePercent', async () => {
    const half = positions.map((at) => `half\t${at}\t${at % 2 ? control() : 0}\t${treated(at)}`)
    const both = tableOf([...rowsOf('rna'), ...half])
    const keptAt = async (minUsablePercent) => {
      const { rows } = await probnorm({ counts: both, minUsablePercent })
      return new Set(rows('probnorm.tsv').map((row) => row.transcript_id))
    }
    expect(await keptAt(40)).toEqual(new Set(['rna', 'half']))
    expect(await keptAt(60)).toEqual(new Set(['rna']))
  })

  it('reads the same table from spaces, any row order, decimal positions and extra columns', async () => {
    const lines = positions.toReversed().map((at) => `rna  ${at}.0 ${control()}.0 ${treated(at)} x`)
    const expected = (await probnorm({ counts })).text('probnorm.tsv')
    expect((await probnorm({ counts: tableOf([...lines, '']) })).text('probnorm.tsv')).toBe(expected)
    const header = 'transcript\tposition\tcontrol\ttreated'
    expect((await probnorm({ counts: tableOf([header, ...rowsOf('rna')]) })).text('probnorm.tsv')).toBe(
      expected,
    )
  })

  it('keeps filtered and unusable positions in constraint files, as -999', async () => {
    const gapped = tableOf(
      rowsOf(
        'a/b',
        positions.filter((at) => at !== 17),
      ),
    )
    const { rows, text } = await probnorm({ counts: gapped, maxPValue: 0.05, constraints: true })
    expect(rows('probnorm.tsv').map(({ position }) => position)).toEqual(['6', '26', '30', '36', '46'])
    const lines = text('a_b.txt').trimEnd().split('\n')
    expect([lines.length, lines[0], lines[15], lines[29]]).toEqual([49, '1 -999', '16 -999', '30 7'])
    expect((await probnorm({ counts: gapped, constraints: true })).text('a_b.txt')).toMatch(
      /^15 0\n16 -999$/m,
    )
    expect((await probnorm({ counts, maxPValue: 0 })).rows('probnorm.tsv')).toEqual([])
  })

  it('omits odd transcripts with their reasons and goes on', async () => {
    const flat = positions.map((at) => `flat\t${at}\t2\t6`)
    const mixed = tableOf([...rowsOf('short', positions.slice(0, 19)), ...flat, ...rowsOf('rna')])
    const { summary, rows } = await probnorm({ counts: mixed })
    expect(summary).toMatchObject({ transcriptsRead: 3, transcriptsOmitted: 2, transcriptsNormalized: 1 })
    expect(rows('transcripts.csv').map(({ omitted }) => omitted)).toEqual(['tooFewRows', 'equalRatios', ''])

    const none = await probnorm({ counts: mixed, transcripts: ['flat', 'absent'], figures: true })
    expect(codes(none)).toEqual([
      'TRANSCRIPTS_UNKNOWN',
      'ALL_TRANSCRIPTS_OMITTED',
      'TRANSCRIPTS_OMITTED',
      'CHECK_FAILED',
    ])
    expect(() => none.text('probnorm.tsv')).toThrow(/ENOENT/)
  })

  it('warns of a header that has the samples the other way round', async () => {
    const swapped = tableOf(['transcript_id\tposition\tstops_treated\tstops_control', ...rowsOf('rna')])
    expect(codes(await probnorm({ counts: swapped }))).toEqual(['COLUMNS_LOOK_SWAPPED'])
  })

  it.each([
    ['rna\t51\t4', /line 51: the row has 3 of the four fields/],
    ['rna\t51\t-1\t4', /line 51: .*"-1"/],
    ['rna\t51\tnan\t4', /line 51: .*"nan"/],
    ['rna\t51\t4\tmany', /line 51: .*"many"/],
    ['rna\t51.5\t4\t4', /line 51: .*whole number/],
    ['rna\t9\t4\t4', /line 51: position 9 of "rna" has a row already/],
    ['other\t1\t4\t4\nrna\t51\t4\t4', /line 52: "rna" has rows further up/],
  ])('refuses the row %j', async (row, message) => {
    await expect(probnorm({ counts: tableOf([...rowsOf('rna'), row]) })).rejects.toMatchObject({
      code: 'TABLE_INVALID',
      message: expect.stringMatching(message),
    })
  })

  it('does not take a faulty first row for a second header', async () => {
    const faulty = tableOf(['id\tpos\tc\tt\tcov_c\tcov_t', 'rna\tNaN\t4\t8', ...rowsOf('rna')])
    await expect(probnorm({ counts: faulty })).rejects.toThrow(/line 2: column 2 holds "NaN"/)
  })

  it('warns of counts that may have thousands separators', async () => {
    expect(codes(await probnorm({ counts: tableOf([...rowsOf('rna'), 'rna\t51\t4\t1.090']) }))).toEqual([
      'COUNTS_LOOK_GROUPED',
    ])
    expect(codes(await probnorm({ counts: tableOf([...rowsOf('rna'), 'rna\t51\t4.5\t1.125']) }))).toEqual([])
  })

  it.each([true, false])(
    'fits regions, less the mask, as if they were the transcript (shift %s)',
    async (shift) => {
      const reported = positions.filter((at) => at >= 5 && at <= 45 && (at < 28 || at > 32))
      const starts = reported.map((at) => at + Number(shift))
      const cutOut = tableOf(starts.map((at, i) => `rna\t${i + 1}\t${control()}\t${treated(at)}`))
      const expected = (await probnorm({ counts: cutOut, shift: false })).rows('probnorm.tsv')
      const { rows, text, summary } = await probnorm({
        counts: tableOf([...rowsOf('other'), ...rowsOf('rna')]),
        regions: [{ reference: 'rna', start: 5, end: 45 }],
        mask: [{ reference: 'rna', start: 28, end: 32 }],
        shift,
        constraints: true,
        figures: true,
      })
      expect(rows('probnorm.tsv')).toEqual(
        expected.map((row, i) => ({ ...row, position: String(reported[i]) })),
      )
      // Without the peak of 64 stops, the highest excess is 16 − 2 × 4.
      expect(summary.transcripts).toMatchObject([{ name: 'rna', length: 50, usableEntries: 36, cap: 8 }])
      const lines = text('rna.txt').trimEnd().split('\n')
      expect(lines.filter((line) => !line.endsWith(' -999')).map((line) => parseInt(line))).toEqual(reported)
      expect(text('report.html')).toContain('Masked positions were left out of the fit.')
    },
  )

  it('takes a region without ends for the whole transcript, and checks ranges', async () => {
    const whole = await probnorm({ counts, regions: [{ reference: 'rna' }] })
    expect(whole.text('probnorm.tsv')).toBe((await probnorm({ counts })).text('probnorm.tsv'))
    expect(whole.summary.transcripts[0].usableEntries).toBe(LENGTH)
    for (const [options, code] of [
      [{ mask: [{ reference: 'RNA' }] }, 'REFERENCE_NOT_FOUND'],
      [{ regions: [{ reference: 'rna', start: 9, end: 8 }] }, 'RANGE_INVALID'],
      [{ regions: [{ reference: 'rna' }], transcripts: ['rna'] }, 'OPTION_CONFLICT'],
    ] as const) {
      await expect(probnorm({ counts, ...options })).rejects.toMatchObject({ code })
    }
  })

  it('refuses what applies only to alignments', async () => {
    for (const option of [
      { minCoverage: 5 },
      { minDepth: 5 },
      { exportCounts: 'all' },
      { counting: { minMapq: 5 } },
    ]) {
      await expect(probnorm({ counts, ...option })).rejects.toMatchObject({ code: 'OPTION_CONFLICT' })
    }
  })

  it('draws its report', async () => {
    const result = await probnorm({ counts, figures: true })
    expect(codes(result)).toEqual([])
    expect(result.text('probnorm-rna.svg')).toContain('Scaled control')
  })
})

describe('from alignments', () => {
  const references = { rna: 'ACGTA'.repeat(LENGTH / 5), empty: 'ACGT' }
  const readsOf = (count) =>
    positions.flatMap((position) =>
      Array.from({ length: count(position) }, () => ({ reference: 'rna', position, cigar: '1M' })),
    )
  const bam = (records, header = references) => madeUpBam(header, records).path
  const samples = { treated: bam(readsOf(treated)), untreated: bam(readsOf(control)) }

  it('agrees with the table of the same stops, and with its own export', async () => {
    const { text, path, summary } = await probnorm({ ...samples, exportCounts: 'all' })
    expect(summary).toMatchObject({ mode: 'bam', transcriptsRead: 2, transcriptsOmitted: 1 })
    for (const counts of [tableOf(rowsOf('rna')), path('counts.tsv')]) {
      expect((await probnorm({ counts })).text('probnorm.tsv')).toBe(text('probnorm.tsv'))
    }
  })

  it('counts primary forward records only, over the span of their CIGAR, and sums files', async () => {
    const odd = [0x4, 0x10, 0x100, 0x800, 0x400].map((flag) => ({
      reference: 'rna',
      position: 5,
      flag,
      mapq: 0,
      cigar: '3S2M2D1I1M',
    }))
    const { rows, summary } = await probnorm({
      ...samples,
      treated: [samples.treated, bam(odd)],
      exportCounts: 'all',
    })
    expect(summary.samples[1].reads).toEqual({
      seen: 5,
      used: 1,
      dropped: { unmapped: 1, orientation: 1, secondary: 1, supplementary: 1 },
    })
    const added = (column) =>
      rows('counts.tsv')
        .map((row) => row[column] - treated(Number(row.position)))
        .slice(3, 10)
    expect(added('stops_treated')).toEqual([0, 1, 0, 0, 0, 0, 0])
    expect(added('cov_treated')).toEqual([0, 1, 1, 1, 1, 1, 0])
  })

  it('counts records whose bases could not be compared with a FASTA, and cuts them at the end', async () => {
    const odd = [
      { position: 44, cigar: '2M', sequence: '*' },
      { position: 46, cigar: '4S' },
      { position: 47, cigar: '1D', flag: 0x200 },
      { position: 49, cigar: '10M' },
      { position: 51, cigar: '1M' },
      { reference: 'empty', cigar: '1M' },
      { reference: 'empty', cigar: '1M', flag: 0x10 },
    ]
    const { rows, summary } = await probnorm({
      ...samples,
      treated: [samples.treated, bam(odd)],
      transcripts: ['rna'],
      exportCounts: 'all',
    })
    expect(summary.samples[1].reads).toEqual({
      seen: 7,
      used: 4,
      dropped: { pastReferenceEnd: 1, transcripts: 1, orientation: 1 },
    })
    const added = (column) =>
      rows('counts.tsv')
        .map((row) => row[column] - treated(Number(row.position)))
        .slice(43)
    expect(added('stops_treated')).toEqual([1, 0, 1, 1, 0, 1, 0])
    expect(added('cov_treated')).toEqual([1, 1, 0, 1, 0, 1, 1])
  })

  it('needs the minimum coverage in both samples', async () => {
    const long = { reference: 'rna', position: 1, cigar: '40M' }
    const { rows } = await probnorm({
      ...samples,
      untreated: [samples.untreated, bam([long])],
      minCoverage: 5,
      shift: false,
      exportCounts: 'usable',
    })
    const usable = positions.filter((at) => at <= 40 && treated(at) >= 5).map(String)
    expect(
      rows('probnorm.tsv')
        .filter((row) => row.passed_quality_filter === 'Y')
        .map((row) => row.position),
    ).toEqual(usable)
    expect(rows('counts.tsv').map((row) => row.position)).toEqual(usable)
  })

  it('takes minCoverage as the earlier name of minDepth', async () => {
    const request = { treated: [samples.treated, samples.untreated], untreated: samples.treated }
    const { text, summary } = await probnorm({ ...request, minDepth: 5 })
    expect(text('probnorm.tsv')).toBe((await probnorm({ ...request, minCoverage: 5 })).text('probnorm.tsv'))
    expect(summary).toMatchObject({ options: { minCoverage: 5 }, transcripts: [{ usableEntries: 45 }, {}] })
    await expect(probnorm({ ...request, minDepth: 5, minCoverage: 5 })).rejects.toThrow(
      /two names of one option/,
    )
  })

  describe('read filters', () => {
    const varied = bam([
      { position: 1, cigar: '5M' },
      { position: 2, cigar: '5M', mapq: 9 },
      { position: 3, cigar: '3M' },
      { position: 4, cigar: '2S5M' },
      { position: 5, cigar: '5M', flag: 0x400 },
      { position: 6, cigar: '5M', flag: 0x200 },
      { position: 7, cigar: '5M', sequence: '*' },
      { position: 8, cigar: '5M', flag: 0x100 },
      { position: 9, cigar: '5M', flag: 0x800 },
      { position: 10, cigar: '5M', flag: 0x10 },
    ])
    const byDefault = { secondary: 1, supplementary: 1, orientation: 1 }
    async function counted(counting) {
      const { rows, summary } = await probnorm({
        treated: varied,
        untreated: varied,
        exportCounts: 'usable',
        counting,
      })
      return [rows('counts.tsv').map((row) => Number(row.position)), summary.samples[0].reads.dropped]
    }

    it.each([
      [{}, [1, 2, 3, 4, 5, 6, 7], byDefault],
      [{ minMapq: 10 }, [1, 3, 4, 5, 6, 7], { ...byDefault, minMapq: 1 }],
      [{ minLength: 5 }, [1, 2, 4, 5, 6], { ...byDefault, minLength: 1, noSequence: 1 }],
      [{ maxLength: 5 }, [1, 2, 3, 5, 6], { ...byDefault, maxLength: 1, noSequence: 1 }],
      [{ duplicates: false }, [1, 2, 3, 4, 6, 7], { ...byDefault, duplicates: 1 }],
      [{ qcFailed: false }, [1, 2, 3, 4, 5, 7], { ...byDefault, qcFailed: 1 }],
      [{ secondary: true }, [1, 2, 3, 4, 5, 6, 7, 8], { supplementary: 1, orientation: 1 }],
      [{ supplementary: true }, [1, 2, 3, 4, 5, 6, 7, 9], { secondary: 1, orientation: 1 }],
      [{ orientation: 'both' }, [1, 2, 3, 4, 5, 6, 7, 10], { secondary: 1, supplementary: 1 }],
      [{ orientation: 'reverse' }, [10], { ...byDefault, orientation: 7 }],
    ])('%j', async (counting, starts, dropped) => {
      expect(await counted(counting)).toEqual([starts, dropped])
    })

    it('downsample keeps the same reads in any order', async () => {
      const named = positions.map((position) => ({ name: `r${position}`, position, cigar: '1M' }))
      const { rows, summary } = await probnorm({
        treated: bam(named),
        untreated: bam(named.toReversed()),
        counting: { downsample: 12 },
        exportCounts: 'usable',
      })
      expect(summary.samples[0].reads).toEqual({ seen: 50, used: 12, dropped: { downsample: 38 } })
      expect(rows('counts.tsv')).toHaveLength(12)
    })

    it('that no read could pass are refused', async () => {
      await expect(counted({ minLength: 6, maxLength: 5 })).rejects.toMatchObject({ code: 'OPTION_CONFLICT' })
      await expect(counted({ minMapq: 61 })).rejects.toThrow(/7 by the filter minMapq \(61\)/)
    })
  })

  it('gives in regions what the table of the same stops gives, and exports only those', async () => {
    const ranges = {
      regions: [{ reference: 'rna', start: 5, end: 45 }],
      mask: [{ reference: 'rna', start: 8, end: 9 }],
    }
    const { text, rows, summary } = await probnorm({ ...samples, ...ranges, exportCounts: 'all' })
    expect(text('probnorm.tsv')).toBe(
      (await probnorm({ counts: tableOf(rowsOf('rna')), ...ranges })).text('probnorm.tsv'),
    )
    expect(rows('counts.tsv').map((row) => Number(row.position))).toEqual(positions.slice(5, 46))
    expect(summary.samples[1].reads).toEqual({ seen: 200, used: 164, dropped: { regions: 36 } })
    await expect(probnorm({ ...samples, mask: [{ reference: 'rna', end: 51 }] })).rejects.toMatchObject({
      code: 'RANGE_INVALID',
    })
  })

  it('checks the headers among the chosen transcripts', async () => {
    const untreated = bam(readsOf(control), { empty: 'ACGTT', rna: references.rna })
    await expect(probnorm({ ...samples, untreated })).rejects.toMatchObject({
      code: 'REFERENCE_LENGTH_MISMATCH',
    })
    expect(
      (await probnorm({ ...samples, untreated, transcripts: ['rna'] })).summary.transcriptsNormalized,
    ).toBe(1)
    await expect(probnorm({ ...samples, transcripts: ['RNA2'] })).rejects.toMatchObject({
      code: 'REFERENCE_NOT_FOUND',
    })
    await expect(probnorm({ ...samples, transcripts: ['empty'] })).rejects.toMatchObject({
      code: 'NO_USABLE_READS',
    })
    await expect(probnorm({ treated: samples.treated })).rejects.toMatchObject({ code: 'REQUEST_INVALID' })
  })
})

it('never hands a row that failed the filter to folding, through normalize either', async () => {
  const table = [
    'transcript_id position stops_treated stops_control stops_norm_control reactivity fold_change p_value passed_quality_filter',
    'r 1 30 10 10 0.5 1.58 0.01 Y',
    'r 2 5000 0 0 2.5 0 0.5 N',
    'r 3 10 10 10 0 0 0.5 Y',
  ]
  const input = scratchFile('probnorm.tsv', table.join('\n').replaceAll(' ', '\t')).path
  const { artifacts, text } = await run('normalize', {
    profile: input,
    normalization: { method: 'raw' },
    formats: ['shape'],
    figures: false,
  })
  const lines = text(artifacts.find((name) => name.endsWith('.shape')))
    .trim()
    .split('\n')
  expect(lines.map((line) => Number(line.split(/\s/)[1]))).toEqual([0.5, -999, 0])
})
