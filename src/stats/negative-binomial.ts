/** Stirling's series, after stepping up to where it is good to eight places. */
function logGamma(x: number): number {
  let product = 1
  for (; x < 8; x++) product *= x
  const correction = (1 / 12 - 1 / (360 * x * x)) / x
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + correction - Math.log(product)
}

/** The log of the chance of a Poisson count whose mean is drawn from a gamma distribution of this mean and shape. */
export function logNegativeBinomial(count: number, mean: number, shape: number): number {
  const ofNone = -shape * Math.log1p(mean / shape)
  if (count === 0) return ofNone
  const ways = logGamma(count + shape) - logGamma(shape) - logGamma(count + 1)
  return ways + ofNone + count * Math.log(mean / (mean + shape))
}
