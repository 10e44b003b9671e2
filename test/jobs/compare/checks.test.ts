import { describe, expect, it } from 'vitest'
import { Random } from '../../../src/stats/random.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const LENGTH = 120
const truthRandom = new Random(3)
const TRUTH = Array.from({ length: LENGTH }, () =>
  truthRandom.chance(0.5) ? 0.3 + truthRandom.uniform() : 0.05,
)
const UNFOLDED = TRUTH.map((value, i) => (i >= 40 && i < 64 ? Math.max(value, 0.9) : value))

let seed = 0

/** One measurement of a profile, with 3% of noise and a little more. */
function measured(truth = TRUTH, scale = 1) {
  const random = new Random(++seed)
  return truth.map((value) => scale * (value + (0.03 * value + 0.01) * random.normal()))
}

function table(values, { depth = 0, digits = 6, error = 0.02 } = {}) {
  const rows = values.map(
    (value, i) => `r,+,${i + 1},${'ACGU'[i % 4]},${value.toFixed(digits)},${error},${depth || ''}`,
  )
  const header = 'reference,strand,position,base,reactivity,error,depth'
  return scratchFile('reactivity.csv', [header, ...rows].join('\n')).path
}

const tables = (count, truth = TRUTH, scale = 1) =>
  Array.from({ length: count }, () => table(measured(truth, scale)))

async function normalized(values, normalization) {
  const job = await run('normalize', { profile: table(values), normalization, figures: false })
  return job.path('reactivity.h5')
}

async function compare(group1, group2, options = {}) {
  const job = await run('compare', { group1, group2, figures: false, ...options })
  const { checks } = job.summary
  const faults = Object.fromEntries(
    checks.filter(({ verdict }) => verdict !== 'pass').map((one) => [one.name, one.verdict]),
  )
  return { ...job, faults, check: (name) => checks.find((one) => one.name === name) }
}

describe('scale', () => {
  it.each(['diffscan', 'deltashape'])('fails a profile against itself, unscaled, by %s', async (test) => {
    const values = measured()
    const { faults, check } = await compare([table(values.map((value) => value / 40))], [table(values)], {
      test,
    })
    expect(faults).toEqual({ scale: 'fail' })
    expect(check('scale').value).toBeCloseTo(40, 1)
    expect(check('scale').message).toContain('"group2-1" are 40 times those of "group1-1"')
  })

  it.each([
    ['diffscan', 1],
    ['deltashape', 1],
    ['t-test', 3],
  ])('passes a local change that %s finds', async (test, replicates) => {
    const { summary } = await compare(tables(replicates, UNFOLDED), tables(replicates), { test })
    expect(summary.comparison.significant).toBeGreaterThan(0)
    expect(summary.verdict).toBe('pass')
  })

  it('fails a small difference in scale only where it makes the calls', async () => {
    const precise = await compare(tables(4, TRUTH, 1.18), tables(4))
    expect(precise.faults).toEqual({ scale: 'fail' })
    expect(precise.check('scale').message).toMatch(/On one scale, \d positions would differ/)
    const uncertain = (scale) => [table(measured(TRUTH, scale), { error: 0.3 })]
    const deltaShapeAt = async (scale) =>
      (await compare(uncertain(scale), uncertain(1), { test: 'deltashape' })).faults
    expect(await deltaShapeAt(1.18)).toEqual({})
    expect(await deltaShapeAt(1.35)).toEqual({ scale: 'warn' })
  })

  it('names a replicate on another scale, though the means of the groups agree', async () => {
    const group = () => [...tables(2), ...tables(1, TRUTH, 0.02)]
    expect((await compare(group(), group())).check('scale')).toMatchObject({
      verdict: 'fail',
      message: expect.stringContaining('those of "group1-3"'),
    })
  })

  it('uses what the files record', async () => {
    const scaleOf = async (first, second, scale = 1) => {
      const groups = [
        [await normalized(measured(TRUTH, scale / 40), first)],
        [await normalized(measured(TRUTH, 1 / 40), second)],
      ]
      const { verdict, message, likelyCause } = (
        await compare(groups[0], groups[1], { test: 'deltashape' })
      ).check('scale')
      return `${verdict}: ${message} ${likelyCause}`
    }
    expect(await scaleOf({ method: 'raw' }, { method: 'boxplot' })).toMatch(
      /^fail: .*"group1-1" was left unscaled/,
    )
    expect(await scaleOf({ method: 'sm-dms' }, { method: 'boxplot' })).toMatch(
      /^(warn|fail): .*scaled base by base/,
    )
    expect(await scaleOf({ factor: 0.025 }, { factor: 0.025 }, 2)).toMatch(/^warn: .*probing was stronger/)
    expect(await scaleOf({ factor: 0.03 }, { method: 'boxplot' })).toMatch(/^pass/)
  })

  it('is a warning where the values cannot tell, and no check of correlations', async () => {
    const negative = () => [table(measured(TRUTH, -1))]
    expect((await compare(negative(), negative())).check('scale')).toMatchObject({
      verdict: 'warn',
      value: null,
    })
    const profiles = [...tables(1), ...tables(1, TRUTH, 40)]
    expect((await run('compare', { profiles, figures: false })).summary.verdict).toBe('pass')
  })
})

