// Inputs that `simulate` does not write. Each function returns the fields of a request that name its files.
import { join } from 'node:path'
import { conditionsOf, type ProbingOptions } from '../../../src/analysis/simulation/options.js'
import { SimulatedSample } from '../../../src/analysis/simulation/sample.js'
import { drawTruth, type Truth } from '../../../src/analysis/simulation/truth.js'
import type { ReferenceList } from '../../../src/core/references.js'
import type { BamRecord } from '../../../src/formats/bam-writer/encode.js'
import { writeBam } from '../../../src/formats/bam-writer/write-bam.js'
import { writeFasta } from '../../../src/formats/truth-files.js'
import { resolveRequest } from '../../../src/options/resolve.js'
import { checkedProbing } from '../../../src/options/simulate/probing-options.js'
import { simulateSchema } from '../../../src/options/simulate/schema.js'
import type { Simulation } from './designs.js'
import type { ProfileRequest } from './outcomes.js'

const LIBRARY_SIZE = 500
const SECOND_READ = 0x80

function optionsOf(simulation: Simulation): ProbingOptions {
  const resolved = resolveRequest(simulateSchema, simulation)
  return checkedProbing(resolved, resolved.options)
}

const truthOf = (simulation: Simulation): Truth => drawTruth(optionsOf(simulation), null)

function withFasta(folder: string, { references, letters }: Omit<Truth, 'transcripts'>): ProfileRequest {
  const reference = join(folder, 'spoiled.fa')
  writeFasta(reference, references.names, letters)
  return { reference }
}

/** Writes each sample again, under a header of the given references. */
async function withRecords(
  folder: string,
  simulation: Simulation,
  references: ReferenceList,
  change: (record: BamRecord) => BamRecord,
): Promise<ProfileRequest> {
  const options = optionsOf(simulation)
  const sortOrder = options.sorted ? 'coordinate' : 'unsorted'
  const files: ProfileRequest = {}
  for (const condition of conditionsOf(options)) {
    const sample = new SimulatedSample(truthOf(simulation), condition, options)
    const records = function* (): Generator<BamRecord> {
      for (const record of sample.records(() => {})) yield change(record)
    }
    files[condition] = [join(folder, `spoiled-${condition}.bam`)]
    await writeBam(files[condition][0], { references, sortOrder }, records())
  }
  return files
}

export function withOtherFasta(_: ProfileRequest, folder: string, simulation: Simulation): ProfileRequest {
  return withFasta(folder, truthOf({ ...simulation, seed: simulation.seed + 1 }))
}

/** The first base goes to the end, so that the length still agrees with the BAM's header. */
export function withShiftedFasta(_: ProfileRequest, folder: string, simulation: Simulation): ProfileRequest {
  const { references, letters } = truthOf(simulation)
  return withFasta(folder, {
    references,
    letters: letters.map((bases) => Uint8Array.of(...bases.subarray(1), bases[0]!)),
  })
}

/** A larger library of the same seed begins with the same references. */
export async function withEmptyReferences(
  _: ProfileRequest,
  folder: string,
  simulation: Simulation,
): Promise<ProfileRequest> {
  const library = truthOf({ ...simulation, references: LIBRARY_SIZE })
  const samples = await withRecords(folder, simulation, library.references, (record) => record)
  return { ...withFasta(folder, library), ...samples }
}

export function withMatesRenamed(
  _: ProfileRequest,
  folder: string,
  simulation: Simulation,
): Promise<ProfileRequest> {
  return withRecords(folder, simulation, truthOf(simulation).references, (record) => ({
    ...record,
    name: `${record.name}_${record.flag & SECOND_READ ? 'R2' : 'R1'}`,
  }))
}
