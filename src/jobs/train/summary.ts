import { type Static, Type } from '../../core/typebox.js'
import { alignmentSummaryFields } from '../../options/alignment-summary.js'
import { choice, nullable } from '../../options/fields.js'
import { measure, performanceFields } from '../../options/modifications/summary-fields.js'
import { summarySchema } from '../../options/summary-schema.js'
import { primerSummaryField } from '../../options/prepared-counting.js'

export const trainSummarySchema = summarySchema('train', {
  ...primerSummaryField,
  ...alignmentSummaryFields,
  training: Type.Object(
    {
      positives: Type.Integer(),
      negatives: Type.Integer(),
      outOfBagError: nullable(Type.Number({ description: "A forest's mean squared error." })),
    },
    { description: 'The rows that the final model was trained on.' },
  ),
  crossValidation: nullable(
    Type.Object(
      {
        ...performanceFields,
        groups: Type.Integer({ description: 'The groups of transcripts that were dealt to the folds.' }),
        folds: Type.Array(Type.Object({ fold: Type.Integer(), ...performanceFields })),
      },
      { description: 'All held-out scores together; null if nothing could be held out.' },
    ),
  ),
  threshold: Type.Object({
    minScore: Type.Number(),
    chosenBy: choice(['f1', 'minPrecision', 'default'], '`default` was not validated.'),
    heldOut: nullable(
      Type.Object(
        {
          calls: Type.Integer(),
          known: Type.Integer({ description: 'The calls at known sites.' }),
          precision: measure,
          recall: measure,
          f1: measure,
        },
        { description: 'The held-out calls at this threshold.' },
      ),
    ),
  }),
})

export type TrainSummary = Static<typeof trainSummarySchema>
