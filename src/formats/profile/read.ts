import {
  CONDITIONS,
  type DetailedProfile,
  type PerCondition,
  type Rates,
  smallestDepth,
  type SnrCurve,
  type SnrCurves,
} from '../../core/detailed-profile.js'
import { BASE_LETTERS } from '../../core/bases.js'
import type { NamedFile } from '../../core/files.js'
import type { Profile, Signal } from '../../core/profile.js'
import { rowsOf } from '../../core/tracks.js'
import { quote } from '../../core/wording.js'
import { UNKNOWN_LETTER } from '../hdf5/layout.js'
import { type GroupReader, readHdf5 } from '../hdf5/read.js'
import { layoutByOrder, readColumn, readLayout, type StoredLayout } from '../hdf5/read-layout.js'
import {
  bandDataset,
  depthDataset,
  fragmentsDataset,
  rateDataset,
  SEQUENCE_DATASET,
  SNR_AXIS_DATASET,
  SNR_CURVE_DATASETS,
} from './datasets.js'
import type { Warning } from '../../core/errors.js'
import type { Sequences } from '../../core/references.js'

export interface ProfileReading {
  /** The job's FASTA, if it has one. cmuts's files take their names, lengths and bases from it. */
  sequences?: Sequences
  /** What a table is taken to hold if it does not say. Default: mutation. */
  signal?: Signal
  warn?: (warning: Warning) => void
}

function readCurves(group: GroupReader): SnrCurves | undefined {
  const relativeDepth = group.has(SNR_AXIS_DATASET)
    ? Float64Array.from(group.numbers(SNR_AXIS_DATASET))
    : null
  const curve = (name: string): SnrCurve | null => {
    if (!group.has(name) || !group.has(bandDataset(name))) return null
    const [snr, band] = [name, bandDataset(name)].map((one) => Float64Array.from(group.numbers(one)))
    return snr!.length === relativeDepth?.length && band!.length === snr!.length
      ? { snr: snr!, band: band! }
      : null
  }
  const treated = curve(SNR_CURVE_DATASETS.treated)
  if (!relativeDepth || !treated) return undefined
  return {
    relativeDepth,
    treated,
    untreated: curve(SNR_CURVE_DATASETS.untreated),
    pareto: curve(SNR_CURVE_DATASETS.pareto),
  }
}

/** The file's rows need not be the tracks': a FASTA may order the references differently. */
function readPerRow(group: GroupReader, name: string, layout: StoredLayout): Float64Array | undefined {
  if (!group.has(name)) return undefined
  const stored = group.numbers(name)
  const byRow = new Map(layout.rows.map(({ reference, strand }, row) => [strand + reference, stored[row]]))
  return Float64Array.from(
    rowsOf(layout.tracks),
    ({ reference, strand }) => byRow.get(strand + reference) ?? NaN,
  )
}

function readFragments(group: GroupReader, layout: StoredLayout): DetailedProfile['fragments'] {
  return Object.fromEntries(
    CONDITIONS.flatMap((condition) => {
      const fragments = readPerRow(group, fragmentsDataset(condition), layout)
      return fragments ? [[condition, fragments]] : []
    }),
  )
}

function cmutsLayout(
  root: GroupReader,
  group: GroupReader,
  { sequences, warn }: ProfileReading,
): StoredLayout {
  const layout = layoutByOrder(group, 'reactivity', sequences)
  if (sequences) return layout
  warn?.({
    code: 'REFERENCES_UNNAMED',
    message: `${quote(group.file.name)} names no references, so they are numbered from 1. Give the FASTA as "reference" for names, lengths and bases.`,
  })
  if (root.has(SEQUENCE_DATASET)) {
    const { letters } = layout.tracks
    readColumn(root, SEQUENCE_DATASET, layout, new Int32Array(letters.length)).forEach((code, slot) => {
      letters[slot] = BASE_LETTERS.charCodeAt(code) || UNKNOWN_LETTER
    })
  }
  return layout
}

/** Reads our `reactivity.h5` or cmuts's. The SNR is as the file stores it: see `withMeanSnr`. */
export function readProfileHdf5(
  file: NamedFile,
  wanted: string | undefined,
  reading: ProfileReading,
): Promise<DetailedProfile> {
  return readHdf5(file, (root) => {
    const group = root.choose(['reactivity'], wanted, 'profile')
    const layout = group.has('names')
      ? readLayout(group, reading.sequences)
      : cmutsLayout(root, group, reading)
    const column = (name: string): Float64Array | null => {
      if (!group.has(name)) return null
      const values = readColumn(group, name, layout, new Float64Array(layout.tracks.letters.length))
      for (let slot = 0; slot < values.length; slot++) if (!Number.isFinite(values[slot])) values[slot] = NaN
      return values
    }
    const conditions = CONDITIONS.flatMap((condition) => {
      const [rate, depth] = [column(rateDataset(condition)), column(depthDataset(condition))]
      return rate && depth ? [[condition, { rate, depth }] as const] : []
    })
    const { treated, ...controls }: Partial<PerCondition<Rates>> = Object.fromEntries(conditions)
    const error = column('error')
    const heatmap = group.has('heatmap') && group.shape('heatmap').join() === '4,7'
    const profile: Profile = {
      tracks: layout.tracks,
      signal: group.attribute('signal') === 'stop' ? 'stop' : 'mutation',
      reactivity: column('reactivity')!,
      error: error?.some((value) => !Number.isNaN(value)) ? error : null,
      depth: treated ? smallestDepth({ treated, ...controls }) : column('depth'),
    }
    return {
      ...profile,
      snr: readPerRow(group, 'SNR', layout),
      snrCurves: readCurves(group),
      conditions: Object.fromEntries(conditions),
      reads: readPerRow(group, 'reads', layout),
      fragments: readFragments(group, layout),
      heatmap: heatmap ? Float64Array.from(group.numbers('heatmap')) : undefined,
      terminations: group.has('terminations')
        ? readColumn(group, 'terminations', layout, new Uint32Array(layout.tracks.letters.length))
        : undefined,
    }
  })
}
