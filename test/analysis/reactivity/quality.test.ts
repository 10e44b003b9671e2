import { describe, expect, it } from 'vitest'
import { Random } from '../../../src/stats/random.js'
import { profileOf, sample, tracksOfLengths } from './support.js'

const random = new Random(3)
const draw = (rateAt, depth) =>
  sample(
    Array.from({ length: 200 }, (_, i) => random.binomial(depth, rateAt(i))),
    depth,
  )
const reactive = (i) => (i % 3 === 0 ? 0.03 : 0.003)
const quiet = () => 0.002

describe('SNR against depth', () => {
  it('equals the sum over positions, and passes through the present mean SNR', async () => {
    const [treated, untreated] = [draw(reactive, 3000), draw(quiet, 1000)]
    const { snrCurves, reactivity, factors, snr } = await profileOf(
      { treated, untreated },
      { blank5p: 5 },
      { normalization: { method: 'ubr' }, tracks: tracksOfLengths(150, 50) },
    )
    const variance = ({ rate, depth }, i) =>
      Math.max((rate[i] * (1 - rate[i])) / factors.values[0] ** 2, 0.000999) / depth[i]
    const plain = (alpha, beta) =>
      reactivity.reduce(
        (sum, y, i) =>
          Number.isNaN(y)
            ? sum
            : sum + y / Math.sqrt(variance(treated, i) / alpha + variance(untreated, i) / beta),
        0,
      ) / 200
    for (const point of [0, 400, 470, 999]) {
      const xi = snrCurves.relativeDepth[point]
      expect(snrCurves.treated.snr[point]).toBeCloseTo(
        plain(Math.max((xi * 4000 - 1000) / 3000, 1e-10), 1),
        5,
      )
      expect(snrCurves.untreated.snr[point]).toBeCloseTo(
        plain(1, Math.max((xi * 4000 - 3000) / 1000, 1e-10)),
        5,
      )
      expect(snrCurves.pareto.snr[point]).toBeGreaterThan(snrCurves.treated.snr[point] - 1e-3)
    }
    expect(snrCurves.treated.snr[500]).toBeCloseTo((150 * snr[0] + 50 * snr[1]) / 200, 1)
  })

  it('grows as the root of the depth without a control', async () => {
    const { snrCurves, snr } = await profileOf({ treated: draw(() => 0.03, 3000) })
    expect(snrCurves.treated.snr[999]).toBeCloseTo(snr[0] * Math.sqrt(10), 9)
    expect(snrCurves.pareto).toBeNull()
  })
})

describe('checks', () => {
  const verdicts = async (treated, untreated, options) => {
    const { checks } = await profileOf({ treated, untreated }, options)
    return Object.fromEntries(
      checks.map(({ name, verdict, likelyCause }) => [name, [verdict, likelyCause].join(' ').trim()]),
    )
  }

  it('pass on a good experiment', async () => {
    expect(await verdicts(draw(reactive, 5000), draw(quiet, 5000))).toEqual({
      depth: 'pass',
      signalAboveBackground: 'pass',
      highBackground: 'pass',
    })
  })

  it('tell swapped samples from a dead reagent', async () => {
    expect((await verdicts(draw(quiet, 5000), draw(reactive, 5000))).signalAboveBackground).toMatch(
      /^fail .*swapped/,
    )
    expect((await verdicts(draw(quiet, 5000), draw(quiet, 5000))).signalAboveBackground).toMatch(
      /^fail .*reagent/,
    )
  })

  it('see a high background even where it is masked', async () => {
    const noisy = draw((i) => (i < 20 ? 0.3 : 0.002), 5000)
    expect((await verdicts(draw(reactive, 5000), noisy, { maxBackground: 0.05 })).highBackground).toMatch(
      /^fail/,
    )
  })

  it('judge depth by the shallowest sample', async () => {
    expect((await verdicts(draw(reactive, 5000), draw(quiet, 500))).depth).toMatch(/^warn/)
    expect((await verdicts(draw(reactive, 5000), draw(quiet, 50))).depth).toMatch(/^fail/)
    expect(await verdicts(draw(reactive, 5000), draw(quiet, 5000), { minDepth: 6000 })).toEqual({
      depth: expect.stringMatching(/^fail/),
      signalAboveBackground: expect.stringMatching(/^warn .*depth/),
      highBackground: expect.stringMatching(/^warn .*depth/),
    })
  })

  it('say when the control looks probed too', async () => {
    expect((await verdicts(draw(reactive, 5000), draw(reactive, 5000))).signalAboveBackground).toMatch(
      /^fail The control has the rates of a probed RNA/,
    )
  })

  it('warn of what cannot be measured without a control', async () => {
    expect(await verdicts(draw(reactive, 5000))).toEqual({
      depth: 'pass',
      signalAboveBackground: expect.stringMatching(/^warn Give one as "untreated"/),
      highBackground: expect.stringMatching(/^warn Give one as "untreated"/),
      probed: 'pass',
    })
  })
})

describe('the check for probing, without a control', () => {
  const inLoop = (i) => i % 17 < 7
  const probed = async (signal, rateAt, depth) => {
    const { checks } = await profileOf({ treated: draw(rateAt, depth) }, {}, { signal })
    return checks.find(({ name }) => name === 'probed')
  }

  it.each([
    ['mutation', 'background', 'fail', quiet, 5000],
    ['mutation', 'a high but even error rate', 'fail', () => 0.02, 50_000],
    ['mutation', 'errors that rise along the read', 'fail', (i) => 0.001 + i / 20_000, 50_000],
    ['mutation', 'background and three variants', 'fail', (i) => (i % 70 === 30 ? 0.4 : 0.002), 5000],
    ['mutation', 'counting error alone', 'warn', () => 0.01, 60],
    ['mutation', 'a weak probe', 'warn', (i) => (inLoop(i) ? 0.008 : 0.002), 5000],
    ['mutation', 'a probe', 'pass', (i) => (inLoop(i) ? 0.02 : 0.002), 500],
    ['stop', 'even fragment ends', 'fail', () => 0.02, 5000],
    ['stop', 'uneven fragment ends', 'warn', (i) => [0.01, 0.03, 0.02][i % 3], 5000],
    ['stop', 'a probe', 'pass', (i) => (inLoop(i) ? 0.015 : 0.002), 2000],
  ])('takes the %s rates of %s for a %s', async (signal, _name, verdict, rateAt, depth) => {
    expect((await probed(signal, rateAt, depth)).verdict).toBe(verdict)
  })

  it('measures the standard deviation of the true rates', async () => {
    const rates = Array.from({ length: 200 }, (_, i) => (Math.floor(i / 10) % 4 < 2 ? 0.01 : 0.014))
    // Positions ten apart differ by 0.004 in half of the pairs, as independent draws of the two rates would.
    expect((await probed('mutation', (i) => rates[i], 20_000)).value).toBeCloseTo(0.002, 3)
  })
})
