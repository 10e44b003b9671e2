import { FOREIGN_FORMATS } from '../../core/foreign-formats.js'
import { type Static, Type } from '../../core/typebox.js'
import { choice } from '../../options/fields.js'
import { summarySchema } from '../../options/summary-schema.js'

const convertedReference = Type.Object({
  name: Type.String(),
  strand: choice(['+', '-'], 'Each strand is listed by itself.'),
  rows: Type.Integer(),
  start: Type.Integer({ description: 'The first position that has a row.' }),
  end: Type.Integer({ description: 'The last position that has a row.' }),
})

export const convertSummarySchema = summarySchema('convert', {
  format: choice(FOREIGN_FORMATS, 'What the input was read as.'),
  table: choice(['pileup', 'reactivity'], 'Whether `pileup.csv` or `reactivity.csv` was written.'),
  rows: Type.Integer(),
  references: Type.Array(convertedReference, { description: 'The first 1,000.' }),
  totals: Type.Union([
    Type.Object(
      { depth: Type.Number(), mutations: Type.Number(), stops: Type.Number() },
      { description: 'The sums over the rows of a pileup.' },
    ),
    Type.Object(
      { mutation: Type.Integer(), stop: Type.Integer() },
      { description: 'How many reactivities each signal has.' },
    ),
  ]),
})

export type ConvertSummary = Static<typeof convertSummarySchema>
