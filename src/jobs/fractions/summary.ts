import { type Static, Type } from '../../core/typebox.js'
import { alignmentSummaryFields } from '../../options/alignment-summary.js'
import { nullable, number, optional } from '../../options/fields.js'
import { summarySchema } from '../../options/summary-schema.js'
import { primerSummaryField } from '../../options/prepared-counting.js'

export const fractionsSummarySchema = summarySchema('fractions', {
  ...primerSummaryField,
  ...alignmentSummaryFields,
  populations: Type.Array(Type.String(), { description: 'The name of each population, such as `highTC`.' }),
  rates: Type.Array(
    Type.Object({
      sample: Type.String(),
      type: Type.String({ description: 'The mutation type, such as `TC`.' }),
      labelTime: nullable(number('0 for no label, and null if it was not given.')),
      reads: Type.Number(),
      features: Type.Integer(),
      overallRate: nullable(number('Conversions per base, over all reads.')),
      pold: nullable(number('The rate per base in unlabelled reads.')),
      pnew: nullable(number('The rate per base in labelled reads.')),
      fraction: nullable(number('The labelled share of all reads.')),
    }),
    {
      description:
        'For each sample and type. An unlabelled sample is not fitted, so its last three are null.',
    },
  ),
  variants: optional(
    Type.Array(Type.Object({ sample: Type.String(), positions: Type.Integer() }), {
      description: 'From alignments: how many positions of each sample are in variants.csv.',
    }),
  ),
  pnewSpread: optional(
    nullable(
      number(
        'With `hierarchical`: the spread of logit pnew among features, or null if too few are deep enough.',
      ),
    ),
  ),
})

export type FractionsSummary = Static<typeof fractionsSummarySchema>
