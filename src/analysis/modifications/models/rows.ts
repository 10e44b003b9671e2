import { computeFeatures } from './features.js'
import { labelPositions } from './labels.js'
import { rowsWhere } from './predictor.js'
import type { LabelledRows } from './training.js'
import { InputError } from '../../../core/errors.js'
import { formatCount, quote } from '../../../core/wording.js'
import { Random } from '../../../stats/random.js'
import type { StepContext } from '../../../engine/definition.js'
import { loadSample, type Study } from '../../../jobs/inputs/modifications/counted-samples.js'
import type { KnownSites } from './known-sites.js'
import type { TrainJob } from '../../../options/train/resolve.js'

/** Rows times features. */
const MOST_CELLS = 60_000_000
/** A stream of the seed that no fit uses. */
const BACKGROUND_STREAM = -1

/** The labelled rows, and where each comes from. */
export interface TrainingRows extends LabelledRows {
  /** Into the study's samples, and into the known transcripts. */
  samples: Uint32Array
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
  { maxBackground, seed }: TrainJob,
): void {
  const background = rowsWhere(weights.length, (row) => isBackground[row] === 1 && weights[row]! > 0)
  if (background.length <= maxBackground) return
  for (const row of new Random(seed, BACKGROUND_STREAM).shuffle(background).subarray(maxBackground))
    weights[row] = 0
}

function checkBothLabels({ labels, weights }: TrainingRows, job: TrainJob, mod: string): void {
  const has = (label: number): boolean => labels.some((own, row) => own === label && weights[row]! > 0)
  if (has(0) && has(1)) return
  throw new InputError('INSUFFICIENT_DATA', {
    message: has(1)
      ? 'There is no negative to train on. Give "negatives", or another "background".'
      : `No ${mod} site of ${quote(job.sites.name)} has the counts for all of its features. Give counts that cover the sites.`,
  })
}

/** A row for each sample and labelled position, but for those that lack a feature. */
export async function buildRows(
  context: StepContext,
  job: TrainJob,
  study: Study,
  known: KnownSites,
  minCoverage: number,
): Promise<TrainingRows> {
  const positionsOf = (number: number): ReturnType<typeof labelPositions> => {
    const transcript = known.transcripts[number]!
    return labelPositions(study.sequenceOf(transcript), known.bases, known.on(transcript), job.background)
  }
  const most =
    study.samples.length * known.transcripts.reduce((sum, _, number) => sum + positionsOf(number).length, 0)
  const rows = allocate(most, job.features)
  const isBackground = new Uint8Array(most)
  let count = 0
  for (const [sample, name] of study.samples.entries()) {
    const loaded = await loadSample(study, name, job.inputs.maxDepth)
    known.transcripts.forEach((transcript, number) => {
      const data = loaded.dataOf(transcript)
      const columns = computeFeatures(data, job.features)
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
          isEligible && (minCoverage === 0 || data.treated.mean('coverage')[index]! >= minCoverage),
        )
        isBackground[row] = Number(position.isBackground)
      }
    })
  }
  if (count < most) {
    const message = `${formatCount(most - count)} of ${formatCount(most)} positions lack a feature, because the table leaves their coverage out. They are not used.`
    context.warn({ code: 'FEATURES_MISSING', message })
  }
  const filled = firstRows(rows, count)
  thinBackground(filled, isBackground, job)
  checkBothLabels(filled, job, known.mod)
  return filled
}
