// Callers may write plain JavaScript, so every argument is checked, and copied before the science changes it.
import { type Static, type TObject, type TProperties, Type } from '../core/typebox.js'
import { InputError } from '../core/errors.js'
import type { Profile as TrackedProfile } from '../core/profile.js'
import { layOut, type Tracks } from '../core/tracks.js'
import { formatCount, quote } from '../core/wording.js'
import { validate } from '../engine/validate.js'
import { optionGroup } from '../options/fields.js'
import type { Counts, Profile, Values } from './types.js'

const KINDS = {
  value: { wanted: 'a finite number, NaN or null', allows: (x: number) => Math.abs(x) !== Infinity },
  size: {
    wanted: 'a finite number of 0 or more, NaN or null',
    allows: (x: number) => !(x < 0) && x !== Infinity,
  },
  count: { wanted: 'a finite number of 0 or more', allows: (x: number) => x >= 0 && x < Infinity },
  whole: { wanted: 'a whole number from 0 to 2³² − 1', allows: (x: number) => x >>> 0 === x },
  call: { wanted: '1, 0, NaN or null', allows: (x: number) => x === 0 || x === 1 || Number.isNaN(x) },
}

export function invalid(field: string, problem: string): InputError {
  return new InputError('REQUEST_INVALID', { message: `"${field}" ${problem}`, details: { fields: [field] } })
}

export function insufficient(message: string, details?: Record<string, unknown>): InputError {
  return new InputError('INSUFFICIENT_DATA', { message, details })
}

export function checkLength(field: string, length: number, expected = length): void {
  if (length === 0) throw invalid(field, 'is empty.')
  if (length !== expected)
    throw invalid(
      field,
      `has a length of ${formatCount(length)}, but what goes with it has ${formatCount(expected)}.`,
    )
}

/** A copy of `values`, with NaN for null. */
export function column(
  field: string,
  values: Values,
  kind: keyof typeof KINDS,
  length?: number,
): Float64Array {
  if (typeof values !== 'object' || typeof values?.length !== 'number')
    throw invalid(field, 'must be an array of numbers.')
  checkLength(field, values.length, length)
  const { wanted, allows } = KINDS[kind]
  const copy = new Float64Array(values.length)
  for (let i = 0; i < copy.length; i++) {
    const value: unknown = values[i] === null ? NaN : values[i]
    if (typeof value !== 'number' || !allows(value)) {
      const given = typeof value === 'string' ? quote(value) : String(values[i])
      throw invalid(`${field}[${i}]`, `must be ${wanted}, but it is ${given}.`)
    }
    copy[i] = value
  }
  return copy
}

export function countColumns(
  field: string,
  counts: Counts,
  length?: number,
): Record<keyof Counts, Float64Array> {
  const events = column(`${field}.events`, counts?.events, 'count', length)
  return { events, depth: column(`${field}.depth`, counts.depth, 'count', events.length) }
}

export function checkedSequence(sequence: string, field = 'sequence'): string {
  if (typeof sequence === 'string' && /^[ACGTURYSWKMBDHVN]+$/i.test(sequence)) return sequence
  throw invalid(field, 'must be a string of A, C, G, T, U or other IUPAC letters, with no spaces or title.')
}

/** One RNA on `+`, so that a slot is an index into the caller's arrays. Without a sequence, its bases are N. */
export function oneRna(length: number, sequence = 'N'.repeat(length)): Tracks {
  return {
    references: { names: ['RNA'], lengths: [length] },
    segments: layOut([{ reference: 0, strand: '+', start: 0, end: length }]),
    letters: new TextEncoder().encode(sequence),
  }
}

export function trackedProfile(field: string, profile: Profile, expectedLength?: number): TrackedProfile {
  const reactivity = column(`${field}.reactivity`, profile?.reactivity, 'value', expectedLength)
  const { length } = reactivity
  const { error, depth, sequence } = profile
  if (sequence !== undefined)
    checkLength(`${field}.sequence`, checkedSequence(sequence, `${field}.sequence`).length, length)
  return {
    tracks: oneRna(length, sequence),
    signal: 'mutation',
    reactivity,
    error: error ? column(`${field}.error`, error, 'size', length) : null,
    depth: depth ? column(`${field}.depth`, depth, 'size', length) : null,
  }
}

/** A field set to `undefined` passes validation, and would then replace its default. */
export function withoutUndefined<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(withoutUndefined) as Value
  if (Object.prototype.toString.call(value) !== '[object Object]') return value
  const given = Object.entries(value as object).filter(([, inner]) => inner !== undefined)
  return Object.fromEntries(given.map(([key, inner]) => [key, withoutUndefined(inner)])) as Value
}

/** `fields` come from the schema of the job that has the same options. */
export function checkedOptions<Fields extends TProperties>(
  fields: Fields,
  options: unknown,
): Partial<Static<TObject<Fields>>> {
  return validate(optionGroup(fields, ''), withoutUndefined(options), 'The options') as Partial<
    Static<TObject<Fields>>
  >
}

/** A misspelt control would otherwise be left out in silence. */
export function refuseOtherFields(data: object, known: readonly string[]): void {
  validate(optionGroup(Object.fromEntries(known.map((name) => [name, Type.Unknown()])), ''), data, 'The data')
}
