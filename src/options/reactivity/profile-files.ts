import { type FileFormat, TABLE_FORMATS } from '../../core/files.js'
import { type TArray, type TString, type TUnion, type TUnsafe, Type } from '../../core/typebox.js'
import { refuseUnused } from '../conflicts.js'
import { fileId, optional, strictObject } from '../fields.js'
import { tableChoice } from './schema.js'

const PROFILE_FORMATS: readonly FileFormat[] = ['hdf5', 'xml', ...TABLE_FORMATS]

export const groupName = Type.String({
  minLength: 1,
  maxLength: 1024,
  description: 'A group of the HDF5 file. Default: its only one.',
})

const groupedProfile = strictObject({
  file: fileId(['hdf5'], "A reactivity.h5, ours or cmuts's."),
  group: optional(groupName),
})

/** A profile given as input: a file, or `{file, group}`. */
export function profileInput(description: string): TUnion<[TString, typeof groupedProfile]> {
  const forms =
    "A reactivity.h5 (ours or cmuts's), a reactivity table, or {file, group} for one group of an HDF5 file."
  return Type.Union([fileId(PROFILE_FORMATS, forms), groupedProfile], {
    description: `${description} ${forms}`,
  })
}

/** The formats in which a job can write a profile. */
export const PROFILE_FORMAT_TABLE = {
  hdf5: { summary: 'reactivity.h5' },
  csv: { summary: 'reactivity.csv' },
  shape: { summary: 'a .shape file per RNA, for RNAstructure and ViennaRNA' },
  map: { summary: 'a .map file per RNA, for IGV and SuperFold' },
  xml: { summary: 'an RNA Framework file per RNA' },
  modtector: { summary: "modtector.csv, ModTector's reactivity table" },
}

export type ProfileFormatName = keyof typeof PROFILE_FORMAT_TABLE

export const DEFAULT_FORMATS: ProfileFormatName[] = ['hdf5', 'csv']

export function formatList<Name extends string>(
  table: Record<Name, { summary: string }>,
): TArray<TUnsafe<Name>> {
  return Type.Array(tableChoice(table, ''), {
    uniqueItems: true,
    description: `What to write, of ${Object.keys(table).join(', ')}. Default: ${DEFAULT_FORMATS.join(' and ')}.`,
  })
}

export function resolveOutput<Name extends string>(request: {
  formats?: Name[]
  group?: string
  figures?: boolean
}): { formats: (Name | ProfileFormatName)[]; group: string | null; figures: boolean } {
  const { formats = DEFAULT_FORMATS, group = null, figures = true } = request
  if (!(formats as string[]).includes('hdf5')) refuseUnused(request, ['group'], 'without the format hdf5')
  return { formats, group, figures }
}
