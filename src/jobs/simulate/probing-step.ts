import type { ProbingOptions } from '../../analysis/simulation/options.js'
import { inKeyOrder } from '../../analysis/simulation/record-order.js'
import { Sample } from '../../analysis/simulation/sample.js'
import { drawTruth } from '../../analysis/simulation/truth.js'
import type { BamHeader, BamRecord } from '../../formats/bam-writer/encode.js'
import { writeBam } from '../../formats/bam-writer/write-bam.js'
import type { StepContext } from '../../engine/definition.js'
import { givenStructures } from './given-structures.js'
import { conditionsOf } from '../../options/simulate/probing-options.js'
import { writeTruthFiles } from '../../formats/truth-files.js'

const RECORDS_PER_REPORT = 4096

function* recordsOf(
  sample: Sample,
  { sorted, references, length }: ProbingOptions,
  report: (records: number) => void,
): Generator<BamRecord> {
  const { recordCount } = sample
  const order = sorted
    ? inKeyOrder(recordCount, references * length, (record) => sample.coordinateOf(record))
    : null
  for (let done = 0; done < recordCount; done++) {
    if (done % RECORDS_PER_REPORT === 0) report(done)
    yield sample.record(order ? (order.next().value as number) : done)
  }
}

export async function simulateProbing(
  context: StepContext,
  options: ProbingOptions,
): Promise<Record<string, unknown>> {
  const truth = drawTruth(options, givenStructures(options)[0] ?? null)
  writeTruthFiles(context, truth, options)
  const header: BamHeader = {
    references: truth.references,
    sortOrder: options.sorted ? 'coordinate' : 'unsorted',
    lines: ['@PG\tID:probemill\tPN:probemill\tDS:simulated reads'],
  }
  const conditions = conditionsOf(options)
  const simulated = []
  for (const [index, condition] of conditions.entries()) {
    const sample = new Sample(truth, condition, options)
    const records = recordsOf(sample, options, (done) =>
      context.onProgress({ fraction: (index + done / sample.recordCount) / conditions.length }),
    )
    const file = `${condition}.bam`
    await writeBam(context.artifactPath(file), header, records)
    simulated.push({ condition, file, fragments: options.reads, records: sample.recordCount })
  }
  return { simulated }
}
