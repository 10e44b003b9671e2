import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { Random } from '../../../src/stats/random.js'
import { madeUpBam, madeUpFasta, madeUpPair } from '../../support/made-up-bam.js'
import {
  columnOf,
  madeUpGff,
  nonZero,
  randomLetters,
  withLetters,
} from '../../support/made-up-transcripts.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const REVERSE = 16
const chr = withLetters(randomLetters(300), { 108: 'T', 150: 'A', 160: 'C' })
const reference = madeUpFasta({ chr }).path
const minus = {
  name: 'minus',
  strand: '-',
  exons: [
    [101, 110],
    [121, 130],
  ],
}
const plus = { name: 'plus', strand: '+', exons: [[101, 200]] }

const bam = (records) => madeUpBam({ chr }, records).path
const times = (count, record) => Array.from({ length: count }, () => record)
const read = (position, length, changes = {}, rest = {}) => ({
  position,
  sequence: withLetters(chr, changes).slice(position - 1, position - 1 + length),
  ...rest,
})

function detect(transcripts, treated, request = {}, control = []) {
  const samples = [{ name: 's', treated: treated.map(bam), control: control.map(bam) }]
  return run('detect', { reference, annotation: madeUpGff(transcripts), samples, figures: false, ...request })
}

const calledIn = (job) =>
  job.rows('calls.csv').map((call) => [call.mod, +call.position, +call.transcript_position])

describe('depth', () => {
  // The transcript reads A at 108, where the reference has T. The unedited reads start first.
  const spliced = (start, changes) => {
    const letters = withLetters(chr, changes)
    const sequence = letters.slice(start - 1, 110) + letters.slice(120, 128)
    return { flag: REVERSE, position: start, cigar: `${111 - start}M10N8M`, sequence }
  }
  const records = [...times(12_000, spliced(102, {})), ...times(28_000, spliced(105, { 108: 'C' }))]

  it('scores a site that is 70% edited under 40,000 spliced minus-strand reads', async () => {
    const job = await detect([minus], [records], { detector: 'inosine' })
    expect(job.rows('counts.csv')[12]).toMatchObject({ base: 'A', A: '12000', G: '28000', coverage: '40000' })
    expect(job.text('calls.csv')).toBe(
      'sample,chromosome,position,strand,transcript,transcript_position,mod,score\ns,chr,108,-,minus,13,I,0.7\n',
    )
    expect(job.text('calls.bedrmod').split('\n').at(-2)).toBe(
      'chr\t107\t108\tI\t0.7\t-\t107\t108\t0,0,0\t40000\t70.00',
    )
    expect(job.text('calls.gff3')).toContain('chr\tinosine\tRNAMOD\t108\t108\t0.7\t-\t.\tParent=minus;mod=I;')
    expect(job.text('modified.fa')).toMatch(/^>minus\n[ACGU]{12}I[ACGU]{7}\n$/)
  })

  it('thins evenly under maxDepth, whichever reads come first', async () => {
    const job = await detect([minus], [records], { detector: 'inosine', settings: { maxDepth: 100 } })
    expect(job.text('calls.bedrmod')).toMatch(/\t100\t70\.00\n$/)
  })
})

