import { type Static, Type } from '../core/typebox.js'
import { choice, optional } from './fields.js'
import { readLedgerSchema } from './summary-schema.js'

const text = Type.String()

const programSchema = Type.Object({
  step: choice(['trim', 'index', 'align'], 'What it was run for.'),
  name: text,
  version: text,
  arguments: Type.Array(text),
})

const alignedSampleSchema = Type.Object({
  name: text,
  field: Type.String({ description: "The request's list that gave it." }),
  file: Type.String({ description: 'The name of its alignments, as `samples` and the checks have it.' }),
  artifact: optional(Type.String({ description: 'Its BAM file, if that is kept.' })),
  cached: Type.Boolean({ description: 'Whether its alignments came from the cache.' }),
  lanes: Type.Array(
    Type.Object({
      layout: choice(['single', 'paired', 'interleaved'], 'How the mates are stored.'),
      files: Type.Array(text, { description: 'Read 1 comes first.' }),
    }),
  ),
  readType: choice(['short', 'long'], 'What the reads were aligned as.'),
  reads: Type.Object(readLedgerSchema.properties, {
    description: 'What became of its reads: `used` were aligned. A pair is two.',
  }),
  adapterTrimmed: Type.Integer({ description: 'Reads from which an adapter was cut.' }),
  programs: Type.Array(programSchema, { description: 'In the order in which they ran.' }),
})

export const alignedSamplesSchema = Type.Array(alignedSampleSchema, {
  description: 'Each sample that was aligned from FASTQ.',
})

/** For the summary of every job type that takes FASTQ. */
export const alignmentSummaryFields = { alignment: optional(alignedSamplesSchema) }

export type ProgramStep = Static<typeof programSchema>
export type AlignedSampleSummary = Static<typeof alignedSampleSchema>
