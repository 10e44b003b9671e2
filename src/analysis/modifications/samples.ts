import type { InputErrorCode } from '../../core/error-codes.js'
import { InputError, type Warn } from '../../core/errors.js'
import type { ModificationSite } from '../../core/sites.js'
import {
  type Catalogue,
  type ReplicateCondition,
  CONDITIONS,
  type CountColumn,
  MOST_COUNTED_POSITIONS,
  type PositionCounts,
  totalLength,
  type Transcript,
} from '../../core/transcripts.js'
import { formatCount, quote } from '../../core/wording.js'
import { Replicates, type TranscriptData } from './aggregate.js'
import { capPileup, type DataType, missingCounts } from './data-types.js'

/** Up to this many positions in all, transcripts without reads get their rows too. */
const MOST_POSITIONS_LISTED_WHOLE = 1_000_000

export interface CountedReplicate {
  sample: string
  condition: ReplicateCondition
  replicate: string
  /** By transcript. One that is absent has no reads. */
  load(): Promise<Map<string, PositionCounts>>
}

export interface TranscriptSet {
  catalogue: Catalogue
  sequenceOf: (transcript: Transcript) => string
  /** A 1 for each index that gets no score. */
  maskOf: (transcript: Transcript) => Uint8Array
}

/** The counts of a job's samples, wherever they came from. */
export interface CountedSamples extends TranscriptSet {
  samples: string[]
  replicates: CountedReplicate[]
  /** The count columns that every replicate has. */
  columns: CountColumn[]
  /** The transcripts that have reads, or rows in a table. */
  withCounts: Set<string>
  /** Whether a transcript that is not among those is known to have no reads. */
  wasSearched(transcript: Transcript): boolean
  /** The names of the tables that the counts came from, for messages. */
  tableNames: string
}

/** `subject` is what needs them, such as "The model". */
export function requireDataTypes(
  counted: CountedSamples,
  types: readonly DataType[],
  subject: string,
  code: InputErrorCode = 'COLUMN_MISSING',
): void {
  const lacking = types.filter((type) => missingCounts(type, counted.columns).length > 0)
  if (lacking.length === 0) return
  const columns = [...new Set(lacking.flatMap((type) => missingCounts(type, counted.columns)))]
  throw new InputError(code, {
    message:
      `${subject} needs ${lacking.join(' and ')} data, but ${counted.tableNames} lacks ${columns.map(quote).join(', ')}. ` +
      'Add those columns for every replicate, or give the alignments.',
    details: { field: 'counts', columns },
  })
}

/** The transcripts that get rows, and the sites on them. */
export function chooseTranscripts(
  counted: CountedSamples,
  sites: readonly ModificationSite[],
  warn: Warn,
): { transcripts: Transcript[]; sites: ModificationSite[] } {
  const known = counted.catalogue.transcripts.filter(
    (one) => counted.withCounts.has(one.name) || counted.wasSearched(one),
  )
  const withSites = new Set(sites.map(({ transcript }) => transcript))
  const transcripts =
    totalLength(known) <= MOST_POSITIONS_LISTED_WHOLE
      ? known
      : known.filter((one) => counted.withCounts.has(one.name) || withSites.has(one))
  if (totalLength(transcripts) > MOST_COUNTED_POSITIONS) {
    throw new InputError('LIMIT_EXCEEDED', {
      message:
        `The transcripts with reads or sites have ${formatCount(totalLength(transcripts))} positions: the limit is ` +
        `${formatCount(MOST_COUNTED_POSITIONS)}. Run a job for some \`chromosomes\` or \`transcripts\` at a time.`,
      details: { limit: MOST_COUNTED_POSITIONS },
    })
  }
  if (transcripts.length < known.length) {
    const message = `${formatCount(known.length - transcripts.length)} transcripts have no reads in any sample, and get no rows.`
    warn({ code: 'EMPTY_TRANSCRIPTS_OMITTED', message })
  }
  const chosen = new Set(transcripts)
  const kept = sites.filter(({ transcript }) => chosen.has(transcript))
  if (kept.length < sites.length) {
    const message = `${formatCount(sites.length - kept.length)} of the sites are on transcripts that the counts do not include.`
    if (kept.length === 0)
      throw new InputError('SITE_INVALID', { message: `${message} Give sites on those that they do.` })
    warn({ code: 'SITES_UNMATCHED', message: `${message} They are left out.` })
  }
  return { transcripts, sites: kept }
}

export function countUnmasked(counted: CountedSamples, transcripts: readonly Transcript[]): number {
  let unmasked = 0
  for (const transcript of transcripts) {
    for (const isMasked of counted.maskOf(transcript)) unmasked += 1 - isMasked
  }
  return unmasked
}

/** One sample's counts, in memory. */
export interface SampleReplicates {
  replicates: CountedReplicate[]
  /** Follows `replicates`. As counted: `maxDepth` is not applied. */
  countsOf: (transcript: Transcript) => PositionCounts[]
  dataOf(transcript: Transcript): TranscriptData
}

export async function loadSample(
  counted: CountedSamples,
  sample: string,
  maxDepth: number | null,
): Promise<SampleReplicates> {
  const replicates = CONDITIONS.flatMap((condition) =>
    counted.replicates.filter((one) => one.sample === sample && one.condition === condition),
  )
  const loaded: Map<string, PositionCounts>[] = []
  for (const replicate of replicates) loaded.push(await replicate.load())
  const countsOf = ({ name, length }: Transcript): PositionCounts[] =>
    loaded.map(
      (all) =>
        all.get(name) ??
        Object.fromEntries(counted.columns.map((column) => [column, new Uint8Array(length)])),
    )
  const dataOf = (transcript: Transcript): TranscriptData => {
    const counts = countsOf(transcript).map((one) => (maxDepth === null ? one : capPileup(one, maxDepth)))
    const [treated, control] = CONDITIONS.map((condition) => {
      const own = counts.filter((_, i) => replicates[i]!.condition === condition)
      return own.length > 0 ? new Replicates(own, transcript.length) : null
    })
    return { sequence: counted.sequenceOf(transcript), treated: treated!, control: control ?? null }
  }
  return { replicates, countsOf, dataOf }
}
