import { type Static, Type } from '../../core/typebox.js'
import { alignmentSummaryFields } from '../../options/alignment-summary.js'
import { diagnosisFields } from '../../options/diagnosis-schema.js'
import { optional } from '../../options/fields.js'
import { pcrBiasFitSchema, summarySchema } from '../../options/summary-schema.js'
import { primerSummaryField } from '../../options/prepared-counting.js'

export const countSummarySchema = summarySchema('count', {
  ...primerSummaryField,
  ...alignmentSummaryFields,
  ...diagnosisFields,
  outputs: Type.Array(
    Type.Object({
      file: Type.String(),
      group: Type.String({ description: 'Its group in counts.h5.' }),
      table: optional(Type.String({ description: "The artifact that holds a pileup's table." })),
      pcrBias: optional(pcrBiasFitSchema),
    }),
    { description: 'Where the counts of each file are.' },
  ),
})

export type CountSummary = Static<typeof countSummarySchema>
