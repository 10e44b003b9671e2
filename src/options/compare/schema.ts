import { type Static, Type } from '../../core/typebox.js'
import { type Mode, MODES } from '../../analysis/comparison/modes.js'
import { choice, fileId, flag, integer, list, number, optional, ranges, requestSchema } from '../fields.js'
import { profileInput } from '../reactivity/profile-files.js'

const MOST_IN_GROUP = 200
const MOST_PROFILES = 1000

const sample = profileInput(
  'A sample. The two modes that take counts want a pileup table or a counts.h5; the others:',
)

export const schema = requestSchema({
  group1: optional(
    list(
      sample,
      'The modified sample, or the first condition. Effects are positive where it is the higher.',
      {
        maxItems: MOST_IN_GROUP,
      },
    ),
  ),
  group2: optional(
    list(sample, 'The unmodified sample, or the second condition.', { maxItems: MOST_IN_GROUP }),
  ),
  profiles: optional(
    list(
      profileInput('A profile.'),
      'In place of the groups: profiles of which only the correlation matrix is wanted.',
      {
        minItems: 2,
        maxItems: MOST_PROFILES,
      },
    ),
  ),
  names: optional(
    list(
      Type.String({ minLength: 1, maxLength: 200 }),
      "A name for each sample, in order, group1 before group2. Default: the files' names, if they differ.",
      { maxItems: MOST_PROFILES },
    ),
  ),
  reference: optional(fileId(['fasta'], 'A FASTA, for files that lack names or bases. Default: none.')),
  mode: optional(
    choice(
      [...(Object.keys(MODES) as Mode[]), 'correlation'],
      'mod-vs-unmod: two pileups. biological-replicates: two groups of pileups. reactivity-groups: two groups of ' +
        'profiles. reactivity-results: two profiles. correlation: only the matrix of `profiles`. ' +
        'Default: the first that suits the files, their number and the test.',
    ),
  ),
  test: optional(
    choice(
      [...new Set(Object.values(MODES).flatMap(({ tests }) => [...tests]))],
      `${Object.entries(MODES)
        .map(([mode, { tests }]) => `${mode}: ${tests.join(', ')}.`)
        .join(' ')} Default: the mode's first.`,
    ),
  ),
  signal: optional(
    choice(
      ['mutation', 'stop'],
      'The signal to compare. Default: mutation, unless the files have only stops.',
    ),
  ),
  alpha: optional(
    number('The false discovery rate; for diffscan, the chance of any false region. Default: 0.05.', {
      exclusiveMinimum: 0,
      exclusiveMaximum: 1,
    }),
  ),
  minDepth: optional(
    integer('The depth that a position needs in every sample that has depths. Default: 10.'),
  ),
  regions: optional(ranges('Only these ranges are compared, on either strand. Default: every position.')),
  mask: optional(
    ranges('Ranges that are left out of the tests and the correlations, on either strand. Default: none.'),
  ),
  minFold: optional(
    number(
      'mod-vs-unmod writes only the positions whose mutation or stop rate rises this much; 0 writes all. Default: 2.',
      {
        minimum: 0,
      },
    ),
  ),
  figures: optional(flag('Draw the figures and `report.html`. Default: true.')),
})

export type CompareRequest = Static<typeof schema>
