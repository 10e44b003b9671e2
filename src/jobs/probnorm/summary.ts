import { OMISSION_REASONS, type OmissionReason } from '../../core/probnorm.js'
import { type Static, Type } from '../../core/typebox.js'
import { alignmentSummaryFields } from '../../options/alignment-summary.js'
import { choice, nullable, number, optional } from '../../options/fields.js'
import { summarySchema } from '../../options/summary-schema.js'

const transcriptFit = Type.Object({
  name: Type.String(),
  length: Type.Integer(),
  omitted: nullable(
    choice(Object.keys(OMISSION_REASONS) as OmissionReason[], 'Why it has no fit; null if it has one.'),
  ),
  usableEntries: optional(
    Type.Integer({ description: 'The positions with stops in both samples, and enough depth.' }),
  ),
  factor: optional(number('The commonest treated/control ratio.')),
  sigma: optional(number('The standard deviation of the log2 fold change of unmodified nucleotides.')),
  scale: optional(number('What the excess of treated stops is divided by.')),
  cap: optional(number('Where that excess is cut off.')),
})

export const probnormSummarySchema = summarySchema('probnorm', {
  ...alignmentSummaryFields,
  mode: choice(['bam', 'counts'], 'Whether the stops came from alignments or from a table.'),
  transcriptsRead: Type.Integer(),
  transcriptsOmitted: Type.Integer(),
  transcriptsNormalized: Type.Integer(),
  transcripts: Type.Array(transcriptFit, { description: 'The first 1,000. `transcripts.csv` has all.' }),
})

export type ProbnormSummary = Static<typeof probnormSummarySchema>