describe('transcript coordinates', () => {
  it('counts a spliced read on the minus strand once, 5′ to 3′', async () => {
    const rows = (await detect([minus], [[{ flag: REVERSE, position: 106, cigar: '5M10N5M' }]])).rows(
      'counts.csv',
    )
    expect(columnOf(rows, 'coverage').join('')).toBe('00000111111111100000')
    expect(nonZero(rows, 'end5')).toEqual({ 6: 1 })
    expect(nonZero(rows, 'end3')).toEqual({ 15: 1 })
    expect(nonZero(rows, 'end')).toEqual({ 6: 1, 15: 1 })
    expect(nonZero(rows, 'protected_end')).toEqual({ 5: 1, 15: 1 })
    expect(nonZero(rows, 'end5_tx')).toEqual({ 6: 1000 })
    expect(nonZero(rows, 'end3_ol')).toEqual({ 15: 1 })
  })

  it("keeps the cut before an exon's first base", async () => {
    const job = await detect([{ ...minus, strand: '+' }], [[{ position: 121, cigar: '4M' }]])
    expect(nonZero(job.rows('counts.csv'), 'protected_end')).toEqual({ 10: 1, 14: 1 })
  })

  it('counts a read once for each transcript, and no end outside the exons', async () => {
    const transcripts = [plus, { ...minus, name: 'isoform', strand: '+' }]
    const job = await detect(transcripts, [
      [
        { position: 106, cigar: '5M10N5M' },
        { position: 95, cigar: '20M' },
      ],
    ])
    expect(job.rows('transcript-reads.csv').map(({ transcript, reads }) => [transcript, reads])).toEqual([
      ['plus', '2'],
      ['isoform', '2'],
    ])
    const isoform = job.rows('counts.csv').slice(100)
    expect(columnOf(isoform, 'coverage').join('')).toBe('11111222221111100000')
    expect(nonZero(isoform, 'end')).toEqual({ 6: 1, 15: 1 })
    expect(job.summary.samples[0].reads).toEqual({ seen: 2, used: 2, dropped: {} })
  })

  it('agrees with a base-by-base count of random reads on random transcripts', async () => {
    const complement = { A: 'T', C: 'G', G: 'C', T: 'A', N: 'N' }
    const check = async (seed) => {
      const random = new Random(seed)
      const transcripts = ['a', 'b', 'c', 'd'].map((name, i) => {
        const cuts = [...random.sample(280, 6)].sort((a, b) => a - b).map((cut) => cut + 1)
        return { name, strand: '+-'[i % 2], exons: [cuts.slice(0, 2), cuts.slice(2, 4), cuts.slice(4)] }
      })
      const reads = Array.from({ length: 200 }, () => {
        const record = {
          flag: random.chance(0.5) ? REVERSE : 0,
          position: 1 + random.below(200),
          cigar: '2S',
          sequence: 'AA',
          qualities: [40, 40],
        }
        const seen = new Map()
        let at = record.position
        for (const operation of ['M', 'DNI'[random.below(3)], 'M', 'DNI'[random.below(3)], 'M']) {
          const length = 1 + random.below(15)
          record.cigar += `${length}${operation}`
          for (let k = 0; k < length; k++) {
            const [letter, quality] = [
              random.chance(0.7) ? chr[at - 1] : 'ACGTN'[random.below(5)],
              10 + random.below(10),
            ]
            if ('MI'.includes(operation))
              [record.sequence, record.qualities] = [record.sequence + letter, [...record.qualities, quality]]
            if (operation === 'M') seen.set(at, quality >= 13 ? letter : 'N')
            if (operation === 'D') seen.set(at, 'del')
            if (operation !== 'I') at++
          }
        }
        return { record, seen, ends: [record.position, at - 1] }
      })
      const expected = transcripts.flatMap(({ strand, exons }) => {
        const positions = exons.flatMap(([start, end]) =>
          Array.from({ length: end - start + 1 }, (_, k) => start + k),
        )
        const own = reads.filter(({ record }) => (record.flag === REVERSE) === (strand === '-'))
        return (strand === '+' ? positions : positions.toReversed()).map((position) => {
          const calls = own.map(({ seen }) => seen.get(position)).filter(Boolean)
          const count = (what) =>
            calls.filter((call) => (strand === '-' ? (complement[call] ?? call) : call) === what).length
          const ending = (side) => own.filter(({ ends }) => ends[side] === position).length
          return [
            ...['A', 'C', 'G', 'T', 'del'].map(count),
            ending(+(strand === '-')),
            ending(+(strand === '+')),
            calls.length,
          ].join()
        })
      })
      const job = await detect(transcripts, [reads.map(({ record }) => record)], { dataTypes: ['coverage'] })
      expect(job.rows('counts.csv').map((row) => Object.values(row).slice(5, 13).join())).toEqual(expected)
    }
    await fc.assert(fc.asyncProperty(fc.nat(), check), { seed: 1, numRuns: 8 })
  })
})

