// The checks of the samples that `detect` and `train` share.
import { createHash } from 'node:crypto'
import type { DataType } from '../../../analysis/modifications/data-types.js'
import { endsUsedBy, readEndsCheck, uncheckedReadEnds } from '../../../analysis/modifications/read-ends.js'
import type { CountedReplicate, CountedSamples } from '../../../analysis/modifications/samples.js'
import type { Check } from '../../../core/checks.js'
import {
  sameFileChecks,
  type SampleCheck,
  type SampleSource,
  worstOfSamples,
} from '../../../core/sample-checks.js'
import { quote } from '../../../core/wording.js'
import type { TaskContext } from '../../../engine/task.js'
import type { CountInputs } from './plan.js'

/** A checksum of the counts also finds a copy in another format, or within a table. */
async function checksumOf(replicate: CountedReplicate, { columns }: CountedSamples): Promise<string> {
  const hash = createHash('sha256')
  const transcripts = await replicate.load()
  for (const name of [...transcripts.keys()].sort()) {
    hash.update(name)
    for (const column of columns) hash.update(transcripts.get(name)![column]!)
  }
  return hash.digest('hex')
}

async function copyChecks(counted: CountedSamples): Promise<Check[]> {
  if (counted.replicates.length < 2) return []
  const sources: SampleSource[] = []
  for (const one of counted.replicates) {
    const isControl = one.condition === 'control'
    sources.push({
      name: `${quote(one.sample)} (${isControl ? 'untreated' : 'treated'} replicate ${quote(one.replicate)})`,
      group: one.sample,
      isControl,
      checksum: await checksumOf(one, counted),
    })
  }
  return sameFileChecks(sources)
}

async function readEndsChecks(
  context: TaskContext<unknown>,
  { counting, replicates }: CountInputs,
  dataTypes: readonly DataType[],
): Promise<Check[]> {
  const used = endsUsedBy(dataTypes)
  if (used.length === 0) return []
  // Protocols that count 5' ends alone begin their reads there.
  if (!counting) return used.includes('end3') ? [uncheckedReadEnds()] : []
  const checks: SampleCheck[] = []
  for (const { file, count } of replicates) {
    const { readEnds } = (await context.load(count)).data
    checks.push({
      sample: file.name,
      check: readEndsCheck(file.name, readEnds, used, counting.ignoreReadLengthEnds),
    })
  }
  return worstOfSamples(checks)
}

/** `dataTypes` are those that are scored or learnt from. */
export async function checkSamples(
  context: TaskContext<unknown>,
  inputs: CountInputs,
  counted: CountedSamples,
  dataTypes: readonly DataType[],
): Promise<void> {
  context.addChecks([...(await copyChecks(counted)), ...(await readEndsChecks(context, inputs, dataTypes))])
}
