import { truePrimers } from '../../analysis/simulation/amplicons.js'
import { conditionsOf, type ProbingOptions, type RawReadOptions } from '../../analysis/simulation/options.js'
import { SimulatedSample } from '../../analysis/simulation/sample.js'
import {
  previewTruth,
  type ProbingPreview,
  trueRateNames,
  trueRates,
  trueStructures,
} from '../../analysis/simulation/truth-tables.js'
import { drawTruth, type Truth } from '../../analysis/simulation/truth.js'
import { refuseUnchangedVariants, trueVariants } from '../../analysis/simulation/variants.js'
import type { TaskContext, TaskOutputs } from '../../engine/task.js'
import {
  writeDotBrackets,
  writeFasta,
  writePrimerBed,
  writeTrueRates,
  writeTrueVariants,
} from '../../formats/truth-files.js'
import { givenStructures } from './given-structures.js'
import type { SimulateSummary } from './summary.js'
import { type SampleToWrite, writeAlignments, writeRawReads } from './write-reads.js'

function writeTruth(context: TaskOutputs, truth: Truth, options: ProbingOptions): void {
  writeTrueRates(context.artifactPath('true-rates.csv'), trueRateNames(options), trueRates(truth, options))
  const { strand, mixture, variants } = options
  const primers = truePrimers(options)
  if (primers.length > 0) writePrimerBed(context.artifactPath('primers.bed'), truth.references.names, primers)
  if (variants.length > 0)
    writeTrueVariants(context.artifactPath('variants.csv'), trueVariants(truth, variants))
  for (const part of mixture.keys()) {
    const name = part === 0 ? 'structures.db' : `structures-${part + 1}.db`
    writeDotBrackets(context.artifactPath(name), trueStructures(truth, strand === '-' ? '-' : '+', part))
    if (strand === 'both')
      writeDotBrackets(context.artifactPath(`antisense-${name}`), trueStructures(truth, '-', part))
  }
}

export async function simulateProbing(
  { options, raw, figures }: { options: ProbingOptions; raw?: RawReadOptions; figures: boolean },
  context: TaskContext<SimulateSummary>,
): Promise<ProbingPreview | null> {
  const truth = drawTruth(options, givenStructures(options)[0] ?? null)
  refuseUnchangedVariants(truth, options.variants)
  writeFasta(context.artifactPath('reference.fa'), truth.references.names, truth.letters)
  if (options.truth) writeTruth(context, truth, options)
  const conditions = conditionsOf(options)
  const simulated = []
  for (const [index, condition] of conditions.entries()) {
    const sample = new SimulatedSample(truth, condition, options)
    const toWrite: SampleToWrite = {
      sample,
      condition,
      options,
      pathOf: (name) => context.artifactPath(name),
      onProgress: (done) => context.onProgress({ fraction: (index + done) / conditions.length }),
    }
    const files = raw ? await writeRawReads(toWrite, raw) : await writeAlignments(toWrite, truth.references)
    simulated.push({ condition, ...files, fragments: options.reads, records: sample.recordCount })
  }
  context.addToSummary({ simulated })
  return figures ? previewTruth(truth, options) : null
}
