import { type Static, type TSchema, Type } from '../../core/typebox.js'
import type { Detector, Setting } from '../../analysis/modifications/detector.js'
import { MODEL_SETTINGS } from '../../analysis/modifications/detectors/model.js'
import { TABLE_FORMATS } from '../../core/files.js'
import { CONDITIONS } from '../../core/transcripts.js'
import {
  choice,
  fileId,
  flag,
  integer,
  list,
  number,
  optional,
  optionGroup,
  requestSchema,
} from '../fields.js'
import {
  inputFields,
  maxDepthField,
  nameText,
  readFilterFields,
  SITE_FORMATS,
} from '../modifications/inputs.js'
import { dataTypeName, trackOptionsSchema } from '../modifications/tracks.js'
import { loadDetectors, settingSchema } from './detectors.js'

export const DETECTORS: Detector[] = await loadDetectors(process.env.PROBEMILL_DETECTORS)

/** Every detector's name, description and settings. `model` becomes a detector only once its file is read. */
export const DETECTOR_CHOICES: Pick<Detector, 'name' | 'description' | 'settings'>[] = [
  ...DETECTORS,
  { name: 'model', description: 'Whatever the `model` was trained for.', settings: MODEL_SETTINGS },
]

function describe(detector: string, setting: Setting): string {
  const value = typeof setting.default === 'string' ? setting.default : JSON.stringify(setting.default)
  return `${detector}: ${setting.description}${setting.default === null ? '' : ` Default: ${value}.`}`
}

/** One field for each name. Where detectors share a name it has their type, and the plan checks the bounds. */
function detectorSettingFields(): Record<string, TSchema> {
  const names = new Set(DETECTOR_CHOICES.flatMap(({ settings }) => Object.keys(settings)))
  return Object.fromEntries(
    [...names].map((name) => {
      const owners = DETECTOR_CHOICES.filter(({ settings }) => Object.hasOwn(settings, name))
      const description = owners.map((owner) => describe(owner.name, owner.settings[name]!)).join(' ')
      const variants = owners.map(({ settings }) => ({ ...settings[name]!, description, default: null }))
      const bare =
        owners.length === 1
          ? variants
          : variants.map((one) => ({ ...one, minimum: undefined, maximum: undefined }))
      const distinct = new Map(
        bare.map((one) => JSON.stringify(one)).map((text) => [text, JSON.parse(text) as Setting]),
      )
      const schemas = [...distinct.values()].map(settingSchema)
      return [name, schemas.length === 1 ? schemas[0]! : Type.Union(schemas, { description })]
    }),
  )
}

const commonSettings = {
  ...readFilterFields,
  maxDepth: maxDepthField,
  findMod: flag('Call modifications. With false there are only scores. Default: true.'),
}

const modelFile = fileId(['json', 'onnx', ...TABLE_FORMATS], 'A model.')
const headerText = (description: string): ReturnType<typeof Type.String> =>
  Type.String({ minLength: 1, maxLength: 500, pattern: '^[ -~]+$', description })

export const detectSchema = requestSchema({
  detector: optional(
    choice(
      DETECTOR_CHOICES.map(({ name }) => name),
      `${DETECTOR_CHOICES.map(({ name, description }) => `\`${name}\`: ${description}`).join(' ')} ` +
        'Default: `model` if one is given; otherwise none, which gives the data alone.',
    ),
  ),
  ...inputFields,
  settings: optional(
    optionGroup(
      { ...commonSettings, ...detectorSettingFields() } as typeof commonSettings,
      "The read filters, and the detector's own settings.",
    ),
  ),
  model: optional(
    Type.Union([modelFile, list(modelFile, 'A set of models.', { maxItems: 20 })], {
      description:
        "For the detector `model`: `train`'s model.json, an ONNX network or a table of trees; or a list of them.",
    }),
  ),
  dataTypes: optional(
    list(
      dataTypeName,
      'Data types to write, for each replicate and aggregated. Default: none with a detector, else all.',
      {
        minItems: 0,
        maxItems: 8,
      },
    ),
  ),
  conditions: optional(
    list(choice(CONDITIONS, 'A condition.'), 'The conditions to aggregate. Default: all that there are.', {
      maxItems: 2,
    }),
  ),
  sites: optional(
    fileId(SITE_FORMATS, 'Known sites, as a table, BED or GFF3: to subset, label, compare and evaluate.'),
  ),
  siteMods: optional(
    list(nameText, "Keep the sites of these modifications, or of `all`. Default: the detector's.", {
      maxItems: 100,
    }),
  ),
  markSites: optional(flag('Put the sites in the modified sequences, beside the calls. Default: false.')),
  subset: optional(
    optionGroup(
      {
        flanking: integer('Positions on each side of a site. Default: 0.', { maximum: 1000 }),
        merge: flag('Join windows that overlap. With false each site has its own. Default: true.'),
      },
      'The rows at the sites.',
    ),
  ),
  comparison: optional(
    optionGroup(
      {
        columns: list(nameText, 'Columns of scores.csv or data.csv, or `all`. Default: the main score.', {
          maxItems: 100,
        }),
        normalize: Type.Union([Type.Boolean(), nameText], {
          description:
            "Subtract the named sample's value or, with true, each site's maximum. Default: false.",
        }),
        alias: Type.Record(Type.String(), nameText, {
          description: 'Names to show for transcripts. Default: their own.',
        }),
      },
      'The sites across samples.',
    ),
  ),
  evaluation: optional(
    optionGroup(
      {
        columns: list(
          nameText,
          'Columns of scores.csv or data.csv, or `all` scores. Default: the main score.',
          { maxItems: 100 },
        ),
        bases: Type.String({
          pattern: '^[ACGTUacgtu]{1,5}$',
          description: 'Judge only these letters. Default: all.',
        }),
        minCoverage: number('Judge only positions with this mean treated coverage. Default: 0.', {
          minimum: 0,
        }),
      },
      'ROC and precision-recall curves against the sites.',
    ),
  ),
  bedRMod: optional(
    optionGroup(
      {
        organism: integer('NCBI taxonomy id. Default: 32644, unidentified.', { minimum: 1 }),
        assembly: headerText("Default: the FASTA's name."),
        annotationSource: headerText("Default: the annotation's name, or the FASTA's."),
        annotationVersion: headerText('Default: unknown.'),
        sequencingPlatform: headerText('Default: empty.'),
        basecalling: headerText('Default: empty.'),
        experiment: headerText('Default: empty.'),
        externalSource: headerText('Default: empty.'),
      },
      'The header of the bedRMod files.',
    ),
  ),
  tracks: optional(trackOptionsSchema),
  figures: optional(flag('Draw the figures and `report.html`. Default: true.')),
})

export type DetectRequest = Static<typeof detectSchema>
