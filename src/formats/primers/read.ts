import { InputError } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import type { PrimerFile } from '../../core/primers.js'
import { quote } from '../../core/wording.js'
import { openTable } from '../table/reader.js'
import { BED_COLUMN_NAMES, isPrimerBed, readPrimerBed } from './bed.js'
import { readPrimerTable, TABLE_COLUMN_NAMES } from './table.js'
import { readPrimerFasta, readShapeMapperPrimers, titledKindOf } from './titled.js'

async function readAnyKind(file: InputFile): Promise<PrimerFile> {
  const titledKind = file.format === 'xlsx' ? null : await titledKindOf(file)
  if (titledKind === 'fasta') return readPrimerFasta(file)
  if (titledKind === 'shapemapper') return readShapeMapperPrimers(file)
  const table = await openTable(file, {
    columns: [...BED_COLUMN_NAMES, ...TABLE_COLUMN_NAMES],
    header: 'optional',
  })
  if (isPrimerBed(table)) return { kind: 'bed', primers: await readPrimerBed(file, table) }
  return { kind: 'table', primers: await readPrimerTable(file, table) }
}

/** Tells the kind of a primer file by its content, and reads it. */
export async function readPrimerFile(file: InputFile): Promise<PrimerFile> {
  const read = await readAnyKind(file)
  if (read.primers.length > 0) return read
  throw new InputError('PRIMERS_INVALID', {
    message:
      `${quote(file.name)} lists no primer. Give a BED file of their sites, ShapeMapper's primer file, ` +
      'or a FASTA file or table of their sequences.',
    details: { file: file.name },
  })
}
