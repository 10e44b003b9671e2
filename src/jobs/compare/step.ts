import { compare, type Comparison } from '../../analysis/comparison/compare.js'
import { correlationMatrix } from '../../analysis/comparison/correlation-matrix.js'
import type { Mode } from '../../analysis/comparison/modes.js'
import { InputError } from '../../core/errors.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import { countFinite, sum } from '../../stats/moments.js'
import type { StepContext } from '../../engine/definition.js'
import { withOptionalFasta } from '../inputs/optional-fasta.js'
import type { CompareJobOptions } from '../../options/compare/resolve.js'
import { warnIfPowerless } from './power.js'
import { type CompareInputs, type JoinedSamples, loadSamples } from './samples.js'
import {
  SAVED_COMPARISON,
  SAVED_CORRELATION,
  type ComparisonSummary,
  type SavedCorrelation,
} from './saved.js'
import { writeComparison, writeMatrix, writeRegions } from './tables.js'

const MOST_REGIONS_IN_SUMMARY = 1000
const MOST_SAMPLES_IN_SUMMARY = 100

function nothingShared({ samples }: JoinedSamples, names: readonly string[], minDepth: number): InputError {
  const counts = samples.map(({ values }, i) => `${quote(names[i]!)} has ${formatCount(countFinite(values))}`)
  return new InputError('INSUFFICIENT_DATA', {
    message:
      `The samples share no position with a value and a depth of at least ${formatCount(minDepth)}: ` +
      `${listSome(counts)}. Lower "minDepth", or check that they cover the same RNA.`,
    details: { minDepth },
  })
}

function summariseRegions({ regions, tracks }: Comparison): ComparisonSummary['regions'] {
  return regions?.slice(0, MOST_REGIONS_IN_SUMMARY).map(({ reference, start, ...region }) => ({
    reference: tracks.references.names[reference]!,
    start: start + 1,
    ...region,
  }))
}

async function testGroups(
  context: StepContext,
  joined: JoinedSamples,
  inputs: CompareInputs,
  options: CompareJobOptions & { mode: Mode },
): Promise<ComparisonSummary> {
  const { tracks, samples } = joined
  const groups = [samples.slice(0, inputs.inFirstGroup), samples.slice(inputs.inFirstGroup)] as const
  const comparison = compare(tracks, groups, {
    test: options.test!,
    alpha: options.alpha ?? NaN,
    onProgress: (fraction) => context.onProgress({ fraction }),
  })
  const tested = sum(comparison.tested)
  if (tested === 0)
    throw nothingShared(
      joined,
      inputs.samples.map(({ name }) => name),
      options.minDepth,
    )
  warnIfPowerless(context, groups, options)
  const written = writeComparison(context.artifactPath('comparison.csv'), comparison, groups, options)
  const { regions } = comparison
  if (regions) writeRegions(context.artifactPath('regions.csv'), regions, tracks.references.names)
  if (options.figures) await context.save(SAVED_COMPARISON, comparison)
  return {
    tested,
    significant: sum(comparison.significant),
    ...written,
    ...(regions && { regionCount: regions.length, regions: summariseRegions(comparison) }),
  }
}

export async function runComparison(
  context: StepContext,
  inputs: CompareInputs,
  planned: CompareJobOptions,
): Promise<Record<string, unknown>> {
  const { options, ...joined } = await withOptionalFasta(inputs.fasta, context.scratchDir, (sequences) =>
    loadSamples(inputs, planned, { sequences, warn: (warning) => context.warn(warning) }),
  )
  const { mode } = options
  const comparison =
    mode === 'correlation' ? undefined : await testGroups(context, joined, inputs, { ...options, mode })

  const names = inputs.samples.map(({ name }) => name)
  const matrix = correlationMatrix(joined.samples.map(({ values }) => values))
  if (matrix.positions.every((row, i) => row.every((shared, j) => i === j || shared === 0))) {
    throw nothingShared(joined, names, options.minDepth)
  }
  writeMatrix(context.artifactPath('correlation-pearson.csv'), names, matrix.pearson)
  writeMatrix(context.artifactPath('correlation-spearman.csv'), names, matrix.spearman)
  const correlation: SavedCorrelation = { samples: names, ...matrix }
  if (options.figures) await context.save(SAVED_CORRELATION, correlation)
  return {
    options: { ...options, names },
    signal: joined.signal,
    ...(comparison && { comparison }),
    ...(names.length <= MOST_SAMPLES_IN_SUMMARY && { correlation }),
  }
}
