import { Random } from '../../../stats/random.js'
import { boundRate, boundShares, EmSteps, type Mixture } from './em.js'
import type { Patterns } from './patterns.js'

export interface MixtureFit extends Mixture {
  logLikelihood: number
  iterations: number
}

export const STARTS = 10
const LEAST_GAIN = 0.01
const MOST_ITERATIONS = 500
/** A structure that is really there shows within this many. One that is not takes hundreds to settle on noise. */
const TRIAL_ITERATIONS = 50

export function fitOne(patterns: Patterns): MixtureFit {
  const steps = new EmSteps(patterns, 1)
  const mixture = steps.maximize()
  return { ...mixture, logLikelihood: steps.expect(mixture), iterations: 1 }
}

/** Square roots give every rate and share about the same sampling error, and can be stepped past zero. */
function roots({ shares, rates }: Mixture): Float64Array {
  const size = rates[0]!.length
  const flat = new Float64Array(shares.length * (size + 1))
  rates.forEach((own, k) => flat.set(own, k * size))
  flat.set(shares, shares.length * size)
  return flat.map(Math.sqrt)
}

/** Jumps ahead along the path of two EM steps: SQUAREM (Varadhan and Roland, Scand. J. Stat. 2008). */
function extrapolate(
  path: [Mixture, Mixture, Mixture],
  longest: number,
): { mixture: Mixture; length: number } {
  const [start, middle, end] = path.map(roots) as [Float64Array, Float64Array, Float64Array]
  const step = middle.map((value, i) => value - start[i]!)
  const bend = end.map((value, i) => value - middle[i]! - step[i]!)
  const squares = (values: Float64Array): number => values.reduce((sum, value) => sum + value * value, 0)
  const length = Math.max(1, Math.min(longest, Math.sqrt(squares(step) / squares(bend)) || 1))
  const ahead = start.map((value, i) => (value + 2 * length * step[i]! + length * length * bend[i]!) ** 2)
  const size = path[0].rates[0]!.length
  const rates = path[0].rates.map((_, k) => ahead.subarray(k * size, (k + 1) * size).map(boundRate))
  return { mixture: { shares: boundShares([...ahead.subarray(rates.length * size)]), rates }, length }
}

/** Runs EM until a plain step gains too little. A jump that would lower the likelihood is not taken. */
function converge(
  steps: EmSteps,
  start: Mixture & { iterations?: number },
  mostIterations: number,
): MixtureFit {
  let current: Mixture = start
  let longest = 4
  for (let iterations = (start.iterations ?? 0) + 2; ; iterations += 3) {
    const before = steps.expect(current)
    const next = steps.maximize()
    const logLikelihood = steps.expect(next)
    if (!(logLikelihood - before >= LEAST_GAIN) || iterations >= mostIterations) {
      return { ...next, logLikelihood, iterations }
    }
    const afterNext = steps.maximize()
    const { mixture, length } = extrapolate([current, next, afterNext], longest)
    const isBetter = steps.expect(mixture) >= logLikelihood
    current = isBetter ? steps.maximize() : afterNext
    if (!isBetter) longest = Math.max(2, length / 2)
    else if (length === longest) longest *= 2
  }
}

function largestFirst(fit: MixtureFit): MixtureFit {
  const order = fit.shares.map((_, k) => k).sort((a, b) => fit.shares[b]! - fit.shares[a]!)
  return { ...fit, shares: order.map((k) => fit.shares[k]!), rates: order.map((k) => fit.rates[k]!) }
}

export interface Search {
  structures: number
  seed: number
  /** The log-likelihood that would be worth having. If the best start falls short, the rest are left unfinished. */
  target: number
  onStart: (done: number) => void
}

/** A fit from each random start, the most likely first. Starts scatter around `overall`, the rates of all reads. */
export function fitFromRandomStarts(patterns: Patterns, overall: Float64Array, search: Search): MixtureFit[] {
  const { structures, seed, target, onStart } = search
  const steps = new EmSteps(patterns, structures)
  const mostLikelyFirst = (a: MixtureFit, b: MixtureFit): number => b.logLikelihood - a.logLikelihood
  const [leader, ...others] = Array.from({ length: STARTS }, (_, start) => {
    onStart(start)
    const random = new Random(seed, structures * STARTS + start)
    const shares = [...random.dirichlet(new Float64Array(structures).fill(5))]
    const rates = shares.map(() =>
      overall.map((rate) => boundRate(Math.min(0.5, (rate * random.gamma(3)) / 3))),
    )
    return converge(steps, { shares, rates }, TRIAL_ITERATIONS)
  }).sort(mostLikelyFirst)
  const finish = (fit: MixtureFit): MixtureFit => converge(steps, fit, MOST_ITERATIONS)
  const best = finish(leader!)
  return [best, ...(best.logLikelihood >= target ? others.map(finish) : others)]
    .sort(mostLikelyFirst)
    .map(largestFirst)
}
