// Opens the counts of a job's samples, from the scans of its alignments or from its tables.
import type {
  CountedReplicate,
  CountedSamples,
  TranscriptSet,
} from '../../../analysis/modifications/samples.js'
import { InputError } from '../../../core/errors.js'
import { suggestReference } from '../../../core/references.js'
import { COUNT_COLUMNS, type PositionCounts, TALLIED_COLUMNS } from '../../../core/transcripts.js'
import { listSome, quote } from '../../../core/wording.js'
import type { TaskContext } from '../../../engine/task.js'
import { CountsTableReader } from '../../../formats/transcripts/counts-table.js'
import type { CountInputs } from './plan.js'
import { withTranscripts } from './transcripts.js'

type ReplicateSource = Pick<CountedSamples, 'replicates' | 'columns' | 'withCounts' | 'wasSearched'>

async function fromAlignments(context: TaskContext<unknown>, inputs: CountInputs): Promise<ReplicateSource> {
  const withCounts = new Set<string>()
  const chromosomes = new Set<string>()
  const replicates: CountedReplicate[] = []
  const seen = new Set<string>()
  for (const { file, count, ...role } of inputs.replicates) {
    const key = `${await context.sha256Of(file)} ${role.sample}`
    if (seen.has(key)) {
      const message = `${quote(file.name)} repeats another file of ${quote(role.sample)}, so its reads count twice.`
      context.warn({ code: 'SAMPLE_REPEATED', message })
    }
    seen.add(key)
    const { data } = await context.load(count)
    for (const { name } of data.transcripts) withCounts.add(name)
    for (const name of data.references.names) chromosomes.add(name)
    const load = async (): Promise<Map<string, PositionCounts>> =>
      new Map((await context.load(count)).data.transcripts.map(({ name, counts }) => [name, counts]))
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
  context: TaskContext<unknown>,
  inputs: CountInputs,
  { catalogue: { byName }, sequenceOf }: TranscriptSet,
): Promise<ReplicateSource> {
  const reader = new CountsTableReader((name, row) => {
    if (byName.has(name)) return sequenceOf(byName.get(name)!)
    if (inputs.chromosomes || inputs.transcripts || inputs.regions.length > 0) return null
    throw row.error(
      `there is no transcript ${quote(name)} in ${quote((inputs.annotation ?? inputs.reference).name)}.` +
        (suggestReference(name, [...byName.keys()]) ||
          ' Send the FASTA and annotation that the table was made with.'),
      'REFERENCE_NOT_FOUND',
    )
  })
  for (const table of inputs.tables) await reader.read(await context.open(table))
  const { replicates, warnings } = reader.finish()
  for (const warning of warnings) context.warn(warning)
  const isTreated = (sample: string): boolean =>
    replicates.some((one) => one.sample === sample && one.condition === 'treated')
  const unmatched = replicates.find(({ sample }) => !isTreated(sample))
  if (replicates.length === 0 || unmatched) {
    throw new InputError('INSUFFICIENT_DATA', {
      message: `${tableNames(inputs)} has no treated counts for ${unmatched ? `the sample ${quote(unmatched.sample)}` : 'the transcripts'}. Add their rows.`,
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

function tableNames({ tables }: CountInputs): string {
  return listSome(tables.map(({ name }) => quote(name)))
}

export function withCountedSamples<Result>(
  context: TaskContext<unknown>,
  inputs: CountInputs,
  use: (counted: CountedSamples) => Promise<Result>,
): Promise<Result> {
  return withTranscripts(context, inputs, context.warn, async (transcripts) => {
    const source = await (inputs.counting
      ? fromAlignments(context, inputs)
      : fromTables(context, inputs, transcripts))
    const samples = [...new Set(source.replicates.map(({ sample }) => sample))]
    return use({ ...transcripts, ...source, samples, tableNames: tableNames(inputs) })
  })
}
