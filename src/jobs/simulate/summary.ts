import { type Static, Type } from '../../core/typebox.js'
import { summarySchema } from '../../options/summary-schema.js'

const file = Type.String({ description: 'The name of the artifact.' })

const probedSample = Type.Object(
  {
    condition: Type.String(),
    file,
    mateFile: Type.Optional(Type.String({ description: 'The FASTQ file of the second mates.' })),
    fragments: Type.Integer(),
    records: Type.Integer(),
  },
  { description: 'A sample of a probing experiment.' },
)

const labeledSample = Type.Object(
  { sample: Type.String(), file, reads: Type.Integer(), rows: Type.Integer() },
  { description: 'The sample of a labelling experiment.' },
)

export const simulateSummarySchema = summarySchema('simulate', {
  simulated: Type.Array(Type.Union([probedSample, labeledSample]), { description: 'Each file of reads.' }),
})

export type SimulateSummary = Static<typeof simulateSummarySchema>
