import { InputError, type Warn } from '../../../core/errors.js'
import { formatCount, quote } from '../../../core/wording.js'
import { Random } from '../../../stats/random.js'
import { type CountedSamples, loadSample } from '../samples.js'
import { computeFeatures } from './features.js'
import type { KnownSites } from './known-sites.js'
import { type Background, type LabelledPosition, labelPositions } from './labels.js'
import { rowsWhere } from './predictor.js'
import type { LabelledRows } from './training.js'

/** Rows times features. */
const MOST_CELLS = 60_000_000
/** A stream of the seed that no fit uses. */
const BACKGROUND_STREAM = -1

export interface RowOptions {
  features: string[]
  background: Background
  /** The most background rows to train on. */
  maxBackgroundRows: number
  /** The least mean treated coverage of a call. */
  minDepth: number
  /** The depth that pileups are thinned to. */
  maxDepth: number | null
  seed: number
}

/** The labelled rows, and where each comes from. */
export interface TrainingRows extends LabelledRows {
  /** Numbers into the counted samples. */
  samples: Uint32Array
  /** Numbers into the transcripts of the known sites. */
  transcripts: Uint32Array
  indices: Uint32Array
  /** 1 where the letter is one that the model calls. Only these rows judge it. */
  eligible: Uint8Array
}

function allocate(count: number, features: string[]): TrainingRows {
  if (count * Math.max(features.length, 10) > MOST_CELLS) {
    throw new InputError('LIMIT_EXCEEDED', {
      message:
        `${formatCount(count)} positions of ${features.length} features are too many to train on: the limit is ` +
        `${formatCount(MOST_CELLS)} values. Choose some \`transcripts\` or \`chromosomes\`, or fewer features.`,
      details: { limit: MOST_CELLS },
    })
  }
  return {
    features,
    columns: features.map(() => new Float64Array(count)),
    labels: new Uint8Array(count),
    weights: new Uint8Array(count),
    callable: new Uint8Array(count),
    eligible: new Uint8Array(count),
    samples: new Uint32Array(count),
    transcripts: new Uint32Array(count),
    indices: new Uint32Array(count),
  }
}

function firstRows({ features, columns, ...perRow }: TrainingRows, count: number): TrainingRows {
  const cut = Object.entries(perRow).map(([name, values]) => [name, values.subarray(0, count)])
  return {
    ...(Object.fromEntries(cut) as typeof perRow),
    features,
    columns: columns.map((column) => column.subarray(0, count)),
  }
}

function thinBackground(
  { weights }: TrainingRows,
  isBackground: Uint8Array,
  { maxBackgroundRows, seed }: RowOptions,
): void {
  const background = rowsWhere(weights.length, (row) => isBackground[row] === 1 && weights[row]! > 0)
  if (background.length <= maxBackgroundRows) return
  for (const row of new Random(seed, BACKGROUND_STREAM).shuffle(background).subarray(maxBackgroundRows))
    weights[row] = 0
}

function checkBothLabels({ labels, weights }: TrainingRows, { mod, fileName }: KnownSites): void {
  const has = (label: number): boolean => labels.some((own, row) => own === label && weights[row]! > 0)
  if (has(0) && has(1)) return
  throw new InputError('INSUFFICIENT_DATA', {
    message: has(1)
      ? 'There is no negative to train on. Give "negatives", or another "background".'
      : `No ${mod} site of ${quote(fileName)} is unmasked and has the counts for all of its features. Give counts that cover the sites.`,
  })
}

/** A row for each sample and labelled position, but for those that are masked or lack a feature. */
export async function buildRows(
  counted: CountedSamples,
  known: KnownSites,
  options: RowOptions,
  warn: Warn,
): Promise<TrainingRows> {
  const { features, background, minDepth, maxDepth } = options
  const positionsOf = (number: number): LabelledPosition[] => {
    const transcript = known.transcripts[number]!
    const masked = counted.maskOf(transcript)
    const positions = labelPositions(
      counted.sequenceOf(transcript),
      known.bases,
      known.on(transcript),
      background,
    )
    return positions.filter(({ index }) => !masked[index])
  }
  const most =
    counted.samples.length * known.transcripts.reduce((sum, _, number) => sum + positionsOf(number).length, 0)
  const rows = allocate(most, features)
  const isBackground = new Uint8Array(most)
  let count = 0
  for (const [sample, name] of counted.samples.entries()) {
    const loaded = await loadSample(counted, name, maxDepth)
    known.transcripts.forEach((transcript, number) => {
      const data = loaded.dataOf(transcript)
      const columns = computeFeatures(data, features)
      for (const position of positionsOf(number)) {
        const { index } = position
        if (columns.some((column) => Number.isNaN(column[index]))) continue
        const row = count++
        const isEligible = known.bases.includes(data.sequence[index]!)
        columns.forEach((column, feature) => (rows.columns[feature]![row] = column[index]!))
        rows.samples[row] = sample
        rows.transcripts[row] = number
        rows.indices[row] = index
        rows.labels[row] = position.label
        rows.weights[row] = position.weight
        rows.eligible[row] = Number(isEligible)
        rows.callable[row] = Number(
          isEligible && (minDepth === 0 || data.treated.mean('coverage')[index]! >= minDepth),
        )
        isBackground[row] = Number(position.isBackground)
      }
    })
  }
  if (count < most) {
    const message = `${formatCount(most - count)} of ${formatCount(most)} positions lack a feature, because the table leaves their coverage out. They are not used.`
    warn({ code: 'FEATURES_MISSING', message })
  }
  const filled = firstRows(rows, count)
  thinBackground(filled, isBackground, options)
  checkBothLabels(filled, known)
  return filled
}
