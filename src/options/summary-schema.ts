import { STAGES } from '../core/summary.js'
import { type TObject, type TProperties, Type } from '../core/typebox.js'
import { nullable, optional } from './fields.js'

const text = Type.String()
const anyObject = Type.Object({}, { additionalProperties: true })

export const readLedgerSchema = Type.Object(
  {
    seen: Type.Integer(),
    used: Type.Integer(),
    dropped: Type.Record(text, Type.Integer(), { description: 'By reason.' }),
  },
  { description: "What became of a file's records: `seen` is `used` plus all of `dropped`." },
)

export const pcrBiasFitSchema = Type.Union(
  [
    Type.Object({
      applied: Type.Literal(true),
      amplitude: Type.Number(),
      scale: Type.Number(),
      rSquared: Type.Number(),
      targetRate: Type.Number(),
    }),
    Type.Object({ applied: Type.Literal(false), reason: text }),
  ],
  { description: 'The curve by which a pileup was corrected for PCR bias, or why it was not.' },
)

/** What the engine puts in every summary. */
export const commonSummaryFields = {
  version: text,
  type: text,
  options: Type.Object(
    {},
    {
      additionalProperties: true,
      description: "The options in force. With the request's files, they are a request for the same result.",
    },
  ),
  inputs: Type.Array(Type.Object({ field: text, name: text, sha256: text })),
  warnings: Type.Array(Type.Object({ code: text, message: text })),
  timings: Type.Record(text, Type.Number(), {
    description: `Seconds of work in each stage: ${STAGES.join(', ')}.`,
  }),
  samples: optional(
    Type.Array(
      Type.Object({
        condition: nullable(text),
        file: text,
        reads: readLedgerSchema,
        cached: Type.Boolean({ description: 'Whether the counts came from the cache.' }),
      }),
      { description: 'Each alignment file that was counted.' },
    ),
  ),
  failedSamples: optional(
    Type.Array(
      Type.Object({
        condition: nullable(text),
        file: text,
        error: Type.Object({ code: text, message: text, details: optional(anyObject) }),
      }),
      { description: 'Each file of a batch that was left out.' },
    ),
  ),
}

/** A job type's whole summary. Its objects are open, since a later version may add to them. */
export function summarySchema<Fields extends TProperties>(
  type: string,
  fields: Fields,
): TObject<Omit<typeof commonSummaryFields, keyof Fields> & Fields> {
  const properties = { ...commonSummaryFields, type: Type.Literal(type), ...fields }
  return Type.Object(properties, { description: `The \`summary.json\` of a ${type} job.` }) as never
}
