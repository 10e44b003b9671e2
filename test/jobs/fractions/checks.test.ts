import { describe, expect, test } from 'vitest'
import { Random } from '../../../src/stats/random.js'
import { madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { randomLetters, tableOf, withLetters } from '../../support/made-up-transcripts.js'
import { run } from '../../support/run.js'

const random = new Random(5)
const rna = withLetters(randomLetters(150), { 70: 'T', 71: 'T', 80: 'A' })
const reference = madeUpFasta({ rna }).path

/** `variants` has the share of the reads that show the conversion at a position whatever their label. */
function reads({
  count = 600,
  share = 0.3,
  pnew = 0.08,
  editing = 0,
  label = 'TC',
  variants = {},
  flag = 0,
}) {
  return Array.from({ length: count }, (_, i) => {
    const position = 1 + random.below(50)
    const letters = rna.slice(position - 1, position + 99).replace(/./g, (letter, offset) => {
      if (letter === 'A' && random.chance(editing)) return 'G'
      if (letter !== label[0]) return letter
      const rate = i < count * share ? pnew : 0.002
      return random.chance(rate) || random.chance(variants[position + offset] ?? 0) ? label[1] : letter
    })
    return { position, sequence: letters, flag }
  })
}

async function fractions(samples, request = {}) {
  const alignments = Object.entries<any>(samples).map(([name, records]) => ({
    name,
    file: madeUpBam({ rna }, records).path,
  }))
  const labelTime = Object.fromEntries(alignments.map(({ name }) => [name, name === 'control' ? 0 : 2]))
  const job = await run('fractions', { reference, alignments, labelTime, figures: false, ...request })
  const checks = job.summary.checks!
  return {
    ...job,
    check: (name) => checks.find((check) => check.name === name)!,
    failed: checks.filter(({ verdict }) => verdict === 'fail').map(({ name }) => name),
    warning: (code) => job.summary.warnings.find((warning) => warning.code === code),
    fraction: Number(job.rows('fractions.csv').find(({ sample }) => sample === 'fed').fraction_highTC),
  }
}

describe('variants', () => {
  const fed = reads({ variants: { 70: 1, 71: 0.5 } })

  test('are named, and fail the job', async () => {
    const job = await fractions({ fed })
    expect(job.fraction).toBeGreaterThan(0.5)
    expect(job.failed).toEqual(['variants'])
    expect(job.check('variants').option).toBe('maskVariants')
    expect(job.warning('UNMASKED_VARIANTS')!.message).toMatch(/"rna" 70 .*"rna" 71 /)
    expect(job.rows('variants.csv')[0]).toMatchObject({ position: '70', conversions: '600', depth: '600' })
  })

  test('are masked as a given mask would be', async () => {
    const masked = await fractions({ fed }, { maskVariants: true })
    const given = await fractions({ fed }, { mask: [{ reference: 'rna', start: 70, end: 71 }] })
    expect(masked.text('cB.csv')).toBe(given.text('cB.csv'))
    expect(Math.abs(masked.fraction - 0.3)).toBeLessThan(0.04)
    expect([masked.summary.verdict, masked.summary.warnings]).toEqual(['pass', []])
  })

  test('are found on the minus strand', async () => {
    const minus = reads({ label: 'AG', flag: 16, variants: { 80: 1 } })
    const job = await fractions({ fed: minus }, { counting: { library: 'forward' } })
    expect(job.rows('variants.csv')).toMatchObject([{ strand: '-', position: '80', type: 'TC' }])
  })

  test.each([0.1, 0.5])('are told from a wholly labelled RNA that converts at %d', async (pnew) => {
    const job = await fractions(
      { fed: reads({ share: 1, pnew, variants: { 70: 1 } }) },
      { maskVariants: true },
    )
    expect(job.rows('variants.csv').map(({ position }) => position)).toEqual(['70'])
  })
})

describe('the strand', () => {
  const control = reads({ share: 0, editing: 0.01 })

  test('is not doubted for editing that the control has too', async () => {
    const job = await fractions({ control, fed: reads({ share: 0.2, editing: 0.01 }) })
    expect([job.summary.verdict, job.summary.warnings]).toEqual(['pass', []])
  })

  test.each([
    ['with a control', { control }, reads({ label: 'AG' })],
    ['without one', {}, reads({ label: 'AG' })],
    ['for half of the reads', {}, [...reads({ label: 'AG' }), ...reads({})]],
  ])('fails where it is wrong, %s', async (_, others, fed) => {
    const job = await fractions({ ...others, fed })
    expect(job.failed).toEqual(['strand'])
    expect(job.check('strand').option).toBe('counting.library')
    expect(job.warning('WRONG_STRAND')!.message).toMatch(/^"fed"/)
  })

  test('is not blamed for a label that did not work', async () => {
    const job = await fractions({ fed: control })
    expect([job.failed, job.check('strand').verdict]).toEqual([['labeling'], 'warn'])
  })
})

describe('a failed experiment names its cause', () => {
  const fed = reads({})
  const unlabeled = reads({ share: 0 })

  test.each([
    ['labeling', { fed: reads({ share: 0, count: 100 }) }],
    ['depth', { fed: reads({ count: 8 }) }],
    ['sameFile', { fed, control: fed }],
    ['controls', { fed: unlabeled, control: fed }],
  ])('%s', async (name, samples) => {
    const job = await fractions(samples)
    expect(job.failed).toEqual([name])
  })

  test('and a weak label whose share the prior lowers does not pass', async () => {
    // The expected counts of 800 reads with 15 T, of which 70% convert at 2% and the rest at 0.1%.
    const rows = [650, 130, 18, 2].map((n, TC) => ({ sample: 's', feature: 'rna', TC, nT: 15, n }))
    const { summary } = await run('fractions', { counts: tableOf('cB.csv', rows), figures: false })
    expect(summary.rates[0].fraction).toBeLessThan(0.6)
    expect(summary.verdict).toBe('warn')
    expect(summary.checks!.filter(({ name }) => name === 'priors')).toMatchObject([
      { name: 'priors', verdict: 'warn', option: 'labeledRatePriorMean' },
    ])
  })

  test('and one with no unlabelled read does not pass', async () => {
    const job = await fractions({ fed: reads({ share: 1 }) })
    expect(job.check('background')).toMatchObject({ verdict: 'warn', option: 'unlabeledRateFromControls' })
  })
})
