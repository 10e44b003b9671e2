import type { PerSample } from '../../analysis/labeling/samples.js'
import { TABLE_FORMATS } from '../../core/files.js'
import { type TSchema, type TUnsafe, Type } from '../../core/typebox.js'
import { alignmentGroup, namedMateFiles } from '../alignment.js'
import {
  alignmentFile,
  baseFilterFields,
  indexFile,
  readFilterFields,
  regionsShorthand,
} from '../counting-schema.js'
import { aliasesOf, figuresOption, group, type Resolved, withDefault, withDefaults } from '../defaults.js'
import {
  choice,
  fileId,
  flag,
  integer,
  list,
  number,
  optional,
  ranges,
  referenceFile,
  requestSchema,
  strictObject,
} from '../fields.js'
import { fractionDesignSchema, mutationTypes } from '../labeling-design.js'
import { CONVERSION_DEFAULTS } from '../presets.js'
import { primerFileField, umiField } from '../prepared-counting.js'

/** The released name of each option that has another now. `summary.options` uses these. */
export const RELEASED_PRIOR_NAMES = {
  labeledRatePriorMean: 'pnewPriorMean',
  labeledRatePriorSd: 'pnewPriorSd',
  unlabeledRatePriorMean: 'poldPriorMean',
  unlabeledRatePriorSd: 'poldPriorSd',
} as const

export const RELEASED_NAMES = {
  sampleTable: 'samples',
  featureColumns: 'features',
  countModel: 'model',
  unlabeledRate: 'pold',
  unlabeledRateFromControls: 'poldFromNolabel',
  ...RELEASED_PRIOR_NAMES,
} as const

const columnName = Type.String({ minLength: 1, maxLength: 200, description: 'The name of a column.' })
const someColumns = { minItems: 0, maxItems: 20 }
const priorMean = { minimum: -9, maximum: 0 }
const priorSd = { minimum: 0.001, maximum: 100 }

function perSample(value: TSchema, description: string): TUnsafe<PerSample | null> {
  const bySample = Type.Record(Type.String(), value, { maxProperties: 10_000 })
  return Type.Unsafe(Type.Union([value, bySample, Type.Null()], { description }))
}

const sampleName = Type.String({
  pattern: '^\\S(.*\\S)?$',
  maxLength: 200,
  description: "The sample's name. Default: from the file's.",
})

const namedAlignments = strictObject({
  file: alignmentFile,
  index: optional(indexFile),
  name: optional(sampleName),
})

export const unlabeledRateSchema = number('A rate per base.', { minimum: 1e-9, exclusiveMaximum: 0.5 })

export const countModelSchema = withDefault(
  choice(['poisson', 'binomial'], "The distribution of a read's mutations when fractions are fitted."),
  'poisson',
)

export const priorFields = {
  labeledRatePriorMean: withDefault(
    number('The mean of the normal prior on the logit of the labelled rate, pnew.', priorMean),
    -2.94,
  ),
  labeledRatePriorSd: withDefault(number('Its standard deviation.', priorSd), 0.3),
  unlabeledRatePriorMean: withDefault(
    number('The mean of the normal prior on the logit of the unlabelled rate, pold.', priorMean),
    -6.5,
  ),
  unlabeledRatePriorSd: withDefault(number('Its standard deviation.', priorSd), 0.5),
}