describe('copies', () => {
  it('fails one file on both sides, and a rounded copy of it', async () => {
    const values = measured()
    const file = table(values)
    const same = await compare([file], [file])
    expect(same.faults).toEqual({ sameFile: 'fail' })
    expect(same.check('sameFile').likelyCause).toContain('cannot differ from itself')
    const rounded = await compare([file], [table(values, { digits: 3 })])
    expect(rounded.check('sameFile').message).toContain('have the same values')
  })

  it('fails one file twice in a group, and warns of it in a matrix', async () => {
    const [file] = tables(1)
    const twice = await compare([file, ...tables(1), file], tables(3))
    expect(twice.faults).toEqual({ sameFile: 'fail' })
    expect(twice.check('sameFile').likelyCause).toContain('no replicate')
    expect((await run('compare', { profiles: [file, file], figures: false })).summary.verdict).toBe('warn')
  })
})

it('warns of few shared positions, and of a shallow sample', async () => {
  const part = table(measured().slice(0, 50))
  expect((await compare([part], tables(1))).faults).toEqual({ sharedPositions: 'warn' })
  expect((await compare([part], tables(1), { regions: [{ reference: 'r', end: 50 }] })).faults).toEqual({})
  const atDepth = (depth) => [table(measured(), { depth })]
  expect((await compare(atDepth(5000), atDepth(200))).faults).toEqual({ depth: 'warn' })
  expect((await compare(atDepth(5000), atDepth(2000))).check('depth')).toMatchObject({
    verdict: 'pass',
    value: 2000,
  })
})

// The least two-sided p-value is 2 / C(2n, n) for Mann–Whitney, and 2 / 2ⁿ for Wilcoxon.
it.each([
  ['mann-whitney', 3, 'fail', 2 / 20],
  ['mann-whitney', 4, 'warn', 2 / 70],
  ['mann-whitney', 6, 'pass', 2 / 924],
  ['wilcoxon', 5, 'fail', 2 / 32],
  ['t-test', 2, 'warn', 1 - 6 / Math.sqrt(38)],
])('judges the power of %s with %i samples in each group', async (test, replicates, verdict, value) => {
  const { check } = await compare(tables(replicates), tables(replicates), { test })
  expect(check('power')).toMatchObject({ verdict, value: expect.closeTo(value, 9) })
})

it('claims no depth filter for files without depths', async () => {
  const report = (await compare(tables(1), tables(1), { test: 'deltashape', figures: true })).text(
    'report.html',
  )
  expect(report).toContain('compared as given')
  expect(report).not.toContain('depth was at least')
})
