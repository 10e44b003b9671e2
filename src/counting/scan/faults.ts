import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import { FIELD, MalformedRecord, SHORT_RECORD, UNKNOWN_REFERENCE } from '../../formats/bam/record.js'
import { pastLimit } from '../../formats/limits.js'
import type { HeaderMatch } from './record-filter.js'

const REMEDY = 'Set counting.mates to "separate".'

interface Refusal {
  file: NamedFile
  header: HeaderMatch
  record: DataView
  detail: number
}

/** The error for each of the kernel's `Fault`s, in their order. */
export const FAULTS: readonly ((refusal: Refusal) => Error)[] = [
  () => new MalformedRecord(SHORT_RECORD),
  () => new MalformedRecord(UNKNOWN_REFERENCE),
  () => new MalformedRecord('has an unknown CIGAR operation'),
  ({ record, detail }) =>
    new MalformedRecord(
      `has ${record.getInt32(FIELD.sequenceLength, true)} bases, but its CIGAR describes ${detail}`,
    ),
  () => new MalformedRecord('has a damaged tag'),
  ({ header, detail }) => header.missing!(detail),
  ({ file, detail }) => pastLimit(file, 'has a mate that is too long to merge', detail, 'bytes', REMEDY),
  ({ file }) =>
    new InputError('DUPLICATE_NAME', {
      message: `Thousands of records in ${quote(file.name)} have one name, so mates cannot be told apart. ${REMEDY}`,
      details: { file: file.name },
    }),
]
