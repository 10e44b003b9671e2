import { CONDITIONS, type DetailedProfile, type SnrCurves } from '../../core/detailed-profile.js'
import type { Factors } from '../../core/factors.js'
import { senseCodes } from '../../core/rna-sense.js'
import { OTHER_BASE } from '../../core/bases.js'
import type { Column } from '../../core/tracks.js'
import { VERSION } from '../../core/version.js'
import type { Dataset, GroupWriter } from '../hdf5/datasets.js'
import {
  columnDataset,
  type FileLayout,
  layoutOf,
  positionDataset,
  type TracksLayout,
  writeLayout,
} from '../hdf5/layout.js'
import { writeHdf5 } from '../hdf5/write.js'
import { countType } from '../counts/events.js'
import {
  bandDataset,
  depthDataset,
  fragmentsDataset,
  rateDataset,
  SEQUENCE_DATASET,
  SNR_AXIS_DATASET,
  SNR_CURVE_DATASETS,
} from './datasets.js'

export interface ProfileFileOptions {
  /** Default: the root. */
  group?: string | null
  /** The job's resolved options. */
  options: Record<string, unknown>
  /** Adds the datasets of a later stage to the profile's group. */
  addDatasets?: (group: GroupWriter) => void
}

function normDataset({ per, values }: Factors, layout: FileLayout): Dataset {
  if (per === 'slot') return columnDataset(layout, values, { type: 'float64', background: 1 })
  return { type: 'float64', values, shape: per === 'profile' ? [] : [values.length] }
}

/** The RNA's bases, by which factors that vary by position may have been chosen. */
function sequenceDataset(layout: TracksLayout): Dataset {
  const codes = senseCodes(layout.tracks)
  return positionDataset(layout, { type: 'int8', background: -1 }, (cells, at, slot, length) => {
    for (let i = 0; i < length; i++) if (codes[slot + i] !== OTHER_BASE) cells[at + i] = codes[slot + i]!
  })
}

/** Treated plus untreated depth at each position, averaged over the rows. */
function meanCoverage({ conditions = {}, tracks }: DetailedProfile, [rows, width]: number[]): Float64Array {
  const coverage = new Float64Array(width!)
  for (const depth of [conditions.treated?.depth, conditions.untreated?.depth]) {
    if (!depth) continue
    for (const { start, end, offset } of tracks.segments) {
      for (let position = start; position < end; position++)
        coverage[position]! += depth[offset + position - start]!
    }
  }
  return coverage.map((total) => total / rows!)
}

function writeCurves(group: GroupWriter, curves: SnrCurves): void {
  group.add(SNR_AXIS_DATASET, { type: 'float64', values: curves.relativeDepth })
  for (const [key, name] of Object.entries(SNR_CURVE_DATASETS)) {
    const curve = curves[key as keyof typeof SNR_CURVE_DATASETS]
    if (!curve) continue
    group.add(name, { type: 'float64', values: curve.snr })
    group.add(bandDataset(name), { type: 'float64', values: curve.band })
  }
}

function writeColumns(group: GroupWriter, profile: DetailedProfile, layout: TracksLayout): void {
  const { reactivity, error, depth, conditions = {}, terminations } = profile
  const measure = (column: Column): Dataset =>
    columnDataset(layout, column, { type: 'float32', background: NaN })
  const count = (column: Column): Dataset =>
    columnDataset(layout, column, { type: countType(column), background: 0 })
  group.add('reactivity', measure(reactivity))
  group.add('error', measure(error ?? reactivity.map(() => NaN)))
  group.add(
    'roi-mask',
    positionDataset(layout, { type: 'bool', background: 0 }, (cells, at, slot, length) => {
      for (let i = 0; i < length; i++) cells[at + i] = Number.isNaN(reactivity[slot + i]) ? 0 : 1
    }),
  )
  if (depth && !conditions.treated) group.add('depth', count(depth))
  if (terminations) group.add('terminations', count(terminations))
  for (const condition of CONDITIONS) {
    const rates = conditions[condition]
    if (!rates) continue
    group.add(rateDataset(condition), measure(rates.rate))
    group.add(depthDataset(condition), count(rates.depth))
  }
}

function writePerRow(group: GroupWriter, profile: DetailedProfile): void {
  const { factors, reads, fragments = {}, snr, meanSnr } = profile
  if (reads) group.add('reads', { type: countType(reads), values: reads })
  if (snr) group.add('SNR', { type: 'float32', values: snr })
  if (meanSnr) group.add('mean-snr', { type: 'float32', values: meanSnr })
  for (const condition of CONDITIONS) {
    const values = fragments[condition]
    if (values) group.add(fragmentsDataset(condition), { type: 'float64', values })
  }
  const byBase = factors?.byBase
  if (byBase) group.add('base-factors', { type: 'float64', values: byBase, shape: [byBase.length / 4, 4] })
}

/** Writes a `reactivity.h5` with whichever details the profile has, and returns its layout. */
export async function writeProfileHdf5(
  path: string,
  profile: DetailedProfile,
  { group: name, options, addDatasets }: ProfileFileOptions,
): Promise<FileLayout['kind']> {
  const { factors, heatmap, snrCurves } = profile
  const layout = layoutOf(profile.tracks)
  await writeHdf5(path, (root) => {
    const group = name ? root.group(name) : root
    const attributes = {
      layout: layout.kind,
      version: VERSION,
      signal: profile.signal,
      options: JSON.stringify(options),
    }
    for (const holder of [root, group]) holder.setAttributes(attributes)
    writeLayout(group, layout)
    writeColumns(group, profile, layout)
    if (factors) group.add('norm', normDataset(factors, layout))
    if (factors?.per === 'slot' && name !== SEQUENCE_DATASET)
      root.add(SEQUENCE_DATASET, sequenceDataset(layout))
    writePerRow(group, profile)
    if (heatmap) group.add('heatmap', { type: 'float32', values: heatmap, shape: [4, 7] })
    if (snrCurves) writeCurves(group, snrCurves)
    if (profile.conditions?.treated && layout.kind === 'padded') {
      group.add('coverage', { type: 'float32', values: meanCoverage(profile, layout.shape) })
    }
    addDatasets?.(group)
  })
  return layout.kind
}
