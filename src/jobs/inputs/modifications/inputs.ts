// What `detect` and `train` both take: transcripts, and their counts from alignments or from tables.
import { type Static, type TObject } from '../../../core/typebox.js'
import { InputError } from '../../../core/errors.js'
import { type InputFile } from '../../../core/files.js'
import { type Condition, CONDITIONS } from '../../../core/transcripts.js'
import { quote } from '../../../core/wording.js'
import type { ReadFilters } from '../../../counting/options.js'
import type { TranscriptCounts } from '../../../counting/transcript-counts.js'
import type { TranscriptSource } from '../../../formats/modifications/catalogue.js'
import type { CountTask, JobFiles } from '../../../engine/definition.js'
import {
  type inputFields,
  READ_FILTER_NAMES,
  type TranscriptFilters,
} from '../../../options/modifications/inputs.js'
import { conflict, refuseUnused } from '../../../options/conflicts.js'
import { scanTask } from '../counting-task.js'

/** Raise it when a change would make the same reads give other counts. */
const METHOD_VERSION = 2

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
