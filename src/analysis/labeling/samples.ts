import type { SampleLabeling } from '../../core/conversions.js'
import { InputError } from '../../core/errors.js'
import { listSome, quote, suggest } from '../../core/wording.js'

/** One number for every sample, or one by name. */
export type PerSample = number | Record<string, number>

/** Values by the names of samples. `source` is the file or the field that gave them, for messages. */
export interface BySample<Value> {
  source: string
  values: ReadonlyMap<string, Value>
}

/** Returns the value of each sample. `what` names the value in the error for a sample that has none. */
export function lookUpSamples<Value>(
  { source, values }: BySample<Value>,
  samples: readonly string[],
  what: string,
): Value[] {
  const missing = samples.filter((name) => !values.has(name))
  if (missing.length === 0) return samples.map((name) => values.get(name)!)
  const unused = [...values.keys()].filter((name) => !samples.includes(name))
  throw new InputError('SAMPLE_MISSING', {
    message:
      `${quote(source)} gives no ${what} for ${listSome(missing.map(quote))}.` +
      (suggest(missing[0]!, unused) || ' Give one for every sample.'),
    details: { samples: missing.slice(0, 100) },
  })
}

export function numbersOfSamples(given: PerSample, samples: readonly string[], field: string): number[] {
  if (typeof given === 'number') return samples.map(() => given)
  return lookUpSamples({ source: field, values: new Map(Object.entries(given)) }, samples, 'value')
}

/** Without a sample table, a sample has the same label time for every type, and all samples are one group. */
export function labelingsFromTimes(
  labelTime: PerSample | null,
  samples: readonly string[],
  types: readonly string[],
): SampleLabeling[] {
  const times = numbersOfSamples(labelTime ?? NaN, samples, 'labelTime')
  return times.map((time) => ({ times: types.map(() => time), group: '' }))
}

export function isLabeled({ times }: SampleLabeling): boolean {
  return times.some((time) => time !== 0)
}
