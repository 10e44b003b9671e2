// The one reading of a request's list of sample files, for every job type.
import { InputError } from '../../core/errors.js'
import { ALIGNMENT_FORMATS } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import type { JobFiles } from '../../engine/definition.js'
import type { JobFile } from '../../engine/task.js'
import { conflict } from '../../options/conflicts.js'

/** The FASTQ files of one sample. */
export interface MatesEntry {
  r1: string[]
  r2?: string[]
  name?: string
}

/** An entry of such a list. Each job type's schema says which of the fields it takes. */
export type SampleEntry =
  string | { file: string; index?: string; group?: string; name?: string } | MatesEntry

export interface SampleFile {
  file: JobFile
  index?: JobFile
  /** Of an HDF5 file. */
  group?: string
  /** As the request gives it. */
  name?: string
}

export function isAlignments({ format }: Pick<JobFile, 'format'>): boolean {
  return ALIGNMENT_FORMATS.includes(format)
}

/** Refuses a group or an index that the file has no use for. */
export function sampleFile(entry: SampleEntry, files: JobFiles): SampleFile {
  if (typeof entry === 'string') return { file: files.get(entry) }
  if ('r1' in entry) throw new Error('FASTQ must be aligned before its job is planned.')
  const { group, name } = entry
  const file = files.get(entry.file)
  if (group !== undefined && file.format !== 'hdf5') {
    throw new InputError('OPTION_CONFLICT', {
      message: `${quote(file.name)} is not an HDF5 file, so it has no groups. Leave out "group".`,
      details: { file: file.name, group },
    })
  }
  if (entry.index === undefined) return { file, group, name }
  if (!isAlignments(file))
    throw conflict(
      'index',
      `${quote(file.name)} is not alignments, so it has no use for an index. Leave it out.`,
    )
  return { file, index: files.get(entry.index), name }
}

export function sampleFiles(
  entries: readonly SampleEntry[] | null | undefined,
  files: JobFiles,
): SampleFile[] {
  return (entries ?? []).map((entry) => sampleFile(entry, files))
}
