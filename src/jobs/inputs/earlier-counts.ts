import {
  type CountsSelection,
  readCountsFile,
  readCountsInParts,
  type StoredCounts,
} from '../../formats/counts/file.js'
import { readPileupTable } from '../../formats/pileup/read.js'
import type { InputFile } from '../../core/files.js'
import type { Counts } from '../../core/counts.js'
import type { InParts, Shelf } from '../../core/parts.js'

/** Reads counts that were made earlier: one group of a counts.h5, ours or cmuts's, or a pileup table, whose `group` is empty. */
export async function loadCounts(
  { file, group }: { file: InputFile; group?: string },
  { sequences, tallies = ['events', 'pileup'] }: Omit<CountsSelection, 'group'> = {},
): Promise<StoredCounts> {
  if (file.format === 'hdf5') return readCountsFile(file, { group, sequences, tallies })
  const pileup = await readPileupTable(file, sequences)
  return { group: '', counts: { pileup }, reads: null, options: null }
}

/** The same, but a large HDF5 file goes onto `shelf` in parts. */
export function loadCountsInParts(
  source: { file: InputFile; group?: string },
  selection: Omit<CountsSelection, 'group'>,
  shelf: Shelf,
): Promise<StoredCounts<InParts<Counts>>> {
  const { file, group } = source
  return file.format === 'hdf5'
    ? readCountsInParts(file, { ...selection, group }, shelf)
    : loadCounts(source, selection)
}