/** The fields that have no use when a cB table is given. */
export const alignmentFields = {
  alignments: optional(
    list(
      Type.Union([alignmentFile, namedAlignments, namedMateFiles(sampleName)]),
      'In place of `counts`: a file for each sample, which is named as the file without its extension. FASTQ files of one sample go together.',
      { maxItems: 1000 },
    ),
  ),
  reference: optional(referenceFile),
  annotation: optional(
    fileId(
      ['gff', ...TABLE_FORMATS],
      'GFF3, GTF, BED or a table of exons, for reads aligned to a genome. Without it, each reference is a feature.',
    ),
  ),
  regions: regionsShorthand,
  ...primerFileField,
  alignment: alignmentGroup,
  counting: group(
    { ...withDefaults({ ...readFilterFields, ...baseFilterFields }, CONVERSION_DEFAULTS), ...umiField },
    'Which reads and bases count.',
  ),
  snps: optional(
    fileId(
      ['gff', ...TABLE_FORMATS],
      'Positions not to count: VCF, BED, or a table of `reference` and `position`.',
    ),
  ),
  mask: withDefault(ranges('Ranges not to count.'), []),
  maskVariants: withDefault(
    flag(
      'Do not count the positions of a sample that convert more often than labelling can explain, as SNPs do.',
    ),
    false,
  ),
  trimEnds: withDefault(
    integer('Do not count this many positions at each end of each read.', { maximum: 10_000 }),
    0,
  ),
}

const fields = {
  counts: optional(
    fileId(
      TABLE_FORMATS,
      'A cB table: `sample`, feature columns, counts such as `TC` and `nT`, and `n`. Give this or `alignments`.',
    ),
  ),
  ...alignmentFields,
  sampleTable: optional(
    fileId(
      TABLE_FORMATS,
      'A table of `sample` and label time `tl` (or `tl_TC`, `tl_GA`); 0 is unlabelled. Without it, see `labelTime`.',
    ),
  ),
  labelTime: withDefault(
    perSample(
      number('A label time; 0 is unlabelled.', { minimum: 0 }),
      'In place of `sampleTable`: one label time, or one by sample name. With null, every sample is labelled and there are no decay constants.',
    ),
    null,
  ),
  populations: optional(
    mutationTypes('The mutation type of each label. Default: all that the table has; TC for alignments.'),
  ),
  fractionDesign: optional(fractionDesignSchema),
  // The limits are wide, because the summary lists here whatever columns a table has.
  featureColumns: optional(
    list(
      Type.String({ minLength: 1, maxLength: 10_000, description: 'The name of a column.' }),
      'The columns that together name a feature. Default: all that mean nothing else.',
    ),
  ),
  dropUnassigned: withDefault(
    choice(['all', 'any'], 'Fit no feature whose columns are all (or any) `NA`, `__no_feature` or empty.'),
    'all',
  ),
  splitFeatures: withDefault(
    list(columnName, 'Feature columns in which `a+b` counts for both `a` and `b`.', someColumns),
    [],
  ),
  countModel: countModelSchema,
  hierarchical: withDefault(
    flag("Let each feature have its own labelled rate, near its sample's. One label only."),
    false,
  ),
  rates: optional(
    fileId(
      TABLE_FORMATS,
      "A table of `sample`, `type`, `pold` and `pnew`, such as an earlier job's. Without it, the rates are fitted.",
    ),
  ),
  unlabeledRate: withDefault(
    perSample(
      unlabeledRateSchema,
      'The rate per base in unlabelled reads, pold: one number, or one by sample name. With null, it is fitted.',
    ),
    null,
  ),
  unlabeledRateFromControls: withDefault(
    flag('Take the unlabelled rate from the unlabelled samples.'),
    false,
  ),
  groupingFactors: withDefault(
    list(
      columnName,
      'Columns of `sampleTable`. The unlabelled rate then comes only from unlabelled samples that agree in them.',
      someColumns,
    ),
    [],
  ),
  ...priorFields,
  figures: figuresOption(true),
}

export const fractionsSchema = requestSchema({ ...fields, ...aliasesOf(fields, RELEASED_NAMES) })

export type FractionsOptions = Resolved<typeof fractionsSchema>

/** The options that decide what is estimated from a cB table. */
export type EstimationOptions = Omit<
  Pick<FractionsOptions, keyof typeof fields & keyof FractionsOptions>,
  keyof typeof alignmentFields | 'counts' | 'sampleTable' | 'rates'
>
