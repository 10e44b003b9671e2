import { baseMask, isLowerCase, OTHER_BASE } from '../../core/bases.js'
import { InputError, type Warn } from '../../core/errors.js'
import { type Interval, toIntervals } from '../../core/references.js'
import {
  forEachOverlap,
  mayHold,
  type Row,
  rowsOf,
  type StrandedInterval,
  type Tracks,
} from '../../core/tracks.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import type { SelectionOptions } from './options.js'
import { senseCodes } from '../../core/rna-sense.js'

const ALL_BASES = 0b1111

/** As `senseCodes`, for an option that is meaningless unless the bases are known. */
export function knownSenseCodes(tracks: Tracks, option: string): Uint8Array {
  const codes = senseCodes(tracks)
  // A part's letters are a FASTA's, even if all of them are N.
  if (tracks.part || codes.length === 0 || codes.some((code) => code !== OTHER_BASE)) return codes
  throw new InputError('INSUFFICIENT_DATA', {
    message: `${option} needs the bases, which the profile does not give. Send its FASTA as "reference".`,
    details: { field: option },
  })
}

/** 1 where the RNA's base is one of `bases`. Choosing all four also keeps letters such as N. */
export function slotsWithBases(tracks: Tracks, bases: string): Uint8Array {
  const wanted = baseMask(bases)
  if (wanted === ALL_BASES) return new Uint8Array(tracks.letters.length).fill(1)
  const slots = knownSenseCodes(tracks, 'reactivity.bases')
  for (let slot = 0; slot < slots.length; slot++) slots[slot] = (wanted >> slots[slot]!) & 1
  return slots
}

export function rowLabel({ references }: Tracks, { reference, strand }: Row): string {
  return quote(references.names[reference]!) + (strand === '-' ? ' (-)' : '')
}

/** A record wholly in lower case marks nothing. Returns how many positions it took. */
function maskLowerCase(selected: Uint8Array, { letters }: Tracks, rows: readonly Row[]): number {
  let masked = 0
  for (const { from, to } of rows) {
    let lower = 0
    for (let slot = from; slot < to; slot++) if (isLowerCase(letters[slot]!)) lower++
    if (lower === 0 || lower === to - from) continue
    for (let slot = from; slot < to; slot++) if (isLowerCase(letters[slot]!)) selected[slot] = 0
    masked += lower
  }
  return masked
}

/** As `selectPositions`, for any part. `lowerCase` is how many positions were masked for their case. */
export function markSelected(
  tracks: Tracks,
  options: SelectionOptions,
  mask: readonly Interval[],
): { selected: Uint8Array; lowerCase: number } {
  const selected = slotsWithBases(tracks, options.bases)
  const rows = rowsOf(tracks)
  const clear = (interval: StrandedInterval): void => {
    if (interval.end <= interval.start) return
    forEachOverlap(tracks.segments, interval, (slot, length) => selected.fill(0, slot, slot + length))
  }
  for (const { reference, strand } of rows) {
    const length = tracks.references.lengths[reference]!
    const [left, right] =
      strand === '+' ? [options.blank5p, options.blank3p] : [options.blank3p, options.blank5p]
    clear({ reference, strand, start: 0, end: left })
    clear({ reference, strand, start: length - right, end: length })
  }
  for (const interval of mask) {
    if (!mayHold(tracks, interval.reference)) continue
    clear({ ...interval, strand: '+' })
    clear({ ...interval, strand: '-' })
  }
  return { selected, lowerCase: options.maskLowercase ? maskLowerCase(selected, tracks, rows) : 0 }
}

export function warnOfLowerCase(masked: number, warn: Warn): void {
  if (masked === 0) return
  warn({
    code: 'LOWERCASE_MASKED',
    message: `${formatCount(masked)} positions in lower case were taken for primer sites and have no value. Set reactivity.maskLowercase to false to keep them.`,
  })
}

/** 1 at each position that the options allow, whatever its depth. The ends are the RNA's, so they swap on `-`. */
export function selectPositions(tracks: Tracks, options: SelectionOptions, warn: Warn): Uint8Array {
  const mask = toIntervals(options.mask, tracks.references, 'reactivity.mask')
  const { selected, lowerCase } = markSelected(tracks, options, mask)
  warnOfLowerCase(lowerCase, warn)
  return selected
}

/** The share of the positions, from the first to the last with any depth, that reach `floor`. NaN if none has. */
function coveredShare({ segments, from, to }: Row, depth: Float64Array, floor: number): number {
  let last = to - 1
  while (last >= from && !(depth[last]! > 0)) last--
  const segment = segments.findLast(({ offset }) => offset <= last)
  if (!segment) return NaN
  let deep = 0
  for (let slot = from; slot <= last; slot++) if (depth[slot]! >= floor) deep++
  return deep / (segment.start + last - segment.offset + 1)
}

type DepthOptions = Pick<SelectionOptions, 'minDepth' | 'coverageThreshold'>

/** As `deepPositions`, for any part. `thin` names the rows that are not covered well enough. */
export function markDeep(
  tracks: Tracks,
  selected: Uint8Array,
  depth: Float64Array,
  { minDepth, coverageThreshold }: DepthOptions,
): { deep: Uint8Array; thin: string[] } {
  const floor = Math.max(minDepth, Number.MIN_VALUE)
  const deep = new Uint8Array(selected.length)
  for (let slot = 0; slot < deep.length; slot++) deep[slot] = depth[slot]! >= floor ? selected[slot]! : 0
  if (coverageThreshold === 0) return { deep, thin: [] }
  const thin = rowsOf(tracks).filter((row) => coveredShare(row, depth, floor) < coverageThreshold)
  for (const { from, to } of thin) deep.fill(0, from, to)
  return { deep, thin: thin.map((row) => rowLabel(tracks, row)) }
}

export function warnOfThinRows(thin: readonly string[], { minDepth }: DepthOptions, warn: Warn): void {
  if (thin.length === 0) return
  warn({
    code: 'COVERAGE_TOO_LOW',
    message:
      `Too few positions reach a depth of ${formatCount(minDepth)} on ${listSome(thin)}, ` +
      'so no value is given there. Lower reactivity.coverageThreshold or reactivity.minDepth to keep them.',
  })
}

/** The `selected` positions that are deep enough, on references that are covered well enough. */
export function deepPositions(
  tracks: Tracks,
  selected: Uint8Array,
  depth: Float64Array,
  options: DepthOptions,
  warn: Warn,
): Uint8Array {
  const { deep, thin } = markDeep(tracks, selected, depth, options)
  warnOfThinRows(thin, options, warn)
  return deep
}
