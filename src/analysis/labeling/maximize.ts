import { invert } from '../../stats/matrix.js'

/** A function's value at a point, its gradient, and its information: minus its Hessian, row by row. */
export interface Derivatives {
  value: number
  gradient: Float64Array
  information: Float64Array
}

export interface Maximum extends Derivatives {
  point: Float64Array
}

/** A coordinate whose bounds are equal is fixed. */
export interface Bounds {
  low: readonly number[]
  high: readonly number[]
}

const MOST_STEPS = 500
const SMALLEST_GAIN = 1e-15
const FIRST_DAMPING = 1e-6
const LARGEST_DAMPING = 1e12

export function emptyDerivatives(size: number): Derivatives {
  return { value: 0, gradient: new Float64Array(size), information: new Float64Array(size * size) }
}

/** The rows and columns `kept` of a square matrix. */
export function submatrix(matrix: Float64Array, size: number, kept: readonly number[]): Float64Array {
  const cells = new Float64Array(kept.length ** 2)
  kept.forEach((row, i) =>
    kept.forEach((column, j) => (cells[i * kept.length + j] = matrix[row * size + column]!)),
  )
  return cells
}

/** Newton's step in the coordinates that no bound holds back, shortened by `damping` as Marquardt does. */
function stepFrom(
  { point, gradient, information }: Maximum,
  bounds: Bounds,
  damping: number,
): Float64Array | null {
  const free = [...point.keys()].filter((i) =>
    gradient[i]! > 0 ? point[i]! < bounds.high[i]! : point[i]! > bounds.low[i]!,
  )
  const size = free.length
  const damped = submatrix(information, point.length, free)
  for (let i = 0; i < size; i++) damped[i * size + i]! += damping * (1 + Math.abs(damped[i * size + i]!))
  const inverse = invert(damped, size)
  if (!inverse) return null
  const next = point.slice()
  free.forEach((at, i) => {
    const move = free.reduce((sum, other, j) => sum + inverse[i * size + j]! * gradient[other]!, 0)
    next[at] = Math.min(bounds.high[at]!, Math.max(bounds.low[at]!, point[at]! + move))
  })
  return next
}

/** Climbs to a maximum of a smooth function of a few variables, inside a box. */
export function maximize(
  evaluate: (point: Float64Array) => Derivatives,
  start: readonly number[],
  bounds: Bounds,
): Maximum {
  const first = Float64Array.from(start, (value, i) =>
    Math.min(bounds.high[i]!, Math.max(bounds.low[i]!, value)),
  )
  let best: Maximum = { ...evaluate(first), point: first }
  for (let step = 0, damping = 0; step < MOST_STEPS && damping < LARGEST_DAMPING; step++) {
    const { point: from, gradient } = best
    const point = stepFrom(best, bounds, damping)
    // Judged by the gain and not the distance: beside a bound, a tiny move can gain much.
    if (point?.every((value, i) => Math.abs((value - from[i]!) * gradient[i]!) < SMALLEST_GAIN)) break
    const next = point && { ...evaluate(point), point }
    // Near the top the gain is lost in the rounding of the value, yet the step is still good.
    if (next && next.value >= best.value - 1e-13 * Math.abs(best.value)) {
      best = next
      damping /= 10
    } else damping = Math.max(FIRST_DAMPING, 10 * damping)
  }
  return best
}
