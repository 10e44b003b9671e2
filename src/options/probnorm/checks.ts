import { InputError } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import type { ReadFilters } from '../../counting/options.js'
import { conflict } from '../conflicts.js'
import { checkReadFilters } from '../counting.js'
import { READ_START_DEFAULTS } from '../presets.js'
import { pathsIn, type ResolvedRequest } from '../resolve.js'
import { type FitOptions, type probnormSchema, RECORD_FILTERS } from './schema.js'

type Request = ResolvedRequest<typeof probnormSchema>

function checkTableOptions(request: Request): void {
  request.refuseGiven(['treated', 'untreated', 'reference'], 'when "counts" gives the stops')
  request.refuseChanged(['minDepth'], 'on a table of counts, which has no coverage')
  request.refuseChanged(['exportCounts'], 'on a table of counts')
  request.refuseGiven(pathsIn('counting', RECORD_FILTERS), 'on a table of counts')
}

function requireBothSamples(request: Request): void {
  const missing = ['treated', 'untreated'].find((condition) => !request.isGiven(condition))
  if (missing === undefined) return
  throw new InputError('REQUEST_INVALID', {
    message: `"${missing}" is missing. Give both "treated" and "untreated" alignments, or a table as "counts".`,
    details: { fields: [missing] },
  })
}

export function checkedFitOptions(request: Request): FitOptions {
  if (request.isGiven('counts')) checkTableOptions(request)
  else requireBothSamples(request)
  const { maxPValue, minUsablePercent, minDepth, transcripts, regions, mask, shift } = request.options
  const { constraints, exportCounts, figures } = request.options
  if (transcripts && regions.length > 0)
    throw conflict(
      'regions',
      '"transcripts" and "regions" both choose what is fitted. Give only one of them.',
    )
  return {
    maxPValue,
    minUsablePercent,
    minDepth,
    transcripts,
    regions,
    mask,
    shift,
    constraints,
    exportCounts,
    figures,
  }
}

export type ReadStartFilters = ReadFilters & Pick<FitOptions, 'transcripts'>

export function checkedReadFilters({ options }: Request): ReadStartFilters {
  const { counting, regions, transcripts } = options
  const filters = { ...READ_START_DEFAULTS, ...counting, regions, transcripts }
  checkReadFilters(filters)
  return filters
}

/** A FASTA is needed for CRAM, and is of no use otherwise. */
export function checkFastaNeeded(
  request: Request,
  files: readonly Pick<InputFile, 'name' | 'format'>[],
): void {
  const cram = files.find(({ format }) => format === 'cram')
  if (!cram) request.refuseGiven(['reference'], 'unless a file is CRAM')
  else if (!request.isGiven('reference'))
    throw conflict('reference', `${quote(cram.name)} is CRAM. Give its FASTA as "reference".`)
}
