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
import { type Part, type Parts, rememberLast } from '../../core/parts.js'
import { newScratch, type Pieces, poolOf, type Scratch } from '../../stats/pool.js'

export interface ScalingInput {
  tracks: Tracks
  /** Both are scaled in place. */
  reactivity: Float64Array
  error: Float64Array | null
  /** Per row. Without it there is no floor on reads. */
  reads?: Float64Array
}

export interface ScalingSetting {
  /** What `dynamic` windows count. */
  bases: string
  scratch?: Scratch
}

/** Give `scale` every part in order, and then call `finish`. */
export interface Scaler {
  /** Divides a part's values and errors by their factors, and returns its columns with those. */
  scale(part: Part<ScalingInput>): ScalingInput & { factors: Factors }
  finish?(warn: Warn): void
}

type Options = NormalizationOptions<NormalizerName>

/** Each window is fitted afresh, so the work is the positions times the windows that hold each. */
const MOST_WINDOW_WORK = 2e9

/** By class; null where there is no factor. */
type Scales = (Scale | null)[]

/** A slot's *class* is its base where each has its own factor, and else 0. `piecesOf` gives a class's values. */
function findScales(options: Options, piecesOf: (wanted: number) => Pieces): Scales {
  const given = givenBaseFactors(options)
  if (given) return RNA_BASES.map((base) => (given[base] === null ? null : { factor: given[base] }))
  const { fit, fewestValues } = NORMALIZERS[options.method]
  return Array.from({ length: scalesByBase(options) ? 4 : 1 }, (_, wanted) => {
    const pool = poolOf(piecesOf(wanted))
    const scale = pool.size < fewestValues ? null : fit!(pool)
    return scale && scale.factor > 0 ? scale : null
  })
}

/** Whether a base without a factor loses its values. */
function dropsBases(options: Options): boolean {
  return givenBaseFactors(options) !== null || NORMALIZERS[options.method].dropsWeakBases === true
}

/** Finds scales for ranges of one part's slots. */
class ScaleFinder {
  readonly tracks: Tracks
  readonly reactivity: Float64Array
  readonly rows: readonly Row[]
  readonly classes: Uint8Array
  readonly dropsBases: boolean
  /** The class of each slot that may inform a factor. */
  readonly #poolClasses: Uint8Array

  constructor(
    part: Part<ScalingInput>,
    private readonly options: Options,
    private readonly scratch: Scratch,
  ) {
    this.tracks = part.tracks()
    this.reactivity = part.reactivity()
    this.rows = rowsOf(this.tracks)
    this.dropsBases = dropsBases(options)
    const option = givenBaseFactors(options) ? 'normalization.factor' : options.method
    this.classes = scalesByBase(options)
      ? knownSenseCodes(this.tracks, option)
      : new Uint8Array(this.reactivity.length)
    this.#poolClasses = this.classes.slice()
    const reads = NORMALIZERS[options.method].hasReadFloor ? part.reads?.() : undefined
    this.rows.forEach(({ from, to }, row) => {
      if (reads && reads[row]! <= options.minReads) this.#poolClasses.fill(OTHER_BASE, from, to)
    })
  }

  /** As `dropsBases`, for one class. Letters that are no base keep their values. */
  drops(code: number): boolean {
    return this.dropsBases && code !== OTHER_BASE
  }

  /** The values of one class that may inform a factor. */
  valuesIn({ from, to }: SlotRange, wanted: number): Float64Array {
    const { reactivity } = this
    const poolClasses = this.#poolClasses
    const values = this.scratch(reactivity.length)
    let count = 0
    for (let slot = from; slot < to; slot++) {
      if (poolClasses[slot] === wanted && !Number.isNaN(reactivity[slot])) values[count++] = reactivity[slot]!
    }
    return values.subarray(0, count)
  }

  find(range: SlotRange): Scales {
    return findScales(this.options, (wanted) => [() => this.valuesIn(range, wanted)])
  }

  get allSlots(): SlotRange {
    return { from: 0, to: this.reactivity.length }
  }
}

type FinderOf = (part: Part<ScalingInput>) => ScaleFinder

function scaled(value: number, { factor, low = -Infinity, high = Infinity }: Scale): number {
  return Math.min(Math.max(value, low), high) / factor
}

