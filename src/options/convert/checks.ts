import { InputError } from '../../core/errors.js'
import type { ForeignFormat } from '../../core/foreign-formats.js'
import { quote } from '../../core/wording.js'
import type { FormatOption, ReaderNeeds } from '../../formats/foreign/readers.js'
import { conflict, refuseUnused } from '../conflicts.js'
import type { ConvertRequest } from './schema.js'

const FORMAT_OPTIONS: FormatOption[] = [
  'strand',
  'filterStrand',
  'library',
  'chrName',
  'rfCountMutations',
  'rfNormSignal',
  'sample',
]

/** Returns the one input, or else the file of mutations and the file of stops. */
export function checkInputs(request: ConvertRequest): { input: string; stops?: string } {
  const { input, inputMutation, inputStop, format = 'rf-rctools' } = request
  if (input !== undefined) {
    refuseUnused(request, ['inputMutation', 'inputStop'], 'when "input" is given')
    return { input }
  }
  if (inputMutation === undefined || inputStop === undefined) {
    throw new InputError('REQUEST_INVALID', {
      message: 'Give "input", or both "inputMutation" and "inputStop".',
      details: { field: 'input' },
    })
  }
  if (format !== 'rf-rctools')
    throw conflict('format', '"inputMutation" and "inputStop" must be rf-rctools files. Leave out "format".')
  refuseUnused(request, ['rfCountMutations'], 'when both signals are given')
  return { input: inputMutation, stops: inputStop }
}

/** Refuses the options that the file's format has no use for, and returns those that apply. */
export function checkFormatOptions(
  request: ConvertRequest,
  file: { name: string; format: ForeignFormat },
  { takes, needsFasta, hasOneStrand }: ReaderNeeds,
): FormatOption[] {
  const { strand = '+', filterStrand } = request
  const name = quote(file.name)
  if (hasOneStrand && filterStrand !== undefined) {
    if (filterStrand !== 'both' && filterStrand !== strand)
      throw conflict(
        'filterStrand',
        `${name} has no strands, so "filterStrand" would drop every row. Give "strand" instead.`,
      )
    takes = [...takes, 'filterStrand']
  }
  const unused = FORMAT_OPTIONS.filter((option) => !takes.includes(option))
  refuseUnused(request, unused, `on ${name}, which is read as ${file.format}`)
  if (needsFasta && request.reference === undefined) {
    throw conflict(
      'reference',
      `${name} is read as ${file.format}, which takes its bases from a FASTA. Give one as "reference".`,
    )
  }
  return takes
}
