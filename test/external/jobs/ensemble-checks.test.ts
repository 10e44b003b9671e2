import { describe, expect, it } from 'vitest'
import { analyzeRegion } from '../../../src/analysis/ensembles/mixture/analyze.js'
import { Random } from '../../../src/stats/random.js'
import { fragmentsOf, madeUpRates } from '../../analysis/ensembles/made-up-vectors.js'
import { madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { randomLetters } from '../../support/made-up-transcripts.js'
import { run } from '../../support/run.js'

const LENGTH = 80
const SEEDS = [1, 2, 3, 4, 5]
const STRONG = [0.01, 0.1]
const WEAK = [0.002, 0.02]

/** The mutated positions of each molecule of a 70:30 mixture. The carriers of the variants are a `share` of all, or else the minor structure. */
function molecules(seed, count, { probing, background = 0.002, variants = [], share = null }) {
  const random = new Random(seed)
  const rates = madeUpRates(LENGTH, 2, probing)
  return Array.from({ length: count }, () => {
    const structure = Number(random.chance(0.3))
    const isCarrier = share === null ? structure === 1 : random.chance(share)
    return [...rates[structure].keys()].filter(
      (at) => (isCarrier && variants.includes(at)) || random.chance(rates[structure][at] + background),
    )
  })
}

describe('what hides the second structure of a mixture', () => {
  function statuses(sample, remedy) {
    const reads = (...args: Parameters<typeof molecules>) =>
      fragmentsOf(molecules(...args).map((events) => ({ stretches: [[0, LENGTH]], events })))
    const allowed = Uint8Array.from({ length: LENGTH }, (_, at) =>
      Number(remedy !== 'mask' || !sample.variants.includes(at)),
    )
    const found = SEEDS.map((seed) => {
      const treated = reads(seed, sample.probing === STRONG ? 8000 : 12_000, sample)
      const untreated = remedy === 'control' ? reads(seed + 100, 3000, { ...sample, probing: [0, 0] }) : null
      const options = { masked: 4, maxBackground: 0.02, maxReads: 1e6, maxStructures: 2, seed: 1 }
      return analyzeRegion({ stretch: { start: 0, end: LENGTH }, treated, untreated, allowed }, options)
        .status
    })
    return [...new Set(found)].join()
  }

  it.each([
    [
      'one variant in 46%',
      { probing: STRONG, variants: [40], share: 0.46 },
      'several-structures',
      'mask',
      'several-structures',
    ],
    [
      'two linked variants in 30%',
      { probing: STRONG, variants: [20, 60], share: 0.3 },
      'one-structure',
      'control',
      'several-structures',
    ],
    [
      'a variant in the minor structure',
      { probing: STRONG, variants: [40] },
      'one-structure',
      'mask',
      'several-structures',
    ],
    [
      'weak probing and a variant in 40%',
      { probing: WEAK, background: 0.001, variants: [40], share: 0.4 },
      'one-structure',
      'mask',
      'too-shallow',
    ],
    [
      'weak probing and 1% of background',
      { probing: WEAK, background: 0.01 },
      'one-structure',
      'control',
      'too-shallow',
    ],
  ])('%s', (_, sample, alone, remedy, remedied) => {
    expect([statuses(sample, null), statuses(sample, remedy)]).toEqual([alone, remedied])
  })
})

const faultsOf = ({ summary }) =>
  Object.fromEntries(
    summary.checks.filter(({ verdict }) => verdict !== 'pass').map(({ name, verdict }) => [name, verdict]),
  )
const checkOf = ({ summary }, name) => summary.checks.find((check) => check.name === name)

describe('a variant that marks the minor structure', () => {
  const rna = randomLetters(LENGTH)
  const random = new Random(9)
  const records = molecules(1, 8000, { probing: STRONG, variants: [40] }).map((events) => {
    const changed = (letter, at) => 'ACGT'.replace(letter, '')[at === 40 ? 0 : random.below(3)]
    return {
      sequence: rna.replace(/./g, (letter, at) => (events.includes(at) ? changed(letter, at) : letter)),
    }
  })
  const inputs = {
    reference: madeUpFasta({ rna }).path,
    treated: [madeUpBam({ rna }, records).path],
    mixture: { maxStructures: 2 },
  }
  // Events near the variant would otherwise be merged with it, and move it.
  const counting = { collapse: 1 }

  it('fails by that cause, and names the position', async () => {
    const job = await run('ensemble', { ...inputs, counting, figures: false })
    expect(job.summary.ensembles).toMatchObject([
      { k: 1, suspectPositions: [41], message: expect.stringContaining('could hide a second') },
    ])
    expect(checkOf(job, 'variants')).toMatchObject({
      verdict: 'fail',
      message: expect.stringContaining('"rna" 41'),
    })
    expect(job.summary.diagnosis.variants.value).toMatchObject([
      { position: 41, rate: expect.closeTo(0.33, 1) },
    ])
  })

  it('is masked by maskVariants, which shows both structures', async () => {
    const job = await run('ensemble', { ...inputs, counting, maskVariants: true })
    expect(job.summary.ensembles).toMatchObject([{ k: 2, positions: LENGTH - 1, suspectPositions: [] }])
    expect(checkOf(job, 'variants').verdict).toBe('pass')
    expect(job.text('report.html')).toContain('left out 1 position with a sequence variant')
  })
})

describe('simulated experiments', () => {
  async function simulated(request = {}) {
    const sample = await run('simulate', {
      seed: 1,
      length: 100,
      reads: 15_000,
      unpairedRate: 0.08,
      paired: true,
      readLength: 60,
      fragments: 'amplicon',
      ...request,
    })
    const [reference, treated, untreated] = ['reference.fa', 'treated.bam', 'untreated.bam'].map(sample.path)
    return { reference, treated: [treated], untreated: [untreated], figures: false }
  }

  it('passes one structure only with a control of its own', async () => {
    const inputs = await simulated()
    const { treated, untreated } = inputs
    const sound = await run('ensemble', { ...inputs, preset: 'auto' })
    expect([sound.summary.ensembles[0].k, faultsOf(sound)]).toEqual([1, {}])
    expect(sound.summary.ensembles[0].message).toContain('The reads support one structure')
    const alone = await run('ensemble', { ...inputs, untreated: undefined })
    expect(faultsOf(alone)).toMatchObject({ control: 'warn' })
    expect(alone.summary.ensembles[0].message).toContain('could hide a second')

    const failures = async (files) =>
      Object.entries(faultsOf(await run('ensemble', { ...inputs, ...files })))
        .filter(([, verdict]) => verdict === 'fail')
        .map(([name]) => name)
    expect(await failures({ untreated: treated })).toEqual(['sameFile'])
    expect(await failures({ treated: [...treated, ...treated] })).toEqual(['sameFile'])
    expect(await failures({ treated: untreated, untreated: treated })).toEqual(['signalAboveBackground'])
  })

  it('warns of a shallow region, and claims no fit where there was none', async () => {
    const job = await run('ensemble', { ...(await simulated({ reads: 600 })), figures: true })
    expect([job.summary.verdict, checkOf(job, 'depth').verdict]).toEqual(['warn', 'warn'])
    expect(job.text('report.html')).toContain('no mixture was fitted')
    expect(job.text('report.html')).not.toContain('expectation-maximisation')
  })

  it('takes DMS from the reads and masks a variant under auto, and names the preset otherwise', async () => {
    const inputs = await simulated({
      probe: 'dms',
      unpairedRate: 0.1,
      variants: [{ position: 50, share: 0.45 }],
    })
    const { summary, text } = await run('ensemble', { ...inputs, preset: 'auto', figures: true })
    expect(summary.options).toMatchObject({ preset: 'dms-map', maskVariants: true, mixture: { bases: 'AC' } })
    expect(summary.diagnosis).toMatchObject({
      probe: { value: 'dms' },
      variants: { value: [{ position: 50 }] },
    })
    expect(text('report.html')).toContain('the preset dms-map was used')
    expect(checkOf(await run('ensemble', inputs), 'probe')).toMatchObject({
      verdict: 'warn',
      option: 'preset',
    })

    const duet = await run('ensemble', { ...inputs, method: 'duet', preset: 'auto' })
    expect(faultsOf(duet)).toEqual({ method: 'warn' })
    expect(duet.rows('duet_global_per_base.csv').length).toBeGreaterThan(0)
    const atVariant = async (options) => {
      const job = await run('ensemble', {
        ...inputs,
        untreated: undefined,
        method: 'duet',
        preset: 'shape-map',
        ...options,
      })
      return job.rows('reactivity.csv').find(({ position }) => position === '50')?.reactivity ?? ''
    }
    expect([await atVariant({ maskVariants: true }), await atVariant({})]).toEqual([
      '',
      expect.stringMatching(/\d/),
    ])
  })

  it('fails a stop library by that cause, also under auto', async () => {
    const inputs = await simulated({ signal: 'stop', unpairedRate: 0.02, library: 'forward', paired: false })
    const job = await run('ensemble', { ...inputs, preset: 'auto' })
    expect(job.summary.checks.filter(({ verdict }) => verdict === 'fail')).toMatchObject([
      { name: 'signal', likelyCause: expect.stringContaining('profile job') },
    ])
  })
})