function warnUnscaled(places: string[], options: Options, warn: Warn): void {
  if (places.length === 0) return
  const { method, minReads } = options
  if (dropsBases(options)) {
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

/** Scales a range in place, and returns the classes that had values but no factor. `slotFactors` takes each slot's. */
function scaleRange(
  { reactivity, error }: ScalingInput,
  range: SlotRange,
  finder: ScaleFinder,
  scales: Scales,
  slotFactors: Float64Array | null,
): Set<number> {
  const { classes } = finder
  const missed = new Set<number>()
  for (let slot = range.from; slot < range.to; slot++) {
    const code = classes[slot]!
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
  return missed
}

/** The scales of all parts together, and the classes without one that have values somewhere. */
function pooledScales(
  parts: Parts<ScalingInput>,
  options: Options,
  finderOf: FinderOf,
): { scales: Scales; missed: Set<number> } {
  const scales = findScales(options, (wanted) =>
    parts.map((part) => () => finderOf(part).valuesIn(finderOf(part).allSlots, wanted)),
  )
  const missed = new Set<number>()
  // Only the factors by base must tell an unscaled class from an absent one.
  if (!scalesByBase(options) || dropsBases(options) || scales.every(Boolean)) return { scales, missed }
  for (const part of parts) {
    const { classes, reactivity } = finderOf(part)
    for (let slot = 0; slot < classes.length; slot++)
      if (!scales[classes[slot]!] && !Number.isNaN(reactivity[slot])) missed.add(classes[slot]!)
  }
  return { scales, missed }
}

function rangeScaler(parts: Parts<ScalingInput>, options: Options, finderOf: FinderOf): Scaler {
  const pooled = options.scope === 'pooled' ? pooledScales(parts, options, finderOf) : null
  const isByBase = scalesByBase(options)
  const unscaled = new Set<string>()
  const dropped = new Set<string>()
  const scale: Scaler['scale'] = (part) => {
    const finder = finderOf(part)
    const { tracks, reactivity, rows } = finder
    const input = { tracks, reactivity, error: part.error() }
    const slotFactors = isByBase ? new Float64Array(reactivity.length).fill(1) : null
    // By class: 1 where values were left unscaled, and NaN where there is no factor and no value.
    const found = (pooled ? [finder.allSlots] : rows).map((range, index) => {
      const scales = pooled?.scales ?? finder.find(range)
      const missed = scaleRange(input, range, finder, scales, slotFactors)
      for (const code of missed) {
        const place = pooled ? 'the profile' : rowLabel(tracks, rows[index]!)
        const places = finder.drops(code) ? dropped : unscaled
        places.add(isByBase ? `${RNA_BASES[code] ?? 'N'} in ${place}` : place)
      }
      const isUnscaled = (code: number): boolean =>
        (pooled?.missed ?? missed).has(code) && !finder.drops(code)
      return scales.map((one, code) => one?.factor ?? (isUnscaled(code) ? 1 : NaN))
    })
    if (!slotFactors) {
      const values = Float64Array.from(found, ([factor]) => (Number.isNaN(factor) ? 1 : factor!))
      return { ...input, factors: { per: pooled ? 'profile' : 'row', values } }
    }
    const byBase = Float64Array.from(rows.flatMap((_, row) => found[pooled ? 0 : row]!))
    return { ...input, factors: { per: 'slot', values: slotFactors, byBase } }
  }
  const finish = (warn: Warn): void => {
    warnUnscaled([...unscaled], options, warn)
    warnDropped([...dropped], options, warn)
  }
  return { scale, finish }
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
    factors[from + i] = count > 0 ? count / inverses[i]! : NaN
    if (error) error[from + i]! /= factors[from + i]!
  })
  return lost
}

function checkWindowWork(parts: Parts<ScalingInput>, { window, windowStep }: Options): void {
  let work = 0
  for (const part of parts) {
    for (const { from, to } of rowsOf(part.tracks()))
      work += Math.min(window, to - from) * Math.max(0, to - from - window)
  }
  if (work / windowStep <= MOST_WINDOW_WORK) return
  throw new InputError('LIMIT_EXCEEDED', {
    message: `Windows of ${formatCount(window)} every ${formatCount(windowStep)} positions are too many for this profile. Raise normalization.windowStep.`,
    details: { field: 'normalization.windowStep', limit: MOST_WINDOW_WORK },
  })
}

function windowScaler(options: Options, bases: string, finderOf: FinderOf): Scaler {
  const { window, windowStep, dynamic } = options
  const unscaled: string[] = []
  let lost = 0
  const scale: Scaler['scale'] = (part) => {
    const finder = finderOf(part)
    const { tracks, reactivity, rows } = finder
    const input = { tracks, reactivity, error: part.error() }
    const isCounted = dynamic ? slotsWithBases(tracks, bases) : null
    const values = new Float64Array(reactivity.length).fill(1)
    for (const row of rows) {
      if (reactivity.subarray(row.from, row.to).every(Number.isNaN)) continue
      const axis = isCounted
        ? countedAxis(row, isCounted)
        : positionAxis(row, tracks.references.lengths[row.reference]!)
      const lostHere = scaleRow(input, row, windowsOf(row, axis, window, windowStep), finder, values)
      if (lostHere === null) unscaled.push(rowLabel(tracks, row))
      else lost += lostHere
    }
    return { ...input, factors: { per: 'slot', values } }
  }
  const finish = (warn: Warn): void => {
    warnUnscaled(unscaled, options, warn)
    if (lost === 0) return
    warn({
      code: 'WINDOW_WITHOUT_FACTOR',
      message: `${formatCount(lost)} positions lie only in windows with no ${options.method} factor, and have no value. Widen normalization.window.`,
    })
  }
  return { scale, finish }
}

function fixedScaler(factor: number): Scaler {
  return {
    scale(part) {
      const input = { tracks: part.tracks(), reactivity: part.reactivity(), error: part.error() }
      for (const column of factor === 1 ? [] : [input.reactivity, input.error ?? []]) {
        for (let slot = 0; slot < column.length; slot++) column[slot]! /= factor
      }
      return { ...input, factors: { per: 'profile', values: Float64Array.of(factor) } }
    },
  }
}

/** Finds whatever the scaling needs to know of all the parts. */
export function scalerFor(
  parts: Parts<ScalingInput>,
  options: Options,
  { bases, scratch = newScratch() }: ScalingSetting,
): Scaler {
  const finderOf: FinderOf = rememberLast((part) => new ScaleFinder(part, options, scratch))
  if (givenBaseFactors(options)) return rangeScaler(parts, options, finderOf)
  if (typeof options.factor === 'number') return fixedScaler(options.factor)
  if (!NORMALIZERS[options.method].fit) return fixedScaler(1)
  if (options.window === 0) return rangeScaler(parts, options, finderOf)
  checkWindowWork(parts, options)
  return windowScaler(options, bases, finderOf)
}
