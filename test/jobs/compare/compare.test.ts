import { describe, expect, it } from 'vitest'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const csv = (name, header, rows) => scratchFile(name, [header, ...rows].join('\n')).path
const pileup = (...rows) =>
  csv('pileup.csv', 'ChrID,Strand,Position,RefBase,StopCount,MutationCount,Depth', rows)

function profile(values, { name = 'r', bases = 'A'.repeat(values.length), error = 0.1 } = {}) {
  const rows = values.map((value, i) => `${name},+,${i + 1},${bases[i]},${value},${error}`)
  return csv('reactivity.csv', 'reference,strand,position,base,reactivity,error', rows)
}

const compare = (request) => run('compare', { figures: false, ...request })
const codes = ({ summary }) => summary.warnings.map(({ code }) => code)
const TEST_COLUMNS = 'Test_Statistic,P_Value,Adjusted_P,Significant,Effect_Size'

describe('mod-vs-unmod', () => {
  const pair = {
    group1: [
      pileup(
        'r,+,1,A,0,30,1000',
        'r,+,2,C,0,10,1000',
        'r,+,3,G,0,5,9',
        'r,+,4,T,0,0,1000',
        'q,-,7,C,0,4,100',
      ),
    ],
    group2: [
      pileup(
        'q,-,7,C,0,0,100',
        'r,+,1,A,0,10,2000',
        'r,+,2,C,0,20,2000',
        'r,+,3,G,0,0,2000',
        'r,+,4,T,0,90,2000',
      ),
    ],
  }

  it('writes the positions that rise, adjusted over all that were tested', async () => {
    const { text, summary } = await compare(pair)
    const [header, first, second, end] = text('comparison.csv').split('\n')
    expect(header).toBe(
      'ChrID,Strand,Position,RefBase,ModStop,ModMutation,ModDepth,UnmodStop,UnmodMutation,UnmodDepth,' +
        `StopFoldChange,MutationFoldChange,ModificationScore,${TEST_COLUMNS}`,
    )
    expect(first).toMatch(
      /^r,\+,1,A,0,30,1000,0,10,2000,1.000000,6.000000,3.500000,29.8004\d+,4.78\d+e-8,9.57\d+e-8,true,0.025000$/,
    )
    expect(second).toMatch(/^q,-,7,C,0,4,100,0,0,100,1.000000,8.000000,.*,false,0.040000$/)
    expect(end).toBe('')
    expect(summary.comparison).toEqual({
      tested: 4,
      significant: 2,
      rowsWritten: 2,
      significantNotWritten: 1,
    })
    expect(summary.options).toMatchObject({ mode: 'mod-vs-unmod', test: 'continuity', minFold: 2 })
  })

  it('honours minFold, minDepth, alpha and the test', async () => {
    const { rows } = await compare({ ...pair, minFold: 0, minDepth: 0, alpha: 0.1, test: 'chi-square' })
    expect(rows('comparison.csv').map((row) => row.Significant)).toEqual([
      'true',
      'false',
      'true',
      'true',
      'true',
    ])
    expect(Number(rows('comparison.csv')[0].Test_Statistic)).toBeCloseTo(31.6723, 4)
    await expect(compare({ ...pair, minDepth: 5000 })).rejects.toMatchObject({ code: 'INSUFFICIENT_DATA' })
  })

  it.each([
    { mask: [{ reference: 'r', start: 2 }] },
    { regions: [{ reference: 'r', end: 1 }, { reference: 'q' }] },
    {
      regions: [{ reference: 'r', end: 2 }, { reference: 'q' }],
      mask: [{ reference: 'r', start: 2, end: 2 }],
    },
  ])('tests, adjusts and correlates only the positions that %j leaves', async (ranges) => {
    const { rows, summary } = await compare({ ...pair, ...ranges, minFold: 0 })
    const [first, second, ...others] = rows('comparison.csv')
    expect([first.Position, second.Strand + second.Position, others]).toEqual(['1', '-7', []])
    // Benjamini and Hochberg multiply the smaller of two p-values by 2, and leave the larger.
    expect(first.Adjusted_P / first.P_Value).toBeCloseTo(2, 5)
    expect(second.Adjusted_P).toBe(second.P_Value)
    expect(summary.comparison.tested).toBe(2)
    expect(summary.correlation.positions[0][1]).toBe(2)
  })

  it.each([
    [{ mask: [{ reference: 'R' }] }, 'REFERENCE_NOT_FOUND', /^mask names "R"/],
    [{ regions: [{ reference: 'r', end: 5 }] }, 'RANGE_INVALID', /^regions asks for 1–5/],
    [{ mask: [{ reference: 'r' }, { reference: 'q' }] }, 'INSUFFICIENT_DATA', /"regions" and "mask"/],
  ])('refuses the ranges %j', async (ranges, code, message) => {
    await expect(compare({ ...pair, ...ranges })).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    })
  })

  it('takes treated and untreated as the two groups, but not a mixture of the names', async () => {
    const { group1: treated, group2: untreated } = pair
    const byRole = await compare({ treated, untreated })
    expect(byRole.text('comparison.csv')).toBe((await compare(pair)).text('comparison.csv'))
    expect(byRole.summary.correlation.samples).toEqual(['treated-1', 'untreated-1'])
    for (const mixed of [
      { treated, group2: untreated },
      { ...pair, untreated },
      { treated, profiles: [...treated, ...untreated] },
    ]) {
      await expect(compare(mixed)).rejects.toMatchObject({ code: 'OPTION_CONFLICT' })
    }
    await expect(compare({ treated })).rejects.toMatchObject({
      code: 'REQUEST_INVALID',
      details: { fields: ['untreated'] },
    })
  })

  it('tests stops, against the reads that reached them, when there are no mutations', async () => {
    const { rows, summary } = await compare({
      group1: [pileup('r,+,1,A,30,0,970')],
      group2: [pileup('r,+,1,A,10,0,1990')],
    })
    expect(summary.signal).toBe('stop')
    expect(rows('comparison.csv')).toMatchObject([{ StopFoldChange: '6.000000', Effect_Size: '0.025000' }])
  })

  it('draws its report', async () => {
    const result = await compare({ ...pair, figures: true })
    expect(codes(result)).toEqual([])
    expect(result.text('volcano.svg')).toContain('Difference in mutation rate')
    expect(result.text('difference-q-minus.svg')).toContain('Mutation rate')
  })
})

