import { InputError } from '../core/errors.js'
import type { FileFormat, InputFile } from '../core/files.js'
import { quote } from '../core/wording.js'
import type { UnreadFormat } from '../formats/unread-formats.js'
import type { JobDefinition, JobPlan } from './definition.js'
import type { CommonRequest } from '../options/fields.js'
import { fileFields } from '../options/schema-walk.js'
import { fieldName, validate } from './validate.js'

export interface PreparedJob {
  type: string
  request: CommonRequest
  inputs: { field: string; file: InputFile }[]
  plan: JobPlan
}

export type FindFile = (id: string) => Promise<InputFile | undefined>

/** What the file is, if it is of a format that is known but that no field is declared to take. */
async function unreadFormatOf(file: InputFile): Promise<UnreadFormat | undefined> {
  if (!['unknown', 'text', 'table', 'dot-bracket'].includes(file.format)) return undefined
  return (await import('../formats/unread-formats.js')).findUnreadFormat(file.path)
}

async function checkFormat(file: InputFile, field: string, formats: FileFormat[]): Promise<void> {
  if (formats.includes(file.format)) return
  const details = { field, file: file.name, format: file.format, expected: formats }
  const subject = `${quote(file.name)}, given as ${field},`
  if (file.size === 0) {
    throw new InputError('FILE_EMPTY', { message: `${subject} is empty. Send the whole file.`, details })
  }
  if ((file.format === 'fastq' || file.format === 'fasta') && formats.includes('bam')) {
    throw new InputError(file.format === 'fastq' ? 'READS_NOT_ALIGNED' : 'WRONG_FILE_FORMAT', {
      message:
        `${subject} is ${file.format.toUpperCase()}, not alignments. Align the reads first, for example with ` +
        '`bowtie2-build reference.fa ref && bowtie2 --local -x ref -U reads.fastq -S aligned.sam` ' +
        '(for pairs, `-1 r1.fastq -2 r2.fastq` in place of `-U`), and send the SAM or BAM file.',
      details,
    })
  }
  const unread = await unreadFormatOf(file)
  const found =
    unread?.name ??
    (file.format === 'unknown' ? 'of no format that is known here' : `of format ${file.format}`)
  const contrast = formats.includes('bam') ? ', not alignments. That' : ', but that'
  const remedy = unread?.remedy ?? 'Check which file goes where.'
  throw new InputError('WRONG_FILE_FORMAT', {
    message: `${subject} is ${found}${contrast} field takes ${[...new Set(formats)].join(', ')}. ${remedy}`,
    details,
  })
}

/** Validates a request, finds its files and plans it. At submission, also await `plan.check`. */
export async function prepareJob(
  definition: JobDefinition,
  body: unknown,
  findFile: FindFile,
): Promise<PreparedJob> {
  const request = validate(definition.schema, body)
  const files = new Map<string, InputFile>()
  const inputs: PreparedJob['inputs'] = []
  for (const { keys, id, formats } of fileFields(definition.schema, request)) {
    const field = fieldName(keys)
    const file = files.get(id) ?? (await findFile(id))
    if (!file) {
      throw new InputError('FILE_NOT_FOUND', {
        message: `${field} names ${quote(id)}, but there is no such file. Give the id of an upload or, on the command line, a path.`,
        details: { field, id },
      })
    }
    await checkFormat(file, field, formats)
    files.set(id, file)
    inputs.push({ field, file })
  }
  const get = (id: string): InputFile => {
    const file = files.get(id)
    if (!file)
      throw new Error(`The ${definition.type} job asked for a file that its schema does not declare.`)
    return file
  }
  return {
    type: definition.type,
    request: request as CommonRequest,
    inputs,
    plan: definition.plan(request, { get }),
  }
}
