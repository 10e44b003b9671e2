import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import type { Catalogue } from '../../core/transcripts.js'
import { quote } from '../../core/wording.js'
import { openTable } from '../table/reader.js'
import { TRANSCRIPT_COLUMN } from '../transcripts/annotation.js'

/** The group of each transcript that a table of `transcript` and `group` lists. */
export async function readGroups(file: NamedFile, { byName }: Catalogue): Promise<Map<string, string>> {
  const table = await openTable(file, { columns: [...TRANSCRIPT_COLUMN, 'group'] })
  const transcriptColumn = table.require(...TRANSCRIPT_COLUMN)
  const groupColumn = table.require('group')
  const groups = new Map<string, string>()
  await table.forEachRow((row) => {
    const name = row.name(transcriptColumn)
    const group = row.text(groupColumn)
    if (!byName.has(name) || group === '') return
    if ((groups.get(name) ?? group) !== group) throw row.error(`${quote(name)} is in two groups. Keep one.`)
    groups.set(name, group)
  })
  if (groups.size > 0) return groups
  throw new InputError('TABLE_INVALID', {
    message: `${quote(file.name)} gives a group to none of the transcripts. Use the names of the annotation or the FASTA.`,
    details: { file: file.name },
  })
}