describe('groups', () => {
  const groupsOf = (file) => ({ group1: [0.8, 0.9, 1].map(file), group2: [0.5, 0.6, 0.75].map(file) })
  const pileups = groupsOf((value) => pileup(`r,+,1,A,0,${value * 100},1000`))
  const profiles = {
    ...groupsOf((value) => profile([value, value === 1 ? '' : 0.3, 0])),
    mode: 'reactivity-groups',
  }

  it('tests the rates of replicates, or their summed counts', async () => {
    expect((await compare(pileups)).rows('comparison.csv')).toMatchObject([
      {
        Group1Mutation: '270',
        Group2Depth: '3000',
        MutationFoldChange: '1.459459',
        P_Value: expect.stringMatching(/^3.7906\d+e-2/),
      },
    ])
    const [summed] = (await compare({ ...pileups, test: 'chi-square' })).rows('comparison.csv')
    expect(Number(summed.Test_Statistic)).toBeCloseTo((6000 * 85 ** 2) / (455 * 5545), 5)
  })

  it('tests reactivities at the positions that every sample has', async () => {
    const { text, summary } = await compare(profiles)
    expect(summary.correlation.samples.slice(2, 4)).toEqual(['group1-3', 'group2-1'])
    expect(text('comparison.csv').split('\n')).toEqual([
      `ChrID,Strand,Position,Group1_Mean_Reactivity,Group1_Std_Reactivity,Group2_Mean_Reactivity,Group2_Std_Reactivity,FoldChange,${TEST_COLUMNS}`,
      expect.stringMatching(
        /^r,\+,1,0.900000,0.100000,0.616667,0.125831,1.459459,3.0532\d+,(3.7906\d+e-2,){2}true,2.493\d+$/,
      ),
      'r,+,3,0.000000,0.000000,0.000000,0.000000,,,,,false,',
      '',
    ])
  })

  it('says when a rank test has too few samples to find anything', async () => {
    const result = await compare({ ...profiles, test: 'mann-whitney' })
    expect(result.rows('comparison.csv')[0]).toMatchObject({
      Test_Statistic: '9.000000',
      P_Value: '1.000000e-1',
    })
    expect(codes(result)).toEqual(['TOO_FEW_REPLICATES', 'CHECK_FAILED'])
  })

  it.each([
    [{ ...pileups, test: 'deltashape', mode: 'biological-replicates' }, /use the mode reactivity-results/],
    [{ ...pileups, mode: 'mod-vs-unmod' }, /exactly one sample/],
    [{ ...pileups, group2: pileups.group2.slice(1), test: 'wilcoxon' }, /pairs samples by order/],
    [{ ...pileups, minFold: 3 }, /"minFold" has no effect/],
    [{ ...profiles, test: 'diffscan', alpha: 1e-4 }, /cannot measure/],
    [{ ...pileups, names: ['a'] }, /6 different names/],
    [{ profiles: profiles.group1, alpha: 0.1 }, /"alpha" has no effect/],
  ])('refuses a request that contradicts itself (%#)', async (request, message) => {
    await expect(compare(request)).rejects.toMatchObject({
      code: 'OPTION_CONFLICT',
      message: expect.stringMatching(message),
    })
  })
})

