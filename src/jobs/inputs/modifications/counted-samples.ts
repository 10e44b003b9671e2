import { Replicates, type TranscriptData } from '../../../analysis/modifications/aggregate.js'
import { capPileup, type DataType, missingCounts } from '../../../analysis/modifications/data-types.js'
import type { Site } from '../../../analysis/modifications/sites.js'
import type { InputErrorCode } from '../../../core/error-codes.js'
import { InputError } from '../../../core/errors.js'
import { suggestReference } from '../../../core/references.js'
import {
  type Condition,
  CONDITIONS,
  COUNT_COLUMNS,
  type CountColumn,
  type PositionCounts,
  TALLIED_COLUMNS,
  type Transcript,
  transcriptSequence,
} from '../../../core/transcripts.js'
import { formatCount, listSome, quote } from '../../../core/wording.js'
import { MOST_COUNTED_POSITIONS } from '../../../counting/transcript-counts.js'
import { openFasta } from '../../../formats/fasta.js'
import { CountsTableReader } from '../../../formats/transcripts/counts-table.js'
import type { StepContext } from '../../../engine/definition.js'
import type { Inputs } from './inputs.js'
import { type Catalogue, loadTranscripts } from '../../../formats/modifications/catalogue.js'

/** Up to this many positions in all, transcripts without reads get their rows too. */
const MOST_POSITIONS_LISTED_WHOLE = 1_000_000

export interface Replicate {
  sample: string
  condition: Condition
  replicate: string
  /** By transcript. One that is absent has no reads. */
  load(): Promise<Map<string, PositionCounts>>
}

/** The counts of a job's samples, wherever they came from. */
export interface Study {
  catalogue: Catalogue
  samples: string[]
  replicates: Replicate[]
  /** The count columns that every replicate has. */
  columns: CountColumn[]
  /** The transcripts that have reads, or rows in a table. */
  counted: Set<string>
  /** Whether a transcript that is not among those is known to have no reads. */
  wasSearched(transcript: Transcript): boolean
  sequenceOf(transcript: Transcript): string
}

type Counted = Pick<Study, 'replicates' | 'columns' | 'counted' | 'wasSearched'>

async function fromAlignments(context: StepContext, inputs: Inputs): Promise<Counted> {
  const counted = new Set<string>()
  const chromosomes = new Set<string>()
  const replicates: Replicate[] = []
  const seen = new Set<string>()
  for (const { task, ...role } of inputs.alignments) {
    const key = `${await task.alignments.sha256()} ${role.sample}`
    if (seen.has(key)) {
      const message = `${quote(task.alignments.name)} repeats another file of ${quote(role.sample)}, so its reads count twice.`
      context.warn({ code: 'SAMPLE_REPEATED', message })
    }
    seen.add(key)
    const { data } = await context.counts(task)
    for (const { name } of data.transcripts) counted.add(name)
    for (const name of data.references.names) chromosomes.add(name)
    const load = async (): Promise<Map<string, PositionCounts>> =>
      new Map((await context.counts(task)).data.transcripts.map(({ name, counts }) => [name, counts]))
    replicates.push({ ...role, load })
  }
  return {
    replicates,
    columns: [...TALLIED_COLUMNS],
    counted,
    wasSearched: ({ chromosome }) => chromosomes.has(chromosome),
  }
}

async function fromTables(
  context: StepContext,
  inputs: Inputs,
  { byName }: Catalogue,
  sequenceOf: Study['sequenceOf'],
): Promise<Counted> {
  const reader = new CountsTableReader((name, row) => {
    if (byName.has(name)) return sequenceOf(byName.get(name)!)
    if (inputs.chromosomes ?? inputs.transcripts) return null
    throw row.error(
      `there is no transcript ${quote(name)} in ${quote((inputs.annotation ?? inputs.reference).name)}.` +
        (suggestReference(name, [...byName.keys()]) ||
          ' Send the FASTA and annotation that the table was made with.'),
      'REFERENCE_NOT_FOUND',
    )
  })
  for (const table of inputs.tables) await reader.read(table)
  const { replicates, warnings } = reader.finish()
  for (const warning of warnings) context.warn(warning)
  const isTreated = (sample: string): boolean =>
    replicates.some((one) => one.sample === sample && one.condition === 'treated')
  const untreated = replicates.find(({ sample }) => !isTreated(sample))
  if (replicates.length === 0 || untreated) {
    throw new InputError('INSUFFICIENT_DATA', {
      message: `${tableNames(inputs)} has no treated counts for ${untreated ? `the sample ${quote(untreated.sample)}` : 'the transcripts'}. Add their rows.`,
      details: { field: 'counts' },
    })
  }
  return {
    replicates: replicates.map(({ sample, condition, replicate, transcripts }) => {
      return { sample, condition, replicate, load: async () => transcripts }
    }),
    columns: COUNT_COLUMNS.filter((column) => replicates.every(({ columns }) => columns.has(column))),
    counted: new Set(replicates.flatMap(({ transcripts }) => [...transcripts.keys()])),
    wasSearched: () => false,
  }
}

function tableNames({ tables }: Inputs): string {
  return listSome(tables.map(({ name }) => quote(name)))
}

