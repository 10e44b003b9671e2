import { describe, expect, it, vi } from 'vitest'
import { DUET_TASKS } from '../../../src/jobs/ensemble/plan-duet.js'
import { madeUpBam, madeUpFasta, madeUpPair } from '../../support/made-up-bam.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const references = { 'a,b': 'A'.repeat(60) }
const reference = madeUpFasta(references).path

/** From `position` to 40, with `letter` at the given positions. One that starts at 1 has no stop. */
function read(position, mismatches = [], letter = 'C') {
  const sequence = Array.from({ length: 41 - position }, (_, at) =>
    mismatches.includes(position + at) ? letter : 'A',
  ).join('')
  return { position, sequence }
}

function table(strand = '+') {
  const rows = Array.from(
    { length: 60 },
    (_, at) => `"a,b",${strand},${at + 1},A,${at < 30 ? 0.25 : 'NaN'},0.5\n`,
  )
  return scratchFile(
    'norm.csv',
    `ChrID,Strand,Position,Base,reactivity_stop,reactivity_mutation\n${rows.join('')}`,
  ).path
}

const duet = (records, request = {}) =>
  run('ensemble', {
    method: 'duet',
    reference,
    treated: [madeUpBam(references, records).path],
    profile: table(),
    figures: false,
    ...request,
  })
const lines = (job, name) => job.text(name).trimEnd().split('\n')
const copies = (count, record) => Array(count).fill(record)