describe('read filters', () => {
  it('drops secondary, supplementary, QC-failed and antisense records, and keeps duplicates', async () => {
    const flags = [0, 1024, 256, 2048, 512, REVERSE, 4]
    const records = [
      ...flags.map((flag) => read(111, 10, {}, { flag })),
      read(111, 10, {}, { mapq: 4 }),
      read(11, 10),
      { flag: 4, reference: '*', sequence: 'ACGT' },
    ]
    const job = await detect([plus], [records])
    expect(job.summary.samples[0].reads).toEqual({
      seen: 10,
      used: 2,
      dropped: {
        secondary: 1,
        supplementary: 1,
        qcFailed: 1,
        antisense: 1,
        unmapped: 2,
        minQuality: 1,
        noTranscript: 1,
      },
    })
    expect(job.rows('counts.csv')[10]).toMatchObject({ coverage: '2', end5: '2', end5_ol: '1' })
    expect(
      job.rows('reference-reads.csv').map(({ reference, mapped, unmapped }) => [reference, mapped, unmapped]),
    ).toEqual([
      ['chr', '8', '1'],
      ['*', '0', '1'],
    ])
  })

  it('counts mates as one fragment with two ends', async () => {
    const job = await detect([plus], [madeUpPair('p', read(141, 15), read(146, 20, { 160: 'T' }))])
    const rows = job.rows('counts.csv')
    expect(columnOf(rows, 'coverage').join('')).toBe('0'.repeat(40) + '1'.repeat(25) + '0'.repeat(35))
    expect([nonZero(rows, 'end5'), nonZero(rows, 'end3')]).toEqual([{ 41: 1 }, { 65: 1 }])
    expect(rows[59]).toMatchObject({ base: 'C', C: '0', U: '1' })
    expect(job.rows('transcript-reads.csv')[0].reads).toBe('1')
    expect(job.rows('read-lengths.csv').map((row) => [row.read_length, row.records])).toEqual([
      ['15', '1'],
      ['20', '1'],
    ])
  })

  it.each([
    ['forward', 1],
    ['reverse', 2],
    ['unstranded', 3],
  ])('takes a %s library', async (library, coverage) => {
    const job = await detect([plus], [[read(111, 10), ...times(2, read(111, 10, {}, { flag: REVERSE }))]], {
      settings: { library },
    })
    expect(nonZero(job.rows('counts.csv'), 'end5')).toEqual({ 11: coverage })
  })

  it.each([
    [{ detector: 'ribomethseq' }, 2],
    [{ detector: 'ribomethseq', settings: { maxLength: null } }, 3],
    [{ detector: 'alkanilineseq' }, 2],
    [{ detector: 'inosine', settings: { minLength: 9, maxLength: 50 } }, 1],
  ])('applies length limits, clips included, to the pileup too: %j', async (request, depth) => {
    const job = await detect(
      [plus],
      [['8M', '20M', '45M6S'].map((cigar) => ({ position: 146, cigar }))],
      request,
    )
    expect(job.rows('counts.csv')[49]).toMatchObject({ A: `${depth}`, coverage: `${depth}` })
  })

  it('keeps a read whose mapping quality is just minQuality', async () => {
    const job = await detect([plus], [[read(111, 10, {}, { mapq: 1 })]], { settings: { minQuality: 1 } })
    expect(nonZero(job.rows('counts.csv'), 'end5')).toEqual({ 11: 1 })
  })

  it('names the filter that took every read', async () => {
    await expect(detect([plus], [[read(111, 10, {}, { mapq: 1 })]])).rejects.toMatchObject({
      code: 'NO_USABLE_READS',
      message: expect.stringContaining('minQuality (5)'),
    })
    await expect(detect([plus], [[read(111, 10, {}, { flag: REVERSE })]])).rejects.toThrow(
      /antisense.*counting\.library/,
    )
  })

  it('passes over reads on chromosomes that the FASTA lacks, with a warning', async () => {
    const file = madeUpBam({ chr, other: chr }, [read(111, 10), { ...read(1, 10), reference: 'other' }]).path
    const { summary } = await run('detect', {
      reference,
      samples: [{ name: 's', treated: [file] }],
      figures: false,
    })
    expect(summary.samples[0].reads.dropped).toEqual({ noTranscript: 1 })
    expect(summary.warnings.map(({ code }) => code)).toEqual(['CHROMOSOMES_SKIPPED'])
  })
})