describe('two profiles', () => {
  const flat = Array.from({ length: 60 }, (_, i) => (i % 7) / 100)
  const raised = flat.map((value, i) => (i >= 20 && i < 32 ? value + 1 : value))
  const pair = { group1: [profile(raised)], group2: [profile(flat)] }

  it.each([
    ['deltashape', 0],
    // The windows at the edges straddle them, so each end may be off by their radius.
    ['diffscan', 2],
  ])('lists the region that %s finds, and draws it', async (test, slack) => {
    const result = await compare({ ...pair, test, figures: true })
    const [region, ...others] = result.rows('regions.csv')
    expect(others).toEqual([])
    expect(Math.max(Math.abs(region.Start - 21), Math.abs(region.End - 32))).toBeLessThanOrEqual(slack)
    const marked = result.rows('comparison.csv').filter((row) => row.Significant === 'true')
    expect([marked[0].Position, marked.at(-1).Position, `${marked.length}`]).toEqual([
      region.Start,
      region.End,
      region.Length,
    ])
    expect(result.summary.comparison.regions).toMatchObject([
      { reference: 'r', start: Number(region.Start), end: Number(region.End) },
    ])
    expect(codes(result)).toEqual([])
  })

  it.each(['deltashape', 'diffscan'])('finds nothing by %s once the change is masked', async (test) => {
    const { rows, summary } = await compare({ ...pair, test, mask: [{ reference: 'r', start: 21, end: 32 }] })
    expect(rows('regions.csv')).toEqual([])
    expect(summary.comparison).toMatchObject({ tested: 48, significant: 0 })
    expect(summary.correlation.pearson[0][1]).toBeCloseTo(1, 12)
  })

  it('takes the mode from the files', async () => {
    expect((await compare(pair)).summary.options).toMatchObject({
      mode: 'reactivity-results',
      test: 'diffscan',
      signal: 'mutation',
      minFold: null,
    })
    const groups = { group1: [...pair.group1, profile(flat)], group2: [...pair.group2, profile(flat)] }
    expect((await compare(groups)).summary.options).toMatchObject({
      mode: 'reactivity-groups',
      test: 't-test',
    })
    await expect(compare({ ...pair, test: 'chi-square' })).rejects.toMatchObject({ code: 'OPTION_CONFLICT' })
  })

  it('says what is missing', async () => {
    await expect(compare({ ...pair, mode: 'mod-vs-unmod' })).rejects.toThrow(
      /set "mode" to reactivity-results/,
    )
    await expect(compare({ ...pair, group1: [pileup('r,+,1,A,0,30,1000')] })).rejects.toThrow(/set "mode"/)
    await expect(
      compare({ ...pair, group2: [profile(flat, { error: '' })], test: 'deltashape' }),
    ).rejects.toThrow(/has no errors/)
  })

  it('compares a mutant under another name, but not another RNA', async () => {
    const against = (bases) =>
      compare({ ...pair, group2: [profile(flat, { name: 'mutant', bases })], test: 'deltashape' })
    expect(codes(await against(`C${'A'.repeat(59)}`))).toEqual([
      'REFERENCE_NAMES_DIFFER',
      'SAMPLE_BASES_DIFFER',
    ])
    await expect(against('AC'.repeat(30))).rejects.toMatchObject({ code: 'REFERENCE_SEQUENCE_MISMATCH' })
  })
})

