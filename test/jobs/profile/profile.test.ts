import { beforeAll, describe, expect, it } from 'vitest'
import { readHdf5 } from '../../../src/formats/hdf5/read.js'
import { madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const codes = ({ summary }) => summary.warnings.map((warning) => warning.code)
const check = ({ summary }, name) => summary.checks.find((one) => one.name === name)

const references = { long: 'ACGTTGCAACGTTGCA', short: 'GGCATC' }
const reference = madeUpFasta(references).path

/** 200 reads of `long`, of which `mutated` have A for its fifth base. */
function alignments(mutated, name) {
  const records = Array.from({ length: 200 }, (_, i) => ({
    name: `read${i}`,
    reference: 'long',
    position: 1,
    cigar: '16M',
    ...(i < mutated && { sequence: 'ACGTAGCAACGTTGCA' }),
  }))
  return madeUpBam(references, records, { name }).path
}

const pileup = (rows) =>
  scratchFile('pileup.csv', ['ChrID,Strand,Position,StopCount,MutationCount,Depth', ...rows].join('\n')).path

describe('the profile job', () => {
  const request = {
    reference,
    treated: [alignments(40, 'a.bam'), alignments(20, 'b.bam')],
    untreated: [alignments(2, 'control.bam')],
    normalization: { factor: 0.1 },
    figures: false,
  }

  it('sums a condition, subtracts the control, and writes the same numbers everywhere', async () => {
    const result = await run('profile', { ...request, formats: ['hdf5', 'csv', 'shape'] })
    const error = Math.sqrt((0.15 * 0.85) / 400 + (0.01 * 0.99) / 200) / 0.1
    expect(
      result
        .text('reactivity.csv')
        .split('\n')
        .slice(0, 6)
        .filter((_, line) => line % 5 === 0),
    ).toEqual([
      'reference,strand,position,base,reactivity,error,treated_rate,treated_depth,untreated_rate,untreated_depth',
      `long,+,5,T,1.4,${Number(error.toPrecision(7))},0.15,400,0.01,200`,
    ])
    expect(result.text('long.shape')).toContain('\n5\t1.400000\n')
    expect(result.artifacts).not.toContain('short.shape')
    expect(result.summary.references).toMatchObject([
      {
        name: 'long',
        length: 16,
        scored: 16,
        reads: 600,
        snr: expect.closeTo(1.4 / error / 16, 9),
        factor: 0.1,
      },
      { name: 'short', length: 6, scored: 0, reads: 0, snr: null },
    ])
    await readHdf5({ name: 'out', path: result.path('reactivity.h5') }, (root) => {
      expect(root.shape('reactivity')).toEqual([2, 16])
      expect([...root.numbers('reactivity')].slice(4, 6)).toEqual([Math.fround(1.4), 0])
      expect([...root.numbers('reactivity')].slice(16)).toEqual(Array(16).fill(NaN))
      expect([root.strings('sequences'), root.shape('norm')]).toEqual([Object.values(references), []])
      expect(root.numbers('heatmap')[3 * 7]).toBeCloseTo(60 / (400 * 17), 7)
      expect(JSON.parse(root.attribute('options'))).toEqual(result.summary.options)
    })
  })

  it('gives the same profile from its own counts, even beside alignments', async () => {
    const first = await run('profile', { ...request, formats: ['csv', 'counts'] })
    const [b, control] = ['b', 'control'].map((group) => ({ file: first.path('counts.h5'), group }))
    const mixed = { ...request, treated: [request.treated[0], b], untreated: [control] }
    const second = await run('profile', mixed)
    expect([second.text('reactivity.csv'), codes(second)]).toEqual([
      first.text('reactivity.csv'),
      codes(first),
    ])
    expect(codes(await run('profile', { ...mixed, counting: { minMapq: 1 } }))).toContain(
      'COUNTED_DIFFERENTLY',
    )
    await expect(run('profile', { ...mixed, signal: 'stop' })).rejects.toThrow(
      /"counts.h5:b", given as treated, has no stop counts/,
    )
  })

  it.each([{}, { preset: 'rt-stop', reactivity: { method: 'kfactor' }, normalization: {} }])(
    'takes the options of its summary as a request: %o',
    async (fields) => {
      const first = await run('profile', { ...request, ...fields })
      const given = Object.entries(first.summary.options).filter(([, value]) => value !== null)
      const second = await run('profile', { ...request, ...Object.fromEntries(given) })
      expect(second.summary.options).toEqual(first.summary.options)
    },
  )

  it('takes an empty list for none', async () => {
    const { rows } = await run('profile', { ...request, untreated: [], denatured: [], structures: [] })
    expect(rows('reactivity.csv')[4].reactivity).toBe('1.5')
  })

  it('writes a file that can be read again when the group is named like a dataset', async () => {
    const { path } = await run('profile', { ...request, group: 'reactivity' })
    const again = { profile: path('reactivity.h5'), normalization: { factor: 2 }, figures: false }
    expect((await run('normalize', again)).rows('reactivity.csv')[4].reactivity).toBe('0.7')
  })

  it("gives our name for another tool's option", async () => {
    await expect(run('profile', { ...request, reactivity: { snpCutoff: 0.1 } })).rejects.toThrow(
      'Did you mean "maxBackground"?',
    )
  })

  it('withholds nothing when a check fails', async () => {
    const swapped = await run('profile', {
      ...request,
      treated: request.untreated,
      untreated: [request.treated[0]],
      reactivity: { maxBackground: null },
    })
    expect(check(swapped, 'signalAboveBackground')).toMatchObject({
      verdict: 'fail',
      likelyCause: expect.stringContaining('swapped'),
    })
    expect([codes(swapped)[0], swapped.rows('reactivity.csv')[4].reactivity]).toEqual([
      'CHECK_FAILED',
      '-1.9',
    ])
  })

  it('warns of a file given twice, and of masked primers', async () => {
    const primed = madeUpFasta({ ...references, long: 'acgTTGCAACGTTGCA' }).path
    const result = await run('profile', {
      ...request,
      reference: primed,
      treated: [request.treated[0], request.treated[0]],
    })
    expect(codes(result)).toEqual(expect.arrayContaining(['SAMPLE_REPEATED', 'LOWERCASE_MASKED']))
    expect(result.summary.references[0].scored).toBe(13)
  })

  it('drops a variant from both signals of pileup tables', async () => {
    const { rows } = await run('profile', {
      ...request,
      preset: 'rt-stop',
      signal: 'both',
      treated: [pileup(['short,-,2,20,8,80', 'short,-,3,20,8,80', 'short,-,4,20,8,80'])],
      untreated: [pileup(['short,-,3,0,25,100', 'short,-,2,10,0,90'])],
    })
    const values = (name) =>
      rows(name)
        .filter((row) => row.reactivity)
        .map((row) => [row.strand, row.position, row.reactivity])
    expect([values('reactivity.csv'), values('stop-reactivity.csv')]).toEqual([
      [['-', '2', '1']],
      [['-', '2', '1']],
    ])
  })

  it.each([
    ['reactivity.method', { reactivity: { method: 'ding' } }],
    ['reactivity.method', { signal: 'both', reactivity: { method: 'zubradt' } }],
    ['untreated', { signal: 'stop', untreated: undefined, reactivity: { method: 'probnorm' } }],
    ['denatured', { denatured: request.untreated, reactivity: { method: 'kfactor' } }],
    ['reactivity.pseudocount', { reactivity: { pseudocount: 2 } }],
    [
      'reactivity.kPredictionMethod',
      { untreated: undefined, reactivity: { method: 'kfactor', kPredictionMethod: 'distribution' } },
    ],
    ['structures', { reactivity: { method: 'kfactor', kPredictionMethod: 'recursive' } }],
    ['reactivity.insertions', { signal: 'stop', reactivity: { insertions: false } }],
    ['pairwise', { signal: 'stop', pairwise: {} }],
    ['pairwise', { treated: [pileup(['short,+,1,0,0,9'])], pairwise: {} }],
    ['counting', { treated: [pileup(['short,+,1,0,0,9'])], untreated: undefined, counting: { minMapq: 1 } }],
    ['group', { formats: ['csv'], group: 'g' }],
  ])('refuses a conflict in %s', async (field, fields) => {
    await expect(run('profile', JSON.parse(JSON.stringify({ ...request, ...fields })))).rejects.toMatchObject(
      {
        code: 'OPTION_CONFLICT',
        details: { field },
      },
    )
  })

  it.each([
    [{ mask: [{ reference: 'short', end: 7 }] }, 'RANGE_INVALID'],
    [{ method: 'kfactor', kBackgroundGeneId: 'Long' }, 'REFERENCE_NOT_FOUND'],
  ])('refuses %o', async (reactivity, code) => {
    await expect(run('profile', { ...request, reactivity })).rejects.toMatchObject({ code })
  })
})

describe('replicates', () => {
  let first, second, other
  beforeAll(async () => {
    const fields = { length: 120, reads: 3000, untreated: false }
    first = await run('simulate', { ...fields, seed: 1 })
    second = await run('simulate', { ...fields, seed: 1, replicate: 2 })
    const sequence = first.text('reference.fa').split('\n').slice(1).join('')
    other = await run('simulate', { reads: 3000, untreated: false, sequence, seed: 2 })
  })
  const replicates = async (...runs) =>
    check(
      await run('profile', {
        reference: first.path('reference.fa'),
        treated: runs.map((one) => one.path('treated.bam')),
        figures: false,
      }),
      'replicates',
    )

  it('of one profile correlate', async () => {
    expect(await replicates(first, second)).toMatchObject({
      condition: 'treated',
      verdict: 'pass',
      value: expect.closeTo(0.97, 1),
    })
  })

  it('show which file is the odd one out', async () => {
    const { verdict, value, files } = await replicates(first, other, second)
    expect([verdict, value]).toEqual(['warn', files[1].correlation])
  })
})
