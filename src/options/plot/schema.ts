import { type Static, type TArray, type TNumber, Type } from '../../core/typebox.js'
import { TABLE_FORMATS } from '../../core/files.js'
import {
  baseLetters,
  choice,
  fileId,
  flag,
  list,
  optional,
  optionGroup,
  ranges,
  rangeSchema,
  requestSchema,
  strictObject,
} from '../fields.js'
import { structureFile } from '../reactivity/evaluation.js'
import { trackOptionsSchema } from '../modifications/tracks.js'
import { groupName, profileInput } from '../reactivity/profile-files.js'

const MOST_RANGES = 100
const MOST_DRAWINGS = 20

const countsFile = fileId(['hdf5', ...TABLE_FORMATS], "A counts.h5 (ours or cmuts's) or a pileup table.")

const cutPair = (description: string): TArray<TNumber> =>
  list(Type.Number(), description, { minItems: 2, maxItems: 2 })

const structureSchema = optionGroup(
  {
    reference: Type.String({
      minLength: 1,
      maxLength: 1024,
      description:
        'The reference that the drawings are of. Default: found for each by name, then by sequence.',
    }),
    autoShift: flag('Slide each drawing along its reference to where the bases agree. Default: true.'),
    cuts: cutPair(
      'The two reactivities that part low from medium and medium from high. Default: 0.4 and 0.85, scaled for ' +
        "values that are not normalised; on a template, ModTector's cuts for each base.",
    ),
    baseCuts: optionGroup(
      { A: cutPair('For A.'), C: cutPair('For C.'), G: cutPair('For G.'), U: cutPair('For U.') },
      'Cuts for single bases. Default: `cuts`.',
    ),
    bases: baseLetters('The bases to colour, such as AC for DMS. Default: ACGU.'),
    filled: flag('Discs, or else rings. Default: discs, but rings on a template.'),
    fontColor: Type.String({
      pattern: '^(#[0-9a-fA-F]{3}|#[0-9a-fA-F]{6}|[a-zA-Z]{3,20})$',
      description: "The letters' colour, as a CSS name or #rrggbb. Default: black, or the template's own.",
    }),
  },
  'How structures and templates are matched and coloured.',
)

export const plotSchema = requestSchema({
  profile: optional(profileInput('The reactivities to draw.')),
  counts: optional(
    Type.Union([countsFile, strictObject({ file: countsFile, group: optional(groupName) })], {
      description:
        'In place of `profile`: a counts.h5, a pileup table, or {file, group} for one of its groups, to draw rates and depth from.',
    }),
  ),
  scores: optional(fileId(['hdf5'], "In place of `profile`: a detect job's scores.h5, to draw as tracks.")),
  tracks: optional(trackOptionsSchema),
  reference: optional(fileId(['fasta'], 'A FASTA, for a profile that lacks names or bases. Default: none.')),
  ranges: optional(
    list(
      rangeSchema,
      'The references or ranges to draw. Default: an overview and the 20 deepest references.',
      { maxItems: MOST_RANGES },
    ),
  ),
  mask: optional(ranges('Ranges to draw as having no value, on either strand. Default: none.')),
  strand: optional(choice(['+', '-', 'both'], 'The strand to draw. Default: both, wherever they have data.')),
  signal: optional(choice(['mutation', 'stop'], 'The signal to draw. Default: each that the profile has.')),
  structures: optional(
    list(
      structureFile('A dot-bracket, .dp, .ct, bpseq or Stockholm file.'),
      'Structures to lay out and colour. Default: none.',
      { maxItems: MOST_DRAWINGS },
    ),
  ),
  templates: optional(
    list(
      fileId(['svg', 'xml'], 'An SVG from R2DT or Traveler.'),
      'Drawings of your own to colour. Default: none.',
      { maxItems: MOST_DRAWINGS },
    ),
  ),
  structure: optional(structureSchema),
  charts: optional(flag('Draw the charts as well as the structures and templates. Default: true.')),
  format: optional(
    choice(['svg', 'png'], "The figures' format. `report.html` is written with either. Default: svg."),
  ),
})

export type PlotRequest = Static<typeof plotSchema>