export async function withStudy<Result>(
  context: StepContext,
  inputs: Inputs,
  use: (study: Study) => Promise<Result>,
): Promise<Result> {
  const fasta = await openFasta(inputs.reference, context.scratchDir)
  try {
    const catalogue = await loadTranscripts(inputs, fasta)
    for (const warning of catalogue.warnings) context.warn(warning)
    const sequences = new Map<Transcript, string>()
    const sequenceOf = (transcript: Transcript): string => {
      const reference = catalogue.referenceNumbers.get(transcript.chromosome)!
      if (!sequences.has(transcript))
        sequences.set(transcript, transcriptSequence(transcript, fasta, reference))
      return sequences.get(transcript)!
    }
    const counted = await (inputs.filters
      ? fromAlignments(context, inputs)
      : fromTables(context, inputs, catalogue, sequenceOf))
    const samples = [...new Set(counted.replicates.map(({ sample }) => sample))]
    return await use({ catalogue, samples, sequenceOf, ...counted })
  } finally {
    await fasta.close()
  }
}

/** `subject` is what needs them, such as "The model". */
export function requireDataTypes(
  study: Study,
  inputs: Inputs,
  types: readonly DataType[],
  subject: string,
  code: InputErrorCode = 'COLUMN_MISSING',
): void {
  const lacking = types.filter((type) => missingCounts(type, study.columns).length > 0)
  if (lacking.length === 0) return
  const columns = [...new Set(lacking.flatMap((type) => missingCounts(type, study.columns)))]
  throw new InputError(code, {
    message:
      `${subject} needs ${lacking.join(' and ')} data, but ${tableNames(inputs)} lacks ${columns.map(quote).join(', ')}. ` +
      'Add those columns for every replicate, or give the alignments.',
    details: { field: 'counts', columns },
  })
}

/** The transcripts that get rows, and the sites on them. */
export function chooseTranscripts(
  context: Pick<StepContext, 'warn'>,
  study: Study,
  sites: readonly Site[],
): { transcripts: Transcript[]; sites: Site[] } {
  const lengthOf = (some: Transcript[]): number => some.reduce((sum, { length }) => sum + length, 0)
  const known = study.catalogue.transcripts.filter(
    (one) => study.counted.has(one.name) || study.wasSearched(one),
  )
  const withSites = new Set(sites.map(({ transcript }) => transcript))
  const transcripts =
    lengthOf(known) <= MOST_POSITIONS_LISTED_WHOLE
      ? known
      : known.filter((one) => study.counted.has(one.name) || withSites.has(one))
  if (lengthOf(transcripts) > MOST_COUNTED_POSITIONS) {
    throw new InputError('LIMIT_EXCEEDED', {
      message:
        `The transcripts with reads or sites have ${formatCount(lengthOf(transcripts))} positions: the limit is ` +
        `${formatCount(MOST_COUNTED_POSITIONS)}. Run a job for some \`chromosomes\` or \`transcripts\` at a time.`,
      details: { limit: MOST_COUNTED_POSITIONS },
    })
  }
  if (transcripts.length < known.length) {
    const message = `${formatCount(known.length - transcripts.length)} transcripts have no reads in any sample, and get no rows.`
    context.warn({ code: 'EMPTY_TRANSCRIPTS_OMITTED', message })
  }
  const chosen = new Set(transcripts)
  const kept = sites.filter(({ transcript }) => chosen.has(transcript))
  if (kept.length < sites.length) {
    const message = `${formatCount(sites.length - kept.length)} of the sites are on transcripts that the counts do not include.`
    if (kept.length === 0)
      throw new InputError('SITE_INVALID', { message: `${message} Give sites on those that they do.` })
    context.warn({ code: 'SITES_UNMATCHED', message: `${message} They are left out.` })
  }
  return { transcripts, sites: kept }
}

/** One sample's counts, in memory. */
export interface LoadedSample {
  replicates: Replicate[]
  /** Follows `replicates`. As counted: `maxDepth` is not applied. */
  countsOf: (transcript: Transcript) => PositionCounts[]
  dataOf(transcript: Transcript): TranscriptData
}

export async function loadSample(
  study: Study,
  sample: string,
  maxDepth: number | null,
): Promise<LoadedSample> {
  const replicates = CONDITIONS.flatMap((condition) =>
    study.replicates.filter((one) => one.sample === sample && one.condition === condition),
  )
  const loaded: Map<string, PositionCounts>[] = []
  for (const replicate of replicates) loaded.push(await replicate.load())
  const countsOf = ({ name, length }: Transcript): PositionCounts[] =>
    loaded.map(
      (all) =>
        all.get(name) ?? Object.fromEntries(study.columns.map((column) => [column, new Uint8Array(length)])),
    )
  const dataOf = (transcript: Transcript): TranscriptData => {
    const counts = countsOf(transcript).map((one) => (maxDepth === null ? one : capPileup(one, maxDepth)))
    const [treated, control] = CONDITIONS.map((condition) => {
      const own = counts.filter((_, i) => replicates[i]!.condition === condition)
      return own.length > 0 ? new Replicates(own, transcript.length) : null
    })
    return { sequence: study.sequenceOf(transcript), treated: treated!, control: control ?? null }
  }
  return { replicates, countsOf, dataOf }
}
