import { type TObject, type TNull, type TSchema, type TString, type TUnion, Type } from '../core/typebox.js'
import { choice, nullable, optional } from './fields.js'

function finding<Value extends TSchema>(
  value: Value,
): TObject<{ value: TUnion<[Value, TNull]>; evidence: TString }> {
  return Type.Object({ value: nullable(value), evidence: Type.String() })
}

const site = nullable(
  Type.Array(Type.Integer(), { description: '[start, end]. Null if that end has no primer.' }),
)

const variant = Type.Object({
  reference: Type.String(),
  position: Type.Integer(),
  base: Type.String(),
  variant: Type.String({ description: 'The base that is read in its place, or `-` for a deletion.' }),
  rate: Type.Number(),
})

/** For the summary of a job type that diagnoses its reads. */
export const diagnosisFields = {
  diagnosis: optional(
    Type.Object(
      {
        probe: finding(choice(['shape', 'dms'], 'The kind of reagent.')),
        signal: finding(choice(['mutation', 'stop', 'both'], 'What marks a modified base.')),
        library: finding(choice(['unstranded', 'forward', 'reverse'], 'As `counting.library`.')),
        priming: finding(choice(['random', 'amplicon', 'tiled'], 'Where fragments begin and end.')),
        randomPrimerLength: finding(Type.Integer({ description: '0 where there is no random primer.' })),
        primers: finding(
          Type.Array(Type.Object({ reference: Type.String(), forward: site, reverse: site }), {
            description: 'As `counting.primers`.',
          }),
        ),
        variants: optional(
          finding(Type.Array(variant, { description: 'Where the RNA differs from the FASTA.' })),
        ),
      },
      {
        description:
          'What the reads say that the experiment was. A `value` is null where they leave it open.',
      },
    ),
  ),
  auto: optional(
    Type.Array(Type.Object({ option: Type.String(), reason: Type.String() }), {
      description: 'The options that the preset `auto` set, and why. Their values are in `options`.',
    }),
  ),
}