describe('duet', () => {
  it("writes the worked example in ModTector's four tables", async () => {
    const records = [
      ...[11, 11, 13, 13, 17, 17].map((position) => read(position)),
      ...copies(5, read(1, [20])),
      ...copies(5, read(31, [35])),
      ...copies(2, read(1, [5, 9])),
      read(3, [5, 9, 22]),
      read(1),
    ]
    const job = await duet(records, { duet: { window: 40, windowStep: 40 }, figures: true })
    // 0.6 (1 - exp(-2/50)) + 0.4 × 0.5
    const confidence = '0.223526'
    expect(lines(job, 'duet.csv')).toEqual([
      'ChrID,Strand,WindowStart,WindowEnd,Status,ReadCount,EnsembleCount,PrimaryEnsembleID,PrimaryOccupancy,NoiseFraction,DualSignalFraction,MeanStopReactivity,MeanMutationReactivity,ClusterSummary,GlobalEnsembles',
      '"a,b",+,1,40,OK,19,3,1,0.315789,0.157895,0.315789,0.250000,0.500000,"c1(occ=0.316,conf=0.224,stop=1.00,mut=0.00);c2(occ=0.263,conf=0.000,stop=0.00,mut=1.00);c3(occ=0.263,conf=0.000,stop=1.00,mut=1.00);noise=0.158","c1->E1;c2->E2;c3->E3"',
      '"a,b",+,41,60,InsufficientReads,0,0,NA,NA,0.000000,NA,NA,0.500000,NA,NA',
    ])
    expect(lines(job, 'duet_summary.csv')).toEqual([
      'ChrID,Strand,WindowStart,WindowEnd,Status,ReadCount,EnsembleID,GlobalEnsembleID,IsNoise,Members,Occupancy,ClusterConfidence,MeanStopCount,MeanMutationCount,DualSignalFraction,MeanStopReactivity,MeanMutationReactivity',
      `"a,b",+,1,40,OK,19,1,E1,false,6,0.315789,${confidence},1.000000,0.000000,0.000000,0.250000,0.500000`,
      '"a,b",+,1,40,OK,19,2,E2,false,5,0.263158,0.000000,0.000000,1.000000,0.000000,0.250000,0.500000',
      '"a,b",+,1,40,OK,19,3,E3,false,5,0.263158,0.000000,1.000000,1.000000,1.000000,0.250000,0.500000',
      '"a,b",+,1,40,OK,19,0,NA,true,3,0.157895,0.000000,0.333333,2.333333,0.333333,0.250000,0.500000',
      '"a,b",+,41,60,InsufficientReads,0,NA,NA,NA,NA,NA,NA,NA,NA,NA,NA,0.500000',
    ])
    expect(lines(job, 'duet_global.csv')).toEqual([
      'ChrID,Strand,GlobalEnsembleID,WindowCount,ClusterCount,ReadCount,TotalStopReads,TotalMutationReads,DualSignalReads,UniquePositions,Confidence',
      `"a,b",+,E1,1,1,6,6,0,0,3,${confidence}`,
      '"a,b",+,E2,1,1,5,0,0,0,0,0.000000',
      '"a,b",+,E3,1,1,5,0,0,5,0,0.000000',
    ])
    expect(lines(job, 'duet_global_per_base.csv')).toEqual([
      'ChrID,Strand,Position,GlobalEnsembleID,StopReads,MutationReads,StopReactivity,MutationReactivity,PositionConfidence',
      ...[10, 12, 16].map((position) => `"a,b",+,${position},E1,2,0,0.250000,0.500000,${confidence}`),
    ])
    expect(job.summary.duet).toMatchObject({
      readsWithSignal: 19,
      dualSignalReads: 6,
      positionConfidence: { count: 3, high: 0 },
    })
    expect(job.summary.warnings).toEqual([{ code: 'DUET_NOT_STRUCTURES', message: job.summary.duet.caution }])
    expect(job.text('report.html')).toContain('not evidence of alternative structures')
  })

  it('takes a pair as one read, and neither N, indels nor duplicates', async () => {
    const pairs = [1, 2, 3, 4, 5].flatMap((pair) => madeUpPair(`p${pair}`, read(11, [20]), read(15, [20])))
    const others = [read(1, [7], 'N'), { cigar: '10M2D10M1I10M' }, { ...read(1, [7]), flag: 0x400 }]
    const [cluster, ...rest] = (await duet([...pairs, ...others])).rows('duet_summary.csv')
    expect(cluster).toMatchObject({
      ReadCount: '5',
      MeanStopCount: '1.000000',
      MeanMutationCount: '1.000000',
    })
    expect(rest).toEqual([])
  })

  it('numbers clusters in file order, however long their mates wait', async () => {
    const pairsOf = (mismatches) =>
      [1, 2, 3, 4, 5].map((n) =>
        madeUpPair(`p${mismatches.length}.${n}`, read(1, mismatches), read(1, mismatches)),
      )
    const [orphans, apart, adjacent] = [[5], [5, 9, 13], [5, 9, 13, 17, 21]].map(pairsOf)
    const mates = (pairs, which) => pairs.map((pair) => pair[which])
    const job = await duet([...mates(orphans, 0), ...mates(apart, 0), ...adjacent.flat(), ...mates(apart, 1)])
    expect(job.rows('duet_summary.csv').map((row) => Number(row.MeanMutationCount))).toEqual([1, 3, 5])
  })

  it("places a minus-strand stop past the read's right end, and warns of a strand with no reactivity", async () => {
    const records = [30, 30, 31, 32, 33].map((length) => ({ flag: 16, cigar: `${length}M` }))
    const job = await duet(records, { profile: table('-') })
    expect(job.rows('duet_global_per_base.csv').map((row) => row.Strand + row.Position)).toEqual([
      '-31',
      '-32',
      '-33',
      '-34',
    ])
    expect((await duet(records)).summary.warnings.map(({ code }) => code)).toContain(
      'READS_WITHOUT_REACTIVITY',
    )
  })

  it('takes a control beside the reactivities, and says that it was not read', async () => {
    const records = copies(5, read(11))
    const { summary } = await duet(records, { untreated: [madeUpBam(references, records).path] })
    expect(summary.samples.map(({ condition }) => condition)).toEqual(['treated'])
    expect(summary.warnings.map(({ code }) => code)).toContain('UNTREATED_NOT_READ')
  })

  it('refuses a profile of another reference before it counts', async () => {
    const profile = scratchFile(
      'other.csv',
      'reference,strand,position,base,reactivity\nx,+,1,A,1\ny,+,1,A,1\n',
    ).path
    const scan = vi.spyOn(DUET_TASKS[0], 'load')
    await expect(duet([read(11)], { profile })).rejects.toMatchObject({
      code: expect.stringMatching(/^REFERENCE_/),
    })
    expect(scan).not.toHaveBeenCalled()
    await duet([read(11)])
    expect(scan).toHaveBeenCalled()
    scan.mockRestore()
  })

  it('keeps to the regions', async () => {
    const job = await duet(copies(5, read(11, [20, 30])), {
      regions: [{ reference: 'a,b', start: 25, end: 50 }],
    })
    expect(job.rows('duet_summary.csv')).toMatchObject([
      { WindowStart: '25', WindowEnd: '50', MeanStopCount: '0.000000', MeanMutationCount: '1.000000' },
    ])
  })

  it('leaves out the signals at masked positions', async () => {
    const job = await duet(copies(5, read(11, [20, 30, 31])), {
      mask: [{ reference: 'a,b', start: 10, end: 20 }],
    })
    expect(job.rows('duet_summary.csv')).toMatchObject([
      { Members: '5', MeanStopCount: '0.000000', MeanMutationCount: '2.000000' },
    ])
    await expect(duet([read(11)], { mask: [{ reference: 'a,b' }] })).rejects.toThrow('outside the mask')
  })

  it('takes the released names of profile and duet.window, but not beside the new ones', async () => {
    const records = copies(5, read(11, [20, 30]))
    const present = await duet(records, { duet: { window: 20, windowStep: 20 } })
    const released = await duet(records, {
      profile: undefined,
      reactivity: table(),
      duet: { windowSize: 20, windowStep: 20 },
    })
    expect(present.rows('duet.csv').map((row) => row.WindowEnd)).toEqual(['20', '40', '60'])
    expect(released.text('duet.csv')).toBe(present.text('duet.csv'))
    expect(released.summary.options).toEqual(present.summary.options)
    for (const both of [{ reactivity: table() }, { duet: { window: 60, windowSize: 60 } }]) {
      await expect(duet(records, both)).rejects.toMatchObject({
        code: 'OPTION_CONFLICT',
        message: expect.stringContaining('two names of one option'),
      })
    }
  })

  it.each([{ minDepth: 10 }, { reactivity: { blank5p: 3 } }, { normalization: {} }])(
    'refuses %j beside a profile',
    async (options) => {
      await expect(duet([read(11)], options)).rejects.toThrow('has no effect when "profile" is given')
    },
  )

  it.each([
    [{}, 1, 40],
    // Only 60 of the 120 reads reach back before position 11. The stops at 10 give that position its depth.
    [{ minDepth: 100 }, 10, 40],
    [{ reactivity: { minDepth: 100 } }, 10, 40],
    [{ mask: [{ reference: 'a,b', start: 36 }] }, 1, 35],
    [{ reactivity: { mask: [{ reference: 'a,b', start: 36 }] } }, 1, 35],
    [{ reactivity: { blank5p: 4, blank3p: 22 } }, 5, 38],
  ])('computes a profile with %j from %i to %i', async (options, first, last) => {
    const records = [...copies(60, read(1, [20])), ...copies(60, read(11, [30]))]
    const job = await duet(records, { profile: undefined, normalization: { method: 'raw' }, ...options })
    expect(job.rows('duet.csv')).toMatchObject([{ WindowStart: `${first}`, WindowEnd: `${last}` }])
    const known = job.rows('stop-reactivity.csv').filter((row) => row.reactivity !== '')
    expect([known[0].position, known.at(-1).position]).toEqual([`${first}`, `${last}`])
  })

  it('computes the reactivities if there are none, and clusters as it would given those', async () => {
    const sample = await run('simulate', { seed: 1, length: 230, signal: 'both', reads: 2000 })
    const inputs = {
      method: 'duet',
      reference: sample.path('reference.fa'),
      treated: [sample.path('treated.bam')],
      figures: false,
    }
    const own = await run('ensemble', {
      ...inputs,
      untreated: [sample.path('untreated.bam')],
      formats: ['modtector'],
    })
    const given = await run('ensemble', { ...inputs, profile: own.path('modtector.csv') })
    const counts = (job) => job.rows('duet_global.csv').map(({ Confidence, ...row }) => row)
    expect(counts(own).length).toBeGreaterThan(0)
    expect(counts(own)).toEqual(counts(given))
    const site = own.rows('duet_global_per_base.csv')[0]
    const { reactivity_stop, reactivity_mutation } = own
      .rows('modtector.csv')
      .find((row) => row.Position === site.Position)
    expect([site.StopReactivity, site.MutationReactivity]).toEqual([reactivity_stop, reactivity_mutation])
  })
})
