import { OTHER_BASE, RNA_BASES } from '../../core/bases.js'
import { InputError, type Warn } from '../../core/errors.js'
import { type Row, rowsOf, type Tracks } from '../../core/tracks.js'
import { formatCount, listSome } from '../../core/wording.js'
import { givenBaseFactors, scalesByBase } from './factors.js'
import { type NormalizerName, NORMALIZERS, type Scale } from './normalizers.js'
import { type Factors, SMALLEST_DMS_FACTOR } from '../../core/factors.js'
import type { NormalizationOptions } from './options.js'
import { knownSenseCodes, rowLabel, slotsWithBases } from './selection.js'
import { countedAxis, positionAxis, type SlotRange, windowsOf } from './windows.js'

export interface ScalingInput {
  tracks: Tracks
  /** Both are scaled in place. */
  reactivity: Float64Array
  error: Float64Array | null
  /** Per row. Without it there is no floor on reads. */
  reads?: Float64Array
  /** What `dynamic` windows count. */
  bases: string
  /** A column to overwrite, where the caller has one to spare. */
  scratch?: Float64Array
}

type Options = NormalizationOptions<NormalizerName>

/** Each window is fitted afresh, so the work is the positions times the windows that hold each. */
const MOST_WINDOW_WORK = 2e9

/** Finds scales for ranges of slots. A slot's *class* is its base where each has its own factor, and else 0. */
class ScaleFinder {
  readonly classes: Uint8Array
  /** Whether a base without a factor loses its values. */
  readonly dropsBases: boolean
  readonly #classCount: number
  /** The class of each slot that may inform a factor. */
  readonly #poolClasses: Uint8Array
  readonly #scratch: Float64Array
  /** The scale of each base, where the options give them. */
  readonly #given: (Scale | null)[] | null

  constructor(
    private readonly input: ScalingInput,
    private readonly options: Options,
    rows: readonly Row[],
  ) {
    const { hasReadFloor, dropsWeakBases = false } = NORMALIZERS[options.method]
    const perBase = scalesByBase(options)
    const given = givenBaseFactors(options)
    this.#given = given && RNA_BASES.map((base) => (given[base] === null ? null : { factor: given[base] }))
    this.dropsBases = dropsWeakBases || given !== null
    const option = given ? 'normalization.factor' : options.method
    const slots = input.reactivity.length
    this.classes = perBase ? knownSenseCodes(input.tracks, option) : new Uint8Array(slots)
    this.#classCount = perBase ? 4 : 1
    this.#poolClasses = this.classes.slice()
    this.#scratch = input.scratch ?? new Float64Array(slots)
    rows.forEach(({ from, to }, row) => {
      if (hasReadFloor && input.reads && input.reads[row]! <= options.minReads)
        this.#poolClasses.fill(OTHER_BASE, from, to)
    })
  }

  /** As `dropsBases`, for one class. Letters that are no base keep their values. */
  drops(code: number): boolean {
    return this.dropsBases && code !== OTHER_BASE
  }

