import { Type } from '../../src/core/typebox.js'
import { alias, group, optionalGroup, withDefault, withVaryingDefault } from '../../src/options/defaults.js'
import { choice, fileId, list, nullable, number, requestSchema } from '../../src/options/fields.js'

const files = list(fileId(['bam'], 'A file.'), 'Reads.')

/** A request with one of each kind of option, for what is made from any job type's schema. */
export const smallRequest = requestSchema(
  {
    untreated: Type.Optional(files),
    control: alias('untreated', files),
    preset: withDefault(choice(['a', 'b', 'c'], 'A preset.'), 'a'),
    counting: group({ minMapq: withVaryingDefault(number('The least.')) }, 'Filters.'),
    minQuality: alias('/counting.minMapq', number('')),
    pairwise: optionalGroup(
      { alpha: withDefault(number('The level.'), 0.05), significance: alias('alpha', number('')) },
      'Pairs.',
    ),
    cutoffs: withDefault(nullable(list(number(''), 'Cutoffs.')), [1, 2]),
  },
  {
    preset: {
      a: { counting: { minMapq: 10 } },
      b: { counting: { minMapq: 10 }, pairwise: { alpha: 0.05 } },
      c: { counting: { minMapq: 0 }, pairwise: { alpha: 1 } },
    },
  },
)
