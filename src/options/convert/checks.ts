import { InputError } from '../../core/errors.js'
import type { ForeignFormat } from '../../core/foreign-formats.js'
import type { Signal } from '../../core/profile.js'
import type { Range } from '../../core/references.js'
import { quote } from '../../core/wording.js'
import type { ReadingOptions } from '../../formats/foreign/options.js'
import type { FormatOption, ReaderNeeds } from '../../formats/foreign/readers.js'
import { conflict, withoutEffect } from '../conflicts.js'
import type { ResolvedRequest } from '../resolve.js'
import type { convertSchema } from './schema.js'

type Request = ResolvedRequest<typeof convertSchema>

const FORMAT_OPTIONS: FormatOption[] = [
  'strand',
  'counting.strand',
  'counting.library',
  'referenceName',
  'signal',
  'sample',
]

/** The earlier names of `signal` spell its values in their own ways. */
const SIGNALS: Record<string, Signal> = {
  mutation: 'mutation',
  mut: 'mutation',
  true: 'mutation',
  stop: 'stop',
  false: 'stop',
}

export interface ConvertOptions {
  format: ForeignFormat | undefined
  reading: ReadingOptions
  mask: Range[]
  figures: boolean
  /** The name under which the request gives each option that only some formats take. */
  givenAs: Partial<Record<FormatOption, string>>
}

/** Returns the one input, or else the file of mutations and the file of stops. */
export function checkedInputs(request: Request): { input: string; stops?: string } {
  const { input, inputMutation, inputStop, format = 'rf-rctools' } = request.options
  if (input !== undefined) {
    request.refuseGiven(['inputMutation', 'inputStop'], 'when "input" is given')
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
  request.refuseGiven(['signal'], 'when both signals are given')
  return { input: inputMutation, stops: inputStop }
}

/** The options as plain data, so that a task can check them once it knows the file's format. */
export function convertOptions(request: Request): ConvertOptions {
  const { format, strand, counting, referenceName, signal, sample, mask, figures } = request.options
  const reading = {
    strand,
    keptStrand: counting.strand,
    library: counting.library,
    name: referenceName,
    signal: SIGNALS[String(signal)],
    sample: sample ?? undefined,
  }
  const given = FORMAT_OPTIONS.filter((option) => request.isGiven(option))
  const givenAs = Object.fromEntries(given.map((option) => [option, request.nameOf(option)]))
  return { format, reading, mask, figures, givenAs }
}

export function releasedSignalName(format: ForeignFormat): 'rfCountMutations' | 'rfNormSignal' {
  return format === 'rf-rctools' ? 'rfCountMutations' : 'rfNormSignal'
}

/** Refuses the options that the file's format has no use for, and returns those that apply. */
export function checkFormatOptions(
  { reading, givenAs }: ConvertOptions,
  file: { name: string; format: ForeignFormat; hasFasta: boolean },
  { takes, needsFasta, hasOneStrand }: ReaderNeeds,
): FormatOption[] {
  const name = quote(file.name)
  const applied = [...takes]
  const filter = givenAs['counting.strand']
  if (hasOneStrand && filter !== undefined) {
    if (reading.keptStrand !== 'both' && reading.keptStrand !== reading.strand)
      throw conflict(
        filter,
        `${name} has no strands, so ${quote(filter)} would drop every row. Give "strand" instead.`,
      )
    applied.push('counting.strand')
  }
  for (const option of FORMAT_OPTIONS) {
    const given = givenAs[option]
    if (given === undefined) continue
    const isForOtherFormat =
      option === 'signal' && given !== option && given !== releasedSignalName(file.format)
    if (!applied.includes(option) || isForOtherFormat)
      throw withoutEffect(given, `on ${name}, which is read as ${file.format}`)
  }
  if (needsFasta && !file.hasFasta) {
    throw conflict(
      'reference',
      `${name} is read as ${file.format}, which takes its bases from a FASTA. Give one as "reference".`,
    )
  }
  return applied
}
