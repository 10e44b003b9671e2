import { type CountsSelection, readCountsFile, type StoredCounts } from '../../formats/counts/file.js'
import { readPileupTable } from '../../formats/pileup/read.js'
import type { InputFile } from '../../core/files.js'

/** Reads counts that were made earlier: one group of a counts.h5, ours or cmuts's, or a pileup table, whose `group` is empty. */
export async function loadCounts(
  { file, group }: { file: InputFile; group?: string },
  { sequences, tallies = ['events', 'pileup'] }: Omit<CountsSelection, 'group'> = {},
): Promise<StoredCounts> {
  if (file.format === 'hdf5') return readCountsFile(file, { group, sequences, tallies })
  const pileup = await readPileupTable(file, sequences)
  return { group: '', counts: { pileup }, reads: null, options: null }
}
