// Opens the counts of a job's samples, from the scans of its alignments or from its tables.
import { TranscriptMask } from '../../../analysis/modifications/mask.js'
import type { CountedReplicate, CountedSamples } from '../../../analysis/modifications/samples.js'
import { InputError } from '../../../core/errors.js'
import { suggestReference } from '../../../core/references.js'
import {
  type Catalogue,
  COUNT_COLUMNS,
  type PositionCounts,
  TALLIED_COLUMNS,
  type Transcript,
  transcriptSequence,
} from '../../../core/transcripts.js'
import { listSome, quote } from '../../../core/wording.js'
import type { StepContext } from '../../../engine/definition.js'
import { openFasta } from '../../../formats/fasta.js'
import { loadTranscripts } from '../../../formats/modifications/catalogue.js'
import { CountsTableReader } from '../../../formats/transcripts/counts-table.js'
import type { Inputs } from './inputs.js'

type ReplicateSource = Pick<CountedSamples, 'replicates' | 'columns' | 'withCounts' | 'wasSearched'>

async function fromAlignments(context: StepContext, inputs: Inputs): Promise<ReplicateSource> {
  const withCounts = new Set<string>()
  const chromosomes = new Set<string>()
  const replicates: CountedReplicate[] = []
  const seen = new Set<string>()
  for (const { task, ...role } of inputs.alignments) {
    const key = `${await task.alignments.sha256()} ${role.sample}`
    if (seen.has(key)) {
      const message = `${quote(task.alignments.name)} repeats another file of ${quote(role.sample)}, so its reads count twice.`
      context.warn({ code: 'SAMPLE_REPEATED', message })
    }
    seen.add(key)
    const { data } = await context.counts(task)
    for (const { name } of data.transcripts) withCounts.add(name)
    for (const name of data.references.names) chromosomes.add(name)
    const load = async (): Promise<Map<string, PositionCounts>> =>
      new Map((await context.counts(task)).data.transcripts.map(({ name, counts }) => [name, counts]))
    replicates.push({ ...role, load })
  }
  return {
    replicates,
    columns: [...TALLIED_COLUMNS],
    withCounts,
    wasSearched: ({ chromosome }) => chromosomes.has(chromosome),
  }
}

async function fromTables(
  context: StepContext,
  inputs: Inputs,
  { byName }: Catalogue,
  sequenceOf: CountedSamples['sequenceOf'],
): Promise<ReplicateSource> {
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
    withCounts: new Set(replicates.flatMap(({ transcripts }) => [...transcripts.keys()])),
    wasSearched: () => false,
  }
}

function tableNames({ tables }: Inputs): string {
  return listSome(tables.map(({ name }) => quote(name)))
}

export async function withCountedSamples<Result>(
  context: StepContext,
  inputs: Inputs,
  use: (counted: CountedSamples) => Promise<Result>,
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
    const source = await (inputs.filters
      ? fromAlignments(context, inputs)
      : fromTables(context, inputs, catalogue, sequenceOf))
    const samples = [...new Set(source.replicates.map(({ sample }) => sample))]
    const mask = new TranscriptMask({ regions: [], mask: [] }, fasta)
    const maskOf = (transcript: Transcript): Uint8Array => mask.of(transcript)
    return await use({ ...source, catalogue, samples, sequenceOf, maskOf, tableNames: tableNames(inputs) })
  } finally {
    await fasta.close()
  }
}