  /** By class; null where there is no factor. */
  find({ from, to }: SlotRange): (Scale | null)[] {
    if (this.#given) return this.#given
    const { fit, fewestValues } = NORMALIZERS[this.options.method]
    const { reactivity } = this.input
    const [pool, poolClasses] = [this.#scratch, this.#poolClasses]
    return Array.from({ length: this.#classCount }, (_, wanted) => {
      let count = 0
      for (let slot = from; slot < to; slot++) {
        if (poolClasses[slot] === wanted && !Number.isNaN(reactivity[slot])) pool[count++] = reactivity[slot]!
      }
      const scale = count < fewestValues ? null : fit!(pool.subarray(0, count))
      return scale && scale.factor > 0 ? scale : null
    })
  }
}

function scaled(value: number, { factor, low = -Infinity, high = Infinity }: Scale): number {
  return Math.min(Math.max(value, low), high) / factor
}

function warnUnscaled(places: string[], options: Options, warn: Warn): void {
  if (places.length === 0) return
  const { method, minReads } = options
  if (givenBaseFactors(options) || NORMALIZERS[method].dropsWeakBases) {
    const message = `Only A, C, G and U have a factor, so the values at ${listSome(places)} are left unscaled.`
    return warn({ code: 'FACTOR_NOT_FOUND', message })
  }
  const { fewestValues, hasReadFloor } = NORMALIZERS[method]
  const floor = hasReadFloor
    ? `, on a reference with more than ${formatCount(minReads)} reads (normalization.minReads)`
    : ''
  warn({
    code: 'FACTOR_NOT_FOUND',
    message:
      `No ${method} factor could be found for ${listSome(places)}, so those values are left unscaled. ` +
      `It needs ${fewestValues} or more values with some signal${floor}. Choose another method, or give normalization.factor.`,
  })
}

function warnDropped(places: string[], options: Options, warn: Warn): void {
  if (places.length === 0) return
  const message = givenBaseFactors(options)
    ? `normalization.factor has no number for ${listSome(places)}, so those positions have no value. ` +
      'Give one, or leave the base out of the bases that get a value.'
    : `There is too little signal at ${listSome(places)}: the ${options.method} factor is below ${SMALLEST_DMS_FACTOR}, ` +
      'so those positions have no value. Check the probing and which sample is which, or give normalization.factor.'
  warn({ code: 'BASE_WITHOUT_FACTOR', message })
}

/** What became of one range. Its lists are by class. */
interface ScaledRange {
  /** 1 where values were left unscaled, and NaN where there is no factor and no value. */
  factors: number[]
  /** The classes that had values but no factor. */
  missed: Set<number>
}

/** Scales a range in place. With a factor per base, `slotFactors` takes that of each slot. */
function scaleRange(
  { reactivity, error }: ScalingInput,
  range: SlotRange,
  finder: ScaleFinder,
  slotFactors: Float64Array | null,
): ScaledRange {
  const scales = finder.find(range)
  const missed = new Set<number>()
  for (let slot = range.from; slot < range.to; slot++) {
    const code = finder.classes[slot]!
    const scale = scales[code]
    if (scale) {
      reactivity[slot] = scaled(reactivity[slot]!, scale)
      if (error) error[slot]! /= scale.factor
      if (slotFactors) slotFactors[slot] = scale.factor
      continue
    }
    if (!Number.isNaN(reactivity[slot])) missed.add(code)
    if (!finder.drops(code)) continue
    reactivity[slot] = NaN
    if (error) error[slot] = NaN
    if (slotFactors) slotFactors[slot] = NaN
  }
  const isUnscaled = (code: number): boolean => missed.has(code) && !finder.drops(code)
  return { factors: scales.map((scale, code) => scale?.factor ?? (isUnscaled(code) ? 1 : NaN)), missed }
}

function scaleRanges(input: ScalingInput, options: Options, rows: readonly Row[], warn: Warn): Factors {
  const { tracks, reactivity } = input
  const isPooled = options.scope === 'pooled'
  const finder = new ScaleFinder(input, options, rows)
  const ranges: readonly SlotRange[] = isPooled ? [{ from: 0, to: reactivity.length }] : rows
  const slotFactors = scalesByBase(options) ? new Float64Array(reactivity.length).fill(1) : null
  const unscaled: string[] = []
  const dropped: string[] = []
  const found = ranges.map((range, index) => {
    const { factors, missed } = scaleRange(input, range, finder, slotFactors)
    for (const code of missed) {
      const place = isPooled ? 'the profile' : rowLabel(tracks, rows[index]!)
      const places = finder.drops(code) ? dropped : unscaled
      places.push(slotFactors ? `${RNA_BASES[code] ?? 'N'} in ${place}` : place)
    }
    return factors
  })
  warnUnscaled(unscaled, options, warn)
  warnDropped(dropped, options, warn)
  if (!slotFactors) {
    const values = Float64Array.from(found, ([factor]) => (Number.isNaN(factor) ? 1 : factor!))
    return { per: isPooled ? 'profile' : 'row', values }
  }
  const byBase = Float64Array.from(rows.flatMap((_, row) => found[isPooled ? 0 : row]!))
  return { per: 'slot', values: slotFactors, byBase }
}

/** Averages the row's values over its windows. Returns how many lost theirs, or null if the row is left unscaled. */
function scaleRow(
  { reactivity, error }: ScalingInput,
  { from, to }: Row,
  windows: Iterable<SlotRange>,
  finder: ScaleFinder,
  factors: Float64Array,
): number | null {
  const sums = new Float64Array(to - from)
  const inverses = new Float64Array(to - from)
  const counts = new Float64Array(to - from)
  for (const window of windows) {
    const scales = finder.find(window)
    for (let slot = window.from; slot < window.to; slot++) {
      const scale = scales[finder.classes[slot]!]
      if (!scale) continue
      sums[slot - from]! += scaled(reactivity[slot]!, scale)
      inverses[slot - from]! += 1 / scale.factor
      counts[slot - from]!++
    }
  }
  if (!finder.dropsBases && !counts.some((count) => count > 0)) return null
  let lost = 0
  counts.forEach((count, i) => {
    if (count === 0 && !Number.isNaN(reactivity[from + i])) lost++
    reactivity[from + i] = sums[i]! / count
    factors[from + i] = count / inverses[i]!
    if (error) error[from + i]! /= factors[from + i]!
  })
  return lost
}

function scaleWindows(input: ScalingInput, options: Options, rows: readonly Row[], warn: Warn): Factors {
  const { tracks, reactivity } = input
  const { window, windowStep, dynamic } = options
  const work = rows.reduce(
    (sum, { from, to }) => sum + Math.min(window, to - from) * Math.max(0, to - from - window),
    0,
  )
  if (work / windowStep > MOST_WINDOW_WORK) {
    throw new InputError('LIMIT_EXCEEDED', {
      message: `Windows of ${formatCount(window)} every ${formatCount(windowStep)} positions are too many for this profile. Raise normalization.windowStep.`,
      details: { field: 'normalization.windowStep', limit: MOST_WINDOW_WORK },
    })
  }
  const finder = new ScaleFinder(input, options, rows)
  const isCounted = dynamic ? slotsWithBases(tracks, input.bases) : null
  const values = new Float64Array(reactivity.length).fill(1)
  const unscaled: string[] = []
  let lost = 0
  for (const row of rows) {
    if (reactivity.subarray(row.from, row.to).every(Number.isNaN)) continue
    const axis = isCounted
      ? countedAxis(row, isCounted)
      : positionAxis(row, tracks.references.lengths[row.reference]!)
    const lostHere = scaleRow(input, row, windowsOf(row, axis, window, windowStep), finder, values)
    if (lostHere === null) unscaled.push(rowLabel(tracks, row))
    else lost += lostHere
  }
  warnUnscaled(unscaled, options, warn)
  if (lost > 0) {
    warn({
      code: 'WINDOW_WITHOUT_FACTOR',
      message: `${formatCount(lost)} positions lie only in windows with no ${options.method} factor, and have no value. Widen normalization.window.`,
    })
  }
  return { per: 'slot', values }
}

/** Divides values and errors by their factors, and returns those. */
export function scaleProfile(input: ScalingInput, options: Options, warn: Warn): Factors {
  const { factor } = options
  if (givenBaseFactors(options)) return scaleRanges(input, options, rowsOf(input.tracks), warn)
  if (typeof factor === 'number') {
    for (const column of [input.reactivity, input.error ?? []]) {
      for (let slot = 0; slot < column.length; slot++) column[slot]! /= factor
    }
    return { per: 'profile', values: Float64Array.of(factor) }
  }
  if (!NORMALIZERS[options.method].fit) return { per: 'profile', values: Float64Array.of(1) }
  return (options.window > 0 ? scaleWindows : scaleRanges)(input, options, rowsOf(input.tracks), warn)
}
