function percentile(values, percent) {
  const sorted = values.toSorted((a, b) => a - b)
  const index = ((sorted.length - 1) * percent) / 100
  const below = sorted[Math.floor(index)]
  return below + (sorted[Math.ceil(index)] - below) * (index - Math.floor(index))
}

/** ShapeMapper2's factors for DMS, as its rule reads. NaN values are missing. */
export function plainBaseFactors(sequence, reactivity) {
  const letters = sequence.toUpperCase().replaceAll('T', 'U')
  const factorOf = (base) => {
    const values = reactivity.filter((value, i) => letters[i] === base && !Number.isNaN(value))
    const [low, high] = [percentile(values, 90), percentile(values, 95)]
    const nearTop = values.filter((value) => value >= low && value < high)
    const mean = nearTop.reduce((sum, value) => sum + value, 0) / nearTop.length
    const quartile = percentile(
      values.filter((value) => value > 0.001),
      75,
    )
    const factor = Math.max(mean || 0, quartile || 0)
    return factor < 0.002 ? null : factor
  }
  return { A: factorOf('A'), C: factorOf('C'), G: factorOf('G'), U: factorOf('U') }
}
