import { CONDITIONS } from '../../core/transcripts.js'
import { type Static, Type } from '../../core/typebox.js'
import { alignmentSummaryFields } from '../../options/alignment-summary.js'
import { choice, nullable, optional } from '../../options/fields.js'
import { measure, performanceFields } from '../../options/modifications/summary-fields.js'
import { summarySchema } from '../../options/summary-schema.js'
import { primerSummaryField } from '../../options/prepared-counting.js'

export const detectSummarySchema = summarySchema('detect', {
  ...primerSummaryField,
  ...alignmentSummaryFields,
  replicates: Type.Array(
    Type.Object({
      sample: Type.String(),
      condition: choice(CONDITIONS, '`control` is the untreated condition.'),
      replicate: Type.Union([Type.Integer(), Type.String()], {
        description: 'Its number, or its name in a table.',
      }),
      file: nullable(Type.String({ description: 'Its alignments; null if it came from a table.' })),
    }),
  ),
  transcripts: Type.Object({
    annotated: Type.Integer({ description: 'The transcripts that were chosen.' }),
    reported: Type.Integer({ description: 'Those of them that have rows.' }),
    positions: Type.Integer({ description: 'The positions of the reported ones.' }),
  }),
  calls: optional(
    Type.Array(
      Type.Object({
        sample: Type.String(),
        calls: Type.Integer(),
        byModification: Type.Record(Type.String(), Type.Integer()),
        sitesCalled: optional(Type.Integer({ description: 'The calls at given sites.' })),
      }),
    ),
  ),
  sites: optional(Type.Integer({ description: 'The given sites that were kept.' })),
  evaluation: optional(
    Type.Array(Type.Object({ sample: Type.String(), column: Type.String(), ...performanceFields }), {
      description: 'Each column of each sample against the given sites.',
    }),
  ),
  meanEvaluation: optional(
    Type.Array(
      Type.Object({
        column: Type.String(),
        auc: measure,
        aucStandardError: measure,
        averagePrecision: measure,
        averagePrecisionStandardError: measure,
      }),
      { description: 'The mean of `evaluation` over several samples.' },
    ),
  ),
})

export type DetectSummary = Static<typeof detectSummarySchema>
