// What `detect` and `train` both take: transcripts, and their counts from alignments or from tables.
import { type Static, type TObject, Type } from '../../../core/typebox.js'
import { InputError } from '../../../core/errors.js'
import { ALIGNMENT_FORMATS, type InputFile, TABLE_FORMATS } from '../../../core/files.js'
import { type Condition, CONDITIONS } from '../../../core/transcripts.js'
import { quote } from '../../../core/wording.js'
import type { Library, ReadFilters } from '../../../counting/options.js'
import type { TranscriptCounts } from '../../../counting/transcript-counts.js'
import type { CountTask, JobFiles } from '../../../engine/definition.js'
import {
  choice,
  fileId,
  integer,
  list,
  nullable,
  optional,
  referenceFile,
  strictObject,
} from '../../../options/fields.js'
import { conflict, refuseUnused } from '../../../options/conflicts.js'
import { scanTask } from '../counting-task.js'

/** Raise it when a change would make the same reads give other counts. */
const METHOD_VERSION = 2

/** Up to this many bytes, the small inputs are read at submission, so that a fault is answered at once. */
const MOST_CHECKED_BYTES = 8e6

export const nameText = Type.String({ minLength: 1, maxLength: 1024 })
export const SITE_FORMATS = [...TABLE_FORMATS, 'gff'] as const

const replicate = fileId(ALIGNMENT_FORMATS, 'One replicate.')
const countsTable = fileId(TABLE_FORMATS, 'A table of counts.')

export const inputFields = {
  reference: referenceFile,
  annotation: optional(
    fileId(
      ['gff', ...TABLE_FORMATS],
      'GFF3, GTF, BED or a table of exons. Default: each FASTA record is a transcript on the plus strand.',
    ),
  ),
  samples: optional(
    list(
      strictObject({
        name: Type.String({ minLength: 1, maxLength: 200, description: 'Unique among the samples.' }),
        treated: list(replicate, 'Alignments, a file for each replicate.', { maxItems: 100 }),
        control: optional(
          list(replicate, 'Alignments of the control. Default: none.', { minItems: 0, maxItems: 100 }),
        ),
      }),
      'The alignments of each sample. Give this or `counts`.',
      { maxItems: 200 },
    ),
  ),
  counts: optional(
    Type.Union([countsTable, list(countsTable, 'Tables to join.', { maxItems: 200 })], {
      description: "In place of `samples`: a table such as `detect`'s counts.csv, or several to join.",
    }),
  ),
  chromosomes: optional(list(nameText, 'Keep only the transcripts on these. Default: all.')),
  transcripts: optional(list(nameText, 'Keep only these transcripts. Default: all.', { maxItems: 100_000 })),
}

export const readFilterFields = {
  minQuality: integer('The least mapping quality. Default: 5.', { maximum: 255 }),
  minLength: integer('The shortest read, soft clips included. Default: 0, or 9 for alkanilineseq.'),
  maxLength: nullable(
    integer('The longest read. Default: none (null), or 50 for ribomethseq.', { minimum: 1 }),
  ),
  minBaseQuality: integer('The least quality of a base in the pileup. Default: 13.', { maximum: 93 }),
  library: choice(
    ['forward', 'reverse', 'unstranded'],
    "Whether the first mate lies on the RNA's strand, on the other, or on either. Default: forward.",
  ),
}

export const maxDepthField = nullable(
  integer("Thins each position's pileup evenly to this depth. Default: no limit (null).", { minimum: 1 }),
)

export interface TranscriptFilters {
  minQuality: number
  minLength: number
  maxLength: number | null
  minBaseQuality: number
  library: Library
}

export const READ_FILTER_NAMES = Object.keys(readFilterFields) as (keyof TranscriptFilters)[]

const DEFAULT_FILTERS: TranscriptFilters = {
  minQuality: 5,
  minLength: 0,
  maxLength: null,
  minBaseQuality: 13,
  library: 'forward',
}

const FIXED_FILTERS: Omit<ReadFilters, 'minMapq' | 'minLength' | 'maxLength' | 'library'> = {
  secondary: false,
  supplementary: false,
  qcFailed: false,
  // Stacked ends are the signal.
  duplicates: true,
  mates: 'merge',
  orientation: 'both',
  strand: 'both',
  maxEdits: null,
  downsample: null,
  regions: [],
}

/** Where the transcripts come from. */
export interface TranscriptSource {
  reference: InputFile
  annotation: InputFile | null
  chromosomes: string[] | null
  transcripts: string[] | null
}

export interface PlannedReplicate {
  sample: string
  condition: Condition
  replicate: string
  task: CountTask<TranscriptCounts>
}

