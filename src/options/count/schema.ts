import { Type } from '../../core/typebox.js'
import { alignmentGroup, namedMateFiles, sampleName } from '../alignment.js'
import { transcriptAnnotation } from '../annotation.js'
import {
  alignmentFile,
  COUNTING_HELP,
  countingFields,
  indexFile,
  pairCountingSchema,
  presetOrAutoSchema,
  regionsShorthand,
} from '../counting-schema.js'
import { figuresOption, group, withDefault, withDefaults, withVaryingDefault } from '../defaults.js'
import {
  choice,
  flag,
  list,
  nullable,
  optional,
  referenceFile,
  requestSchema,
  strictObject,
} from '../fields.js'
import { COUNTING_PRESETS, DEFAULT_PRESET, PILEUP_DEFAULTS, presetTable } from '../presets.js'
import { primerFileField, umiField } from '../prepared-counting.js'

const sample = strictObject({
  file: alignmentFile,
  index: optional(indexFile),
  name: optional(sampleName),
})

export const countSchema = requestSchema(
  {
    reference: referenceFile,
    annotation: transcriptAnnotation,
    alignments: list(
      Type.Union([alignmentFile, sample, namedMateFiles(sampleName)]),
      'Each file is counted by itself, but FASTQ files of one sample go together. Among several, one that cannot be read is named in the summary and left out.',
    ),
    tally: withDefault(
      choice(
        ['events', 'pileup'],
        '`events`: mutation events, for reactivities. `pileup`: bases, indels, stops and read ends on each ' +
          "strand, also as a table per file; without a preset it takes ModTector's filters.",
      ),
      'events',
    ),
    preset: withVaryingDefault(nullable(presetOrAutoSchema)),
    regions: regionsShorthand,
    ...primerFileField,
    alignment: alignmentGroup,
    counting: group(
      { ...withDefaults(countingFields, ...Object.values(COUNTING_PRESETS), PILEUP_DEFAULTS), ...umiField },
      COUNTING_HELP,
    ),
    pairwise: pairCountingSchema,
    singleCell: withDefault(
      flag("Name each result by the cell label in its file's name, as ModTector does."),
      false,
    ),
    figures: figuresOption(false),
  },
  {
    tally: { events: { preset: DEFAULT_PRESET }, pileup: { preset: null } },
    preset: {
      ...presetTable(({ counting, pairwise }) => ({
        counting,
        pairwise: { uncalledBases: pairwise.uncalledBases },
      })),
      null: { counting: PILEUP_DEFAULTS },
    },
  },
)
