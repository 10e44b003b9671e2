import { TABLE_FORMATS } from '../../core/files.js'
import { type TString, type TUnion, type TLiteral, Type } from '../../core/typebox.js'
import {
  alias,
  type Defaulted,
  figuresOption,
  group,
  type Resolved,
  shorthand,
  withDefault,
} from '../defaults.js'
import {
  choice,
  type DefaultsBy,
  fileId,
  flag,
  integer,
  list,
  nullable,
  number,
  optional,
  requestSchema,
} from '../fields.js'
import {
  countingGroup,
  inputFields,
  inputSettingFields,
  modifiableBases,
  nameText,
  SITE_FORMATS,
  type TranscriptFilters,
} from '../modifications/inputs.js'
import { dataTypeName, trackOptionsSchema } from '../modifications/tracks.js'
import { MODIFICATION_DEFAULTS } from '../presets.js'
import { resolveRequest } from '../resolve.js'
import { allSettingFields, type DetectorChoice, MODEL_CHOICE, settingsSchema } from './settings.js'

/** NCBI's taxon "unidentified". */
const UNIDENTIFIED_ORGANISM = 32644
const MOST_COLUMNS = 1000
const SETTINGS_HELP = "The detector's settings. Their defaults follow `detector`."

const commonSettingFields = {
  ...inputSettingFields,
  findMod: withDefault(flag('Call modifications. With false there are only scores.'), true),
}

const modelFile = fileId(['json', 'onnx', ...TABLE_FORMATS], 'A model.')
const evaluationDepth = number('Judge only positions with this mean treated coverage.', { minimum: 0 })

function headerText(description: string): TString {
  return Type.String({ minLength: 1, maxLength: 500, pattern: '^[ -~]+$', description })
}

function headerNote(description: string): Defaulted<TUnion<[TString, TLiteral<''>]>> {
  return withDefault(Type.Union([headerText(description), Type.Literal('')], { description }), '')
}

export const bedRModSchema = group(
  {
    organism: withDefault(
      integer(`NCBI taxonomy id; ${UNIDENTIFIED_ORGANISM} is "unidentified".`, { minimum: 1 }),
      UNIDENTIFIED_ORGANISM,
    ),
    assembly: optional(headerText("The genome assembly. Default: the FASTA's name.")),
    annotationSource: optional(
      headerText("Where the annotation is from. Default: its name, or the FASTA's."),
    ),
    annotationVersion: withDefault(headerText("The annotation's version."), 'unknown'),
    sequencingPlatform: headerNote('The instrument.'),
    basecalling: headerNote('The basecaller and its model.'),
    experiment: headerNote('A description of the experiment, or a link to one.'),
    externalSource: headerNote('The database and accession of the reads.'),
  },
  'The header of the bedRMod files.',
)

/** The request before any detector is known. */
const detectFields = {
  detector: withDefault(nullable(choice<string>([], '')), null),
  ...inputFields,
  minDepth: shorthand('settings.minDepth', integer('The least depth of a call.')),
  counting: countingGroup(),
  settings: group(commonSettingFields, SETTINGS_HELP),
  model: optional(
    Type.Union([modelFile, list(modelFile, 'A set of models.', { maxItems: 20 })], {
      description:
        "For the detector `model`: `train`'s model.json, an ONNX network or a table of trees; or a list of them.",
    }),
  ),
  dataTypes: optional(
    list(
      dataTypeName,
      'Data types to write, for each replicate and aggregated. Default: none with a detector, else all that the counts allow.',
      { minItems: 0, maxItems: 8 },
    ),
  ),
  conditions: optional(
    list(
      choice(
        ['treated', 'untreated', 'control'],
        'A condition. The results call `untreated` by its earlier name, `control`.',
      ),
      'The conditions to aggregate. Default: all that there are.',
      { maxItems: 2 },
    ),
  ),
  sites: optional(
    fileId(SITE_FORMATS, 'Known sites, as a table, BED or GFF3: to subset, label, compare and evaluate.'),
  ),
  siteMods: optional(
    list(nameText, "Keep the sites of these modifications, or of `all`. Default: the detector's.", {
      maxItems: 100,
    }),
  ),
  markSites: withDefault(flag('Put the sites in the modified sequences, beside the calls.'), false),
  subset: group(
    {
      flanking: withDefault(integer('Positions on each side of a site.', { maximum: 1000 }), 0),
      merge: withDefault(flag('Join windows that overlap. With false each site has its own.'), true),
    },
    'The rows at the sites.',
  ),
  comparison: group(
    {
      columns: optional(
        list(nameText, 'Columns of scores.csv or data.csv, or `all`. Default: the main score.', {
          maxItems: MOST_COLUMNS,
        }),
      ),
      normalize: withDefault(
        Type.Union([Type.Boolean(), nameText], {
          description: "Subtract the named sample's value or, with true, each site's maximum.",
        }),
        false,
      ),
      alias: withDefault(
        Type.Record(Type.String(), nameText, {
          description: "Names to show in place of some transcripts' own.",
        }),
        {},
      ),
    },
    'The sites across samples.',
  ),
  evaluation: group(
    {
      columns: optional(
        list(
          nameText,
          'Columns of scores.csv or data.csv, or `all` scores. Default: the main score, if there is one.',
          {
            minItems: 0,
            maxItems: MOST_COLUMNS,
          },
        ),
      ),
      bases: withDefault(nullable(modifiableBases('Judge only these letters; null is all.')), null),
      minDepth: withDefault(evaluationDepth, 0),
      minCoverage: alias('minDepth', evaluationDepth),
    },
    'ROC and precision-recall curves against the sites.',
  ),
  bedRMod: bedRModSchema,
  tracks: trackOptionsSchema,
  figures: figuresOption(true),
}

export type DetectSchema = ReturnType<typeof requestSchema<typeof detectFields>>
export type DetectRequest = Resolved<DetectSchema>

/** The filters whose default may follow the detector. */
function filterDefaults({ readFilters = {} }: Partial<DetectorChoice>): Partial<TranscriptFilters> {
  return {
    minMapq: readFilters.minMapq ?? readFilters.minQuality ?? MODIFICATION_DEFAULTS.minMapq,
    minLength: readFilters.minLength ?? MODIFICATION_DEFAULTS.minLength,
    maxLength: readFilters.maxLength ?? MODIFICATION_DEFAULTS.maxLength,
  }
}

/** The request's schema, which offers `detectors` and `model`. */
export function detectSchemaFor(detectors: readonly DetectorChoice[]): DetectSchema {
  const choices = [...detectors, MODEL_CHOICE]
  const byDetector: DefaultsBy[string] = { null: { counting: filterDefaults({}) } }
  for (const detector of choices) {
    const settings = resolveRequest(settingsSchema(detector), {}).options
    byDetector[detector.name] = { counting: filterDefaults(detector), settings }
  }
  const detector = choice(
    choices.map(({ name }) => name),
    `${choices.map(({ name, description }) => `\`${name}\`: ${description}`).join(' ')} ` +
      'Null is `model` if one is given, and otherwise gives the data alone.',
  )
  const fields: typeof detectFields = {
    ...detectFields,
    detector: withDefault(nullable(detector), null),
    counting: countingGroup(choices.map(filterDefaults)),
    settings: group({ ...commonSettingFields, ...allSettingFields(choices) }, SETTINGS_HELP),
  }
  return requestSchema(fields, { detector: byDetector })
}