describe('detectors on reads', () => {
  const edited = read(141, 20, { 150: 'G' })

  it('inosine counts neither control reads as coverage nor empty replicates', async () => {
    const inosine = { detector: 'inosine' }
    expect(calledIn(await detect([plus], [times(2, edited)], inosine, [times(50, edited)]))).toEqual([])
    const replicates = [times(10, edited), [read(101, 10)]]
    expect(calledIn(await detect([plus], replicates, inosine))).toEqual([['I', 150, 50]])
    expect(calledIn(await detect([plus], replicates, { ...inosine, settings: { minReplicate: 2 } }))).toEqual(
      [],
    )
  })

  it('ribomethseq calls a fully protected site by its own letter, from unrounded means', async () => {
    const cuts = (count) =>
      Array.from({ length: 21 }, (_, k) => 150 + k).flatMap((cut) =>
        cut === 160 ? [] : times(count, read(cut + 1, 45)),
      )
    const job = await detect([plus], [cuts(10), cuts(11)], { detector: 'ribomethseq' })
    expect(calledIn(job)).toEqual([['Cm', 160, 60]])
    const [call] = job.rows('calls.csv')
    expect(call).toMatchObject({ ends: '0', score: '1', scoreMean: '1' })
    expect(+call.scoreB).toBeCloseTo(10.5, 12)
    expect(+call.scoreA).toBeCloseTo(1 - 1 / 11.5, 12)
  })

  it('alkanilineseq honours minScoreBaseScore, which is 0 by default', async () => {
    const records = [...times(30, read(161, 20)), read(151, 20), read(151, 20, { 160: 'T' })]
    const job = await detect([plus], [records], { detector: 'alkanilineseq' })
    expect(calledIn(job)).toEqual([['m3C', 160, 60]])
    expect(job.rows('calls.csv')[0]).toMatchObject({ scoreNC: '937.5', scoreSR: '0.9375', baseScore: '0.5' })
    expect(
      calledIn(
        await detect([plus], [records], { detector: 'alkanilineseq', settings: { minScoreBaseScore: 0.9 } }),
      ),
    ).toEqual([])
  })

  it("pads a model's neighbour features at each transcript's ends", async () => {
    const halves = [
      [101, 150],
      [151, 200],
    ].map((exon, i) => ({ name: `t${i}`, strand: '+', exons: [exon] }))
    const job = await detect(halves, [[read(141, 30), read(150, 20), read(152, 20)]], { detector: 'model' })
    const rows = job.rows('scores.csv')
    expect(rows[49]).toMatchObject({
      code: '2',
      arrest: '-1',
      arrest_m1: '0.5',
      code_p1: '5',
      arrest_p1: '0',
      code_p2: '5',
      arrest_p2: '0',
    })
    expect(rows[50]).toMatchObject({
      transcript: 't1',
      code_m1: '5',
      arrest_m1: '0',
      code_m2: '5',
      arrest_m2: '0',
    })
    expect(job.summary.warnings.map(({ code }) => code)).toEqual(['NO_MODEL'])
    expect(calledIn(job)).toEqual([])
  })
})

describe('replicates', () => {
  const treated = [1, 2, 6].map((count) => times(count, read(141, 20, count === 1 ? { 150: 'G' } : {})))
  const control = [[read(101, 10)], [read(141, 20)]]

  it('are numbered in order within their condition, and aggregated', async () => {
    const job = await detect([plus], treated, {}, control)
    expect(job.summary.replicates.map(({ condition, replicate }) => `${condition} ${replicate}`)).toEqual([
      'treated 1',
      'treated 2',
      'treated 3',
      'control 1',
      'control 2',
    ])
    expect(
      job
        .rows('counts.csv')
        .filter(({ pos }) => pos === '50')
        .map((row) => [row.replicate, row.coverage].join()),
    ).toEqual(['1,1', '2,2', '3,6', '1,0', '2,1'])
    const data = job.rows('data.csv')
    expect(data[49]).toMatchObject({
      treated_coverage_mean: '3',
      treated_coverage_sd: `${Math.sqrt(7)}`,
      treated_G_mean: `${1 / 3}`,
      control_A_mean: '1',
      control_A_sd: '',
    })
    expect(data[40]).toMatchObject({ control_end5_tx_mean: '500', control_end5_ol_mean: '0.5' })
    expect(data[90]).toMatchObject({ treated_A_mean: '', treated_coverage_mean: '0' })
    await expect(detect([plus], treated, { conditions: ['control'] })).rejects.toMatchObject({
      code: 'OPTION_CONFLICT',
    })
  })

  it('are pointed out if one is a copy of another', async () => {
    const { summary } = await detect([plus], [treated[0], treated[0]])
    expect(summary.warnings.map(({ code }) => code)).toEqual(['SAMPLE_REPEATED'])
  })

  it('give the same results from the counts table that the job wrote', async () => {
    const request = { detector: 'alkanilineseq', dataTypes: ['pileup', 'protectedEnd'] }
    const first = await detect([plus], treated, request, control)
    const counts = scratchFile('counts.csv', first.text('counts.csv')).path
    const second = await run('detect', {
      ...request,
      reference,
      annotation: madeUpGff([plus]),
      counts,
      figures: false,
    })
    for (const name of ['scores.csv', 'data.csv', 'calls.csv'])
      expect(second.text(name)).toBe(first.text(name))
    expect(second.summary.warnings).toEqual([
      { code: 'CHECK_FAILED', message: expect.stringContaining('deep enough') },
    ])
  })
})