it('correlates any number of profiles', async () => {
  const profiles = [
    [1, 2, 3, 4],
    [1, 3, 2, 4, 9],
    [40, 3, '', 1],
  ].map((values) => profile(values))
  const result = await compare({ profiles, names: ['a', '=b', 'c'], figures: true })
  expect(result.text('correlation-spearman.csv')).toBe(
    "Sample,a,'=b,c\na,1.000000,0.800000,-1.000000\n'=b,0.800000,1.000000,-1.000000\nc,-1.000000,-1.000000,1.000000\n",
  )
  expect(result.summary.correlation.positions).toEqual([
    [4, 4, 3],
    [4, 5, 3],
    [3, 3, 3],
  ])
  expect(result.summary.correlation.pearson[0][1]).toBeCloseTo(0.8, 12)
  expect(codes(result)).toEqual([])
})

it('tells a simulated unfolding from a second draw of the same reads, from counts.h5 and reactivity.h5', async () => {
  const flank = '...((((((....))))))...'
  const sequence = 'AUAGGCAUCGAAAGAUGCCAUA'.repeat(4)
  const folded = flank.repeat(4)
  const sample = async (structure, replicate) => {
    const simulated = await run('simulate', { sequence, structure, replicate, reads: 6000 })
    const [reference, treated, untreated] = ['reference.fa', 'treated.bam', 'untreated.bam'].map(
      simulated.path,
    )
    const counted = await run('count', { reference, alignments: [treated] })
    const profiled = await run('profile', {
      reference,
      treated: [treated],
      untreated: [untreated],
      figures: false,
    })
    return { continuity: counted.path('counts.h5'), deltashape: profiled.path('reactivity.h5') }
  }
  const [one, again] = [await sample(folded, 1), await sample(folded, 2)]
  const unfolded = await sample(flank + '.'.repeat(22) + flank + flank, 3)
  for (const test of ['continuity', 'deltashape']) {
    const calls = async (other) => {
      const { rows } = await compare({ group1: [other[test]], group2: [one[test]], test })
      return rows('comparison.csv').flatMap((row) =>
        row.Significant === 'true' ? [Number(row.Position)] : [],
      )
    }
    expect(await calls(again)).toEqual([])
    const found = await calls(unfolded)
    expect(found.length).toBeGreaterThanOrEqual(6)
    expect(found.filter((position) => position < 23 || position > 44)).toEqual([])
  }
  const unnamed = await compare({ group1: [one.deltashape], group2: [again.deltashape] })
  expect(unnamed.summary.options.mode).toBe('reactivity-results')
})
