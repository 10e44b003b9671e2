import { type Axis, type Scale, scale as scaleOfType } from 'vega'
import type { Values } from '../chart.js'

export interface AxisOptions {
  label: string
  /** Values that are not positive cannot be shown on a logarithmic axis, and are left out. */
  log?: boolean
  /** Default: that of the data. Either end may be null, to take only that one from the data. */
  domain?: readonly [number | null, number | null]
  /** Show shares from 0 to 1 as percentages. */
  percent?: boolean
  /** Put ticks at whole numbers only. */
  integer?: boolean
}

/** An axis laid out in pixels, for Vega to draw and for marks to be placed by. */
export interface Ruler {
  low: number
  high: number
  /** Clamped to the axis. NaN for what it cannot show. */
  pixel: (value: number) => number
  scale: Scale
  axis: Axis
}

interface ContinuousScale {
  (value: number): number
  domain(): [number, number]
  domain(domain: number[]): ContinuousScale
  range(range: number[]): ContinuousScale
  nice(count: number): ContinuousScale
  ticks(count: number): number[]
}

/** The smallest and largest finite values; with `positive`, of those above zero. Infinite if there are none. */
export function extentOf(columns: readonly Values[], positive = false): [number, number] {
  let low = Infinity
  let high = -Infinity
  for (const column of columns) {
    for (let i = 0; i < column.length; i++) {
      const value = column[i]!
      if (!Number.isFinite(value) || (positive && value <= 0)) continue
      if (value < low) low = value
      if (value > high) high = value
    }
  }
  return [low, high]
}

function domainOf({ log, domain }: AxisOptions, columns: readonly Values[], ticks: number): [number, number] {
  const [fixedLow, fixedHigh] = domain ?? [null, null]
  const [least, most] = extentOf(columns, log)
  let low = fixedLow ?? (Number.isFinite(least) ? least : log ? 1 : 0)
  let high = fixedHigh ?? most
  if (log) {
    low = fixedLow ?? 10 ** Math.floor(Math.log10(low))
    high = fixedHigh ?? 10 ** Math.ceil(Math.log10(high))
    return [low, high > low ? high : low * 10]
  }
  if (!(high > low)) {
    const span = Math.abs(low) || 1
    if (fixedLow === null && low !== 0) low -= span
    high = fixedHigh !== null && fixedHigh > low ? fixedHigh : Math.max(low, high) + span
  }
  const nice = (scaleOfType('linear')() as ContinuousScale)
    .domain([low, high])
    .nice(ticks > 3 ? ticks * 2 : ticks)
    .domain()
  // A slight dip below zero is not worth a whole tick of empty space.
  const isSlightDip = low < 0 && low > nice[0] / 2 && low > -high / 4
  return [fixedLow ?? (isSlightDip ? low * 1.1 : nice[0]), fixedHigh ?? nice[1]]
}

const TICK_FORMAT = new Intl.NumberFormat('en-US', { maximumFractionDigits: 10 })
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹'

export function tickLabel(value: number, percent = false): string {
  const shown = Number((percent ? value * 100 : value).toPrecision(12))
  const exponent = Math.log10(shown)
  if (!percent && Number.isInteger(exponent) && (exponent > 6 || exponent < -3)) {
    return `10${String(exponent).replace(/./g, (digit) => SUPERSCRIPTS[Number(digit)] ?? '⁻')}`
  }
  const isTiny = shown !== 0 && Math.abs(shown) < 1e-5
  const text = isTiny ? shown.toExponential() : TICK_FORMAT.format(shown)
  return text.replace('-', '−') + (percent ? '%' : '')
}

export function logTicks(low: number, high: number, most: number): number[] {
  const within = (value: number): boolean => value >= low * 0.999 && value <= high * 1.001
  const first = Math.floor(Math.log10(low))
  const decades = Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, i) => first + i)
  const fine = decades.flatMap((power) => [1, 2, 5].map((step) => Number(`${step}e${power}`))).filter(within)
  if (fine.length <= most + 2) return fine
  const powers = decades.map((power) => Number(`1e${power}`)).filter(within)
  const stride = Math.ceil(powers.length / (most + 2))
  return powers.filter((_, i) => i % stride === 0)
}

/** Two ticks say little about an axis, so a low panel is given more if they fit. */
function linearTicks(scale: ContinuousScale, count: number): number[] {
  const usual = scale.ticks(count)
  const denser = scale.ticks(2 * count)
  return usual.length < 3 && denser.length <= 4 ? denser : usual
}

/** `columns` are the data that the axis must hold. */
export function ruler(
  name: 'x' | 'y',
  options: AxisOptions,
  columns: readonly Values[],
  pixels: number,
): Ruler {
  const tickCount = Math.max(2, Math.round(pixels / (name === 'x' ? 66 : pixels > 200 ? 56 : 38)))
  const [low, high] = domainOf(options, columns, tickCount)
  const type = options.log ? 'log' : 'linear'
  const range = name === 'x' ? [0, pixels] : [pixels, 0]
  const scale = (scaleOfType(type)() as ContinuousScale).domain([low, high]).range(range)
  const ticks = (options.log ? logTicks(low, high, tickCount) : linearTicks(scale, tickCount)).filter(
    (tick) => !options.integer || Number.isInteger(tick),
  )
  const labels = Object.fromEntries(ticks.map((tick) => [tick, tickLabel(tick, options.percent)]))
  return {
    low,
    high,
    pixel: (value) =>
      Number.isNaN(value) || (options.log && value <= 0) ? NaN : scale(Math.min(high, Math.max(low, value))),
    scale: { name, type, domain: [low, high], range, zero: false, nice: false },
    axis: {
      scale: name,
      orient: name === 'x' ? 'bottom' : 'left',
      title: options.label,
      values: ticks,
      zindex: 1,
      labelOverlap: name === 'x',
      labelSeparation: 6,
      encode: { labels: { update: { text: { signal: `${JSON.stringify(labels)}[datum.value]` } } } },
    },
  }
}
