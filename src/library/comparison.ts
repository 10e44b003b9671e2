import { Type } from '../core/typebox.js'
import type { CompareRequest } from '../../client/api.generated.js'
import { compare, type Groups, type Measurements } from '../analysis/comparison/compare.js'
import type { Mode } from '../analysis/comparison/modes.js'
import { powerWarnings } from '../analysis/comparison/power.js'
import { deepRates, deepReactivities } from '../analysis/comparison/samples.js'
import type { Warning } from '../core/errors.js'
import { askedDesign, type CompareJobOptions, groupDesign } from '../options/compare/design.js'
import { compareSchema } from '../options/compare/schema.js'
import { resolveRequest } from '../options/resolve.js'
import { checkedOptions, countColumns, insufficient, invalid, oneRna, trackedProfile } from './arguments.js'
import type { Counts, FieldsOf, Profile } from './types.js'

const FIELDS = ['test', 'alpha', 'minDepth'] as const

export type ComparisonOptions = FieldsOf<CompareRequest, typeof FIELDS>

/** The columns are NaN where a sample has no value, or too little depth. */
export interface ComparisonResult {
  test: NonNullable<CompareRequest['test']>
  statistic: Float64Array
  /** Positive where the first group is the higher. */
  effect: Float64Array
  pValue: Float64Array
  /** By the Benjamini–Hochberg method. */
  adjustedP: Float64Array
  significant: Uint8Array
  /** From diffscan and deltashape, else null. Positions are 1-based and inclusive. */
  regions: { start: number; end: number; statistic: number }[] | null
  warnings: Warning[]
}

interface Kind<Sample> {
  modes: Record<'single' | 'replicates', Mode>
  measure(
    field: string,
    sample: Sample,
    options: Pick<CompareJobOptions, 'test' | 'minDepth'>,
    length?: number,
  ): Measurements
}

const COUNTS: Kind<Counts> = {
  modes: { single: 'mod-vs-unmod', replicates: 'biological-replicates' },
  measure(field, sample, { minDepth }, length) {
    const counts = countColumns(field, sample, length)
    return { values: deepRates(counts, minDepth), counts }
  },
}

const REACTIVITIES: Kind<Profile> = {
  modes: { single: 'reactivity-results', replicates: 'reactivity-groups' },
  measure(field, sample, { minDepth, test }, length) {
    const profile = trackedProfile(field, sample, length)
    const { error } = profile
    const values = deepReactivities(profile, minDepth)
    if (test !== 'deltashape') return { values }
    if (!error) throw invalid(`${field}.error`, 'is required by deltashape. Give it, or use diffscan.')
    return { values, errors: error }
  },
}

function compareGroups<Sample>(
  kind: Kind<Sample>,
  given: (Sample | readonly Sample[])[],
  options: unknown,
): ComparisonResult {
  const lists = given.map((group) => [group].flat() as Sample[])
  const [group1, group2] = lists.map((samples, g) => {
    if (samples.length === 0) throw invalid(`group${g + 1}`, 'is empty.')
    return samples.map((_, i) => `group${g + 1}[${i}]`)
  })
  const mode = kind.modes[group1!.length > 1 ? 'replicates' : 'single']
  const fields = Type.Pick(compareSchema, [...FIELDS]).properties
  const request = resolveRequest(compareSchema, checkedOptions(fields, options))
  const design = groupDesign(askedDesign(request, mode, [group1!.length, group2!.length]))
  const resolved = { ...design, minDepth: request.options.minDepth }
  const { length } = kind.measure(group1![0]!, lists[0]![0]!, resolved).values
  const measured = (fields: string[], samples: Sample[]): Measurements[] =>
    samples.map((sample, i) => kind.measure(fields[i]!, sample, resolved, length))
  const groups: Groups<Measurements> = [measured(group1!, lists[0]!), measured(group2!, lists[1]!)]

  const { test } = resolved
  const settings = { test, alpha: resolved.alpha ?? NaN }
  const comparison = compare(oneRna(length), groups, settings)
  if (!comparison.tested.includes(1))
    throw insufficient(
      `The samples share no position with a value and a depth of at least ${resolved.minDepth}.`,
    )
  const warnings = powerWarnings(groups, settings)
  const { statistic, effect, pValue, adjustedP, significant } = comparison
  const regions =
    comparison.regions?.map(({ start, end, statistic }) => ({ start: start + 1, end, statistic })) ?? null
  return { test, statistic, effect, pValue, adjustedP, significant, regions, warnings }
}

/** Tests the rates of one sample against another's, or of replicates against replicates, as the `compare` job does. */
export function compareCounts(
  group1: Counts | readonly Counts[],
  group2: Counts | readonly Counts[],
  options: ComparisonOptions = {},
): ComparisonResult {
  return compareGroups(COUNTS, [group1, group2], options)
}

/** The same for reactivities. */
export function compareReactivities(
  group1: Profile | readonly Profile[],
  group2: Profile | readonly Profile[],
  options: ComparisonOptions = {},
): ComparisonResult {
  return compareGroups(REACTIVITIES, [group1, group2], options)
}