export interface Inputs extends TranscriptSource {
  /** One of these two is empty. */
  alignments: PlannedReplicate[]
  tables: InputFile[]
  /** Null with tables. */
  filters: TranscriptFilters | null
  maxDepth: number | null
}

type InputRequest = Static<TObject<typeof inputFields>> & {
  settings?: Partial<TranscriptFilters> & { maxDepth?: number | null }
}

function resolveFilters(
  given: Partial<TranscriptFilters>,
  defaults: Partial<TranscriptFilters>,
): TranscriptFilters {
  const chosen = READ_FILTER_NAMES.filter((name) => given[name] !== undefined).map((name) => [
    name,
    given[name],
  ])
  const filters: TranscriptFilters = { ...DEFAULT_FILTERS, ...defaults, ...Object.fromEntries(chosen) }
  if (filters.maxLength !== null && filters.minLength > filters.maxLength) {
    const message = `minLength is ${filters.minLength} but maxLength is ${filters.maxLength}, so no read could pass. Change one.`
    throw conflict('settings.minLength', message)
  }
  return filters
}

function transcriptTask(
  condition: Condition,
  alignments: InputFile,
  source: TranscriptSource,
  filters: TranscriptFilters,
): CountTask<TranscriptCounts> {
  const { reference, annotation, chromosomes, transcripts } = source
  const { minQuality, minLength, maxLength, minBaseQuality, library } = filters
  return scanTask({
    condition,
    alignments,
    reference,
    dependsOn: annotation ? [annotation] : [],
    filters: { ...FIXED_FILTERS, minMapq: minQuality, minLength, maxLength, library },
    identity: { name: 'transcripts', version: METHOD_VERSION, minBaseQuality, chromosomes, transcripts },
    tally: async (scan) => (await import('./count.js')).countTranscripts(scan, source, filters),
  })
}

function planAlignments(
  samples: NonNullable<InputRequest['samples']>,
  files: JobFiles,
  source: TranscriptSource,
  filters: TranscriptFilters,
): PlannedReplicate[] {
  const repeated = samples.find(({ name }, i) => samples.findIndex((other) => other.name === name) < i)
  if (repeated) {
    throw new InputError('DUPLICATE_NAME', {
      message: `Two samples are named ${quote(repeated.name)}. List a sample's replicates together under one name.`,
      details: { field: 'samples', name: repeated.name },
    })
  }
  // A control that several samples share is read once.
  const tasks = new Map<string, CountTask<TranscriptCounts>>()
  const taskFor = (id: string, condition: Condition): CountTask<TranscriptCounts> => {
    const key = `${condition} ${id}`
    if (!tasks.has(key)) tasks.set(key, transcriptTask(condition, files.get(id), source, filters))
    return tasks.get(key)!
  }
  return samples.flatMap((sample) =>
    CONDITIONS.flatMap((condition) =>
      (sample[condition] ?? []).map((id, i) => {
        return { sample: sample.name, condition, replicate: `${i + 1}`, task: taskFor(id, condition) }
      }),
    ),
  )
}

export function planInputs(
  request: InputRequest,
  files: JobFiles,
  defaults: Partial<TranscriptFilters> = {},
): Inputs {
  const { samples, counts, settings = {} } = request
  if (samples && counts) throw conflict('counts', '"counts" takes the place of "samples". Give one of them.')
  if (!samples && !counts) {
    throw new InputError('REQUEST_INVALID', {
      message: 'Give "samples", with alignments, or "counts", a table of counts.',
      details: { fields: ['samples'] },
    })
  }
  if (counts)
    refuseUnused(settings, READ_FILTER_NAMES, 'on a table of counts, whose reads were already chosen')
  const source: TranscriptSource = {
    reference: files.get(request.reference),
    annotation: request.annotation === undefined ? null : files.get(request.annotation),
    chromosomes: request.chromosomes ?? null,
    transcripts: request.transcripts ?? null,
  }
  const filters = samples ? resolveFilters(settings, defaults) : null
  return {
    ...source,
    alignments: samples ? planAlignments(samples, files, source, filters!) : [],
    tables: [counts ?? []].flat().map((id) => files.get(id)),
    filters,
    maxDepth: settings.maxDepth ?? null,
  }
}

export function countTasksOf({ alignments }: Inputs): CountTask[] {
  return [...new Set(alignments.map(({ task }) => task))]
}

export function areSmall(files: readonly (InputFile | null)[]): boolean {
  return files.reduce((bytes, file) => bytes + (file?.size ?? 0), 0) <= MOST_CHECKED_BYTES
}
