import { type Static, type TSchema, type TUnsafe, Type } from '../../core/typebox.js'
import { TABLE_FORMATS } from '../../core/files.js'
import {
  choice,
  fileId,
  flag,
  integer,
  list,
  number,
  optional,
  optionGroup,
  ranges,
  referenceFile,
  requestSchema,
  strictObject,
} from '../fields.js'
import { alignmentFile, baseFilterFields, indexFile, readFilterFields } from '../counting-schema.js'
import { fractionDesignSchema, mutationTypes } from '../labeling-design.js'

const columnName = Type.String({ minLength: 1, maxLength: 200, description: 'The name of a column.' })
const columnNames = { maxItems: 20 }
const priorMean = { minimum: -9, maximum: 0 }
const priorSd = { minimum: 0.001, maximum: 100 }

function perSample(value: TSchema, description: string): TUnsafe<number | Record<string, number>> {
  const bySample = Type.Record(Type.String(), value, { maxProperties: 10_000 })
  return Type.Unsafe(Type.Union([value, bySample], { description }))
}

const namedAlignments = strictObject({
  file: alignmentFile,
  index: optional(indexFile),
  name: optional(
    Type.String({
      pattern: '^\\S(.*\\S)?$',
      maxLength: 200,
      description: "The sample's name. Default: from the file's.",
    }),
  ),
})

const fields = Type.Object({
  counts: fileId(
    TABLE_FORMATS,
    'A cB table: `sample`, feature columns, counts such as `TC` and `nT`, and `n`. Give this or `alignments`.',
  ),
  alignments: list(
    Type.Union([alignmentFile, namedAlignments]),
    'In place of `counts`: a file for each sample, which is named as the file without its extension.',
    { maxItems: 1000 },
  ),
  reference: referenceFile,
  annotation: fileId(
    ['gff', ...TABLE_FORMATS],
    'GFF3, GTF, BED or a table of exons, for reads aligned to a genome. Default: each reference is a feature.',
  ),
  counting: optionGroup(
    { ...readFilterFields, ...baseFilterFields },
    'Which reads and bases count. Default: every primary record, mates merged, base quality 20, `library` unstranded.',
  ),
  snps: fileId(
    ['gff', ...TABLE_FORMATS],
    'Positions not to count: VCF, BED, or a table of `reference` and `position`. Default: none.',
  ),
  mask: ranges('Ranges not to count. Default: none.'),
  trimEnds: integer('Do not count this many positions at each end of each read. Default: 0.', {
    maximum: 10_000,
  }),
  samples: fileId(
    TABLE_FORMATS,
    'A table of `sample` and label time `tl` (or `tl_TC`, `tl_GA`); 0 is unlabelled. Default: every sample is labelled.',
  ),
  labelTime: perSample(
    number('A label time; 0 is unlabelled.', { minimum: 0 }),
    'In place of `samples`: one label time, or one by sample name. Default: unknown, so no decay constants.',
  ),
  populations: mutationTypes(
    'The mutation type of each label. Default: all that the table has; TC for alignments.',
  ),
  fractionDesign: fractionDesignSchema,
  features: list(
    columnName,
    'The columns that together name a feature. Default: all that mean nothing else.',
    columnNames,
  ),
  dropUnassigned: choice(
    ['all', 'any'],
    'Fit no feature whose columns are all (or any) `NA`, `__no_feature` or empty. Default: all.',
  ),
  splitFeatures: list(
    columnName,
    'Feature columns in which `a+b` counts for both `a` and `b`. Default: none.',
    {
      ...columnNames,
      minItems: 0,
    },
  ),
  model: choice(
    ['poisson', 'binomial'],
    "The law of a read's mutations when fractions are fitted. Default: poisson.",
  ),
  hierarchical: flag(
    "Let each feature have its own pnew, near its sample's. One label only. Default: false.",
  ),
  rates: fileId(
    TABLE_FORMATS,
    "A table of `sample`, `type`, `pold` and `pnew`, such as an earlier job's. Default: fitted.",
  ),
  pold: perSample(
    number('A rate per base.', { minimum: 1e-9, exclusiveMaximum: 0.5 }),
    'The rate in unlabelled reads: one number, or one by sample name. Default: fitted.',
  ),
  poldFromNolabel: flag('Take pold from the unlabelled samples. Default: false.'),
  groupingFactors: list(
    columnName,
    'Columns of `samples`: pold then comes only from unlabelled samples that agree in them. Default: none.',
    { ...columnNames, minItems: 0 },
  ),
  pnewPriorMean: number('The mean of the normal prior on logit pnew. Default: -2.94.', priorMean),
  pnewPriorSd: number('Its standard deviation. Default: 0.3.', priorSd),
  poldPriorMean: number('The mean of the normal prior on logit pold. Default: -6.5.', priorMean),
  poldPriorSd: number('Its standard deviation. Default: 0.5.', priorSd),
  figures: flag('Draw the figures and `report.html`. Default: true.'),
})

export const schema = requestSchema(Type.Partial(fields).properties)

export type FractionsRequest = Static<typeof schema>
