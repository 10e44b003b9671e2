import { type Static, Type } from '../../core/typebox.js'
import { choice, nullable, optional } from '../../options/fields.js'
import { summarySchema } from '../../options/summary-schema.js'

const region = Type.Object({
  reference: Type.String(),
  start: Type.Integer(),
  strand: choice(['+', '-'], "The RNA's strand."),
  end: Type.Integer(),
  statistic: Type.Number({ description: 'Q for diffscan, and the largest Z-factor for deltashape.' }),
  threshold: Type.Number(),
})

const coefficients = Type.Array(Type.Array(nullable(Type.Number())))

export const compareSummarySchema = summarySchema('compare', {
  signal: choice(['mutation', 'stop'], 'The signal that was compared.'),
  comparison: optional(
    Type.Object(
      {
        tested: Type.Integer(),
        significant: Type.Integer(),
        rowsWritten: Type.Integer(),
        significantNotWritten: Type.Integer({
          description: 'Those that `minFold` kept out of comparison.csv.',
        }),
        regionCount: optional(Type.Integer()),
        regions: optional(
          Type.Array(region, { description: 'The first 1,000 that diffscan or deltashape found.' }),
        ),
      },
      { description: 'The counts of positions, unless only correlations were asked for.' },
    ),
  ),
  correlation: optional(
    Type.Object(
      {
        samples: Type.Array(Type.String()),
        pearson: coefficients,
        spearman: coefficients,
        positions: Type.Array(Type.Array(Type.Integer()), { description: 'How many each pair shares.' }),
      },
      { description: 'Matrices with a row and a column for each sample, for up to 100 samples.' },
    ),
  ),
})

export type CompareSummary = Static<typeof compareSummarySchema>
