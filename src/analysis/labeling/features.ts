import { compareNames, type ConversionTable } from '../../core/conversions.js'
import { InputError } from '../../core/errors.js'
import { formatCount, quote } from '../../core/wording.js'

export interface FeatureOptions {
  /** Drops reads that are unassigned in all, or in any, of the feature columns. */
  dropUnassigned: 'all' | 'any'
  /** Columns in which `a+b` counts for both `a` and `b`. */
  splitFeatures: string[]
}

/** One feature in one sample. */
export interface SampleFeature {
  sample: number
  /** Its value in each feature column. */
  names: string[]
  groups: number[]
}

const UNASSIGNED = new Set(['', 'NA', '__no_feature'])
const MOST_COPIES = 10_000

function splitNames(names: string[], isSplit: boolean[]): string[][] {
  const choices = names.map((name, column) =>
    isSplit[column] && /[^+]/.test(name) ? [...new Set(name.split('+').filter(Boolean))] : [name],
  )
  if (choices.reduce((product, { length }) => product * length, 1) > MOST_COPIES) {
    throw new InputError('LIMIT_EXCEEDED', {
      message: `${quote(names.join())} splits into more than ${formatCount(MOST_COPIES)} features. Split fewer columns.`,
      details: { limit: MOST_COPIES },
    })
  }
  return choices.reduce<string[][]>(
    (done, parts) => done.flatMap((head) => parts.map((part) => [...head, part])),
    [[]],
  )
}

/** The features to fit, by sample and then by name. */
export function listFeatures(
  { groups, featureColumns }: ConversionTable,
  options: FeatureOptions,
): SampleFeature[] {
  const isSplit = featureColumns.map((column) => options.splitFeatures.includes(column))
  const isUnassigned = (name: string): boolean => UNASSIGNED.has(name)
  const features = new Map<string, SampleFeature>()
  groups.forEach(({ sample, feature }, group) => {
    if (options.dropUnassigned === 'all' ? feature.every(isUnassigned) : feature.some(isUnassigned)) return
    for (const names of splitNames(feature, isSplit)) {
      const key = JSON.stringify([sample, names])
      if (!features.has(key)) features.set(key, { sample, names, groups: [] })
      features.get(key)!.groups.push(group)
    }
  })
  return [...features.values()].sort((a, b) => a.sample - b.sample || compareNames(a.names, b.names))
}

/** Returns a function that gives the numbers of a feature's rows. */
export function rowFinder({ groups, rows }: ConversionTable): (feature: SampleFeature) => number[] {
  // A chain through the rows of each group.
  const first = new Int32Array(groups.length).fill(-1)
  const next = new Int32Array(rows.weights.length)
  for (let row = next.length - 1; row >= 0; row--) {
    const group = rows.values[row * rows.width]!
    next[row] = first[group]!
    first[group] = row
  }
  return (feature) => {
    const found: number[] = []
    for (const group of feature.groups)
      for (let row = first[group]!; row >= 0; row = next[row]!) found.push(row)
    return found
  }
}
