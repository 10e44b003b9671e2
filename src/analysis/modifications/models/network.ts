import { type FeatureColumns, type Network, type NetworkInput, weightCount } from '../../../core/models.js'
import { mean, standardDeviation } from '../../../stats/moments.js'
import type { Random } from '../../../stats/random.js'
import { type FeatureScale, OTHER_LETTER_CODE } from './features.js'

export interface NetworkOptions {
  hiddenUnits: number
  epochs: number
  learningRate: number
}

const BATCH_ROWS = 64
const WEIGHT_DECAY = 1e-4
/** Adam's constants, as Kingma and Ba (2015) give them. */
const BETA1 = 0.9
const BETA2 = 0.999
const EPSILON = 1e-8

function transformed({ transform, code }: Pick<NetworkInput, 'transform' | 'code'>, value: number): number {
  return transform === 'equals' ? Number(value === code) : transform === 'log1p' ? Math.log1p(value) : value
}

function chooseInputs(columns: FeatureColumns, scales: FeatureScale[], rows: Uint32Array): NetworkInput[] {
  return scales.flatMap((scale, feature): NetworkInput[] => {
    if (scale === 'letter') {
      return Array.from({ length: OTHER_LETTER_CODE }, (_, i) => {
        return { feature, transform: 'equals', code: i + 1, mean: 0, sd: 1 }
      })
    }
    const transform = scale === 'count' ? 'log1p' : 'identity'
    const values = Float64Array.from(rows, (row) => transformed({ transform }, columns[feature]![row]!))
    return [{ feature, transform, mean: mean(values), sd: standardDeviation(values, 'population') || 1 }]
  })
}

/** Fills `values` with a row's inputs. Its last element is left at 1, for the biases. */
function encode(inputs: NetworkInput[], columns: FeatureColumns, row: number, values: Float64Array): void {
  for (let i = 0; i < inputs.length; i++) {
    const input = inputs[i]!
    values[i] = (transformed(input, columns[input.feature]![row]!) - input.mean) / input.sd
  }
}

/** Leaves the units' activations in `hidden`. */
function forward(weights: Float64Array, values: Float64Array, hidden: Float64Array): number {
  const outputAt = hidden.length * values.length
  let logit = weights[outputAt + hidden.length]!
  for (let unit = 0, at = 0; unit < hidden.length; unit++) {
    let sum = 0
    for (let i = 0; i < values.length; i++) sum += weights[at++]! * values[i]!
    hidden[unit] = Math.max(0, sum)
    logit += weights[outputAt + unit]! * hidden[unit]!
  }
  return 1 / (1 + Math.exp(-logit))
}

/** Adds one row's gradient of the cross-entropy; `error` is its prediction less its label. */
function backward(
  weights: Float64Array,
  values: Float64Array,
  hidden: Float64Array,
  error: number,
  gradient: Float64Array,
): void {
  const outputAt = hidden.length * values.length
  gradient[outputAt + hidden.length]! += error
  for (let unit = 0; unit < hidden.length; unit++) {
    if (hidden[unit] === 0) continue
    gradient[outputAt + unit]! += error * hidden[unit]!
    const unitError = error * weights[outputAt + unit]!
    for (let i = 0, at = unit * values.length; i < values.length; i++)
      gradient[at++]! += unitError * values[i]!
  }
}

/** Returns a function that takes one step down a batch's summed gradient, and clears it. */
function adam(weights: Float64Array, learningRate: number): (gradient: Float64Array, rows: number) => void {
  const first = new Float64Array(weights.length)
  const second = new Float64Array(weights.length)
  let steps = 0
  return (gradient, rows) => {
    steps++
    const rate = (learningRate * Math.sqrt(1 - BETA2 ** steps)) / (1 - BETA1 ** steps)
    for (let i = 0; i < weights.length; i++) {
      const slope = gradient[i]! / rows + WEIGHT_DECAY * weights[i]!
      first[i] = BETA1 * first[i]! + (1 - BETA1) * slope
      second[i] = BETA2 * second[i]! + (1 - BETA2) * slope * slope
      weights[i]! -= (rate * first[i]!) / (Math.sqrt(second[i]!) + EPSILON)
    }
    gradient.fill(0)
  }
}

export function trainNetwork(
  columns: FeatureColumns,
  labels: Uint8Array,
  rows: Uint32Array,
  { hiddenUnits, epochs, learningRate, scales }: NetworkOptions & { scales: FeatureScale[] },
  random: Random,
): Network {
  const inputs = chooseInputs(columns, scales, rows)
  const spread = Math.sqrt(2 / (inputs.length + hiddenUnits))
  const weights = new Float64Array(weightCount(inputs.length, hiddenUnits)).map(() =>
    random.normal(0, spread),
  )
  const values = new Float64Array(inputs.length + 1).fill(1)
  const hidden = new Float64Array(hiddenUnits)
  const gradient = new Float64Array(weights.length)
  const step = adam(weights, learningRate)
  const order = rows.slice()
  for (let epoch = 0; epoch < epochs; epoch++) {
    random.shuffle(order)
    for (let start = 0; start < order.length; start += BATCH_ROWS) {
      const batch = order.subarray(start, start + BATCH_ROWS)
      for (const row of batch) {
        encode(inputs, columns, row, values)
        backward(weights, values, hidden, forward(weights, values, hidden) - labels[row]!, gradient)
      }
      step(gradient, batch.length)
    }
  }
  return { inputs, hiddenUnits, weights: Array.from(weights) }
}

export function predictNetwork(network: Network, columns: FeatureColumns): Float64Array {
  const weights = Float64Array.from(network.weights)
  const values = new Float64Array(network.inputs.length + 1).fill(1)
  const hidden = new Float64Array(network.hiddenUnits)
  return columns[0]!.map((_, row) => {
    encode(network.inputs, columns, row, values)
    return forward(weights, values, hidden)
  })
}
