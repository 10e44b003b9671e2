/** A figure and its standard error. Both are NaN where there was nothing to measure. */
export interface Estimate {
  value: number
  error: number
}

/** A running weighted mean. Its error comes from the scatter of the values, so it assumes no law for them. */
export class WeightedMean implements Estimate {
  count = 0
  weight = 0
  private sum = 0
  // Sums of the squared weight times the value's powers 0, 1 and 2.
  private power0 = 0
  private power1 = 0
  private power2 = 0

  add(value: number, weight: number): void {
    const squared = weight * weight
    this.count++
    this.weight += weight
    this.sum += weight * value
    this.power0 += squared
    this.power1 += squared * value
    this.power2 += squared * value * value
  }

  get value(): number {
    return this.sum / this.weight
  }

  /** NaN for fewer than two values. With equal weights it is the standard deviation over √n. */
  get error(): number {
    if (this.count < 2) return NaN
    const { value, weight } = this
    const scatter = Math.max(0, this.power2 - 2 * value * this.power1 + value * value * this.power0)
    return Math.sqrt(scatter / (weight * weight - this.power0))
  }
}

/** Whether the estimate exceeds `limit` by more than so many standard errors. */
export function isAbove({ value, error }: Estimate, limit: number, errors: number): boolean {
  return value - errors * error > limit
}

export function isBelow({ value, error }: Estimate, limit: number, errors: number): boolean {
  return value + errors * error < limit
}

/** The sum of independent estimates, each times its factor. */
export function combine(estimates: readonly Estimate[], factors: readonly number[]): Estimate {
  return {
    value: estimates.reduce((sum, { value }, i) => sum + factors[i]! * value, 0),
    error: Math.hypot(...estimates.map(({ error }, i) => factors[i]! * error)),
  }
}
