import { type Static, Type } from '../../core/typebox.js'
import { DATA_TYPE_NAMES } from '../../analysis/modifications/data-types.js'
import type { TrackChoice } from '../../analysis/modifications/tracks.js'
import { choice, flag, integer, list, optional, optionGroup, strictObject } from '../fields.js'
import { conflict } from '../conflicts.js'
import { nameText } from './inputs.js'

export const dataTypeName = choice(DATA_TYPE_NAMES, 'A data type.')

const regionSchema = strictObject({
  transcript: nameText,
  start: optional(integer('First position along the transcript. Default: 1.', { minimum: 1 })),
  end: optional(integer('Last position, included. Default: the end of the transcript.', { minimum: 1 })),
  position: optional(integer('In place of `start` and `end`: the position to centre on.', { minimum: 1 })),
})

export const trackOptionsSchema = optionGroup(
  {
    regions: list(regionSchema, 'What to draw. Default: around the highest calls, or else the given sites.', {
      maxItems: 50,
    }),
    window: integer('Positions on each side of a site. Default: 15.', { maximum: 5000 }),
    scores: list(nameText, "The scores to draw. Default: the detector's main ones.", {
      minItems: 0,
      maxItems: 10,
    }),
    dataTypes: list(
      dataTypeName,
      'Aggregated data to draw under the scores. Default: none, unless there are no scores.',
      {
        minItems: 0,
        maxItems: 8,
      },
    ),
    samples: list(nameText, 'The samples to draw. Default: the first 8.', { maxItems: 16 }),
    sequence: choice(['plain', 'modified', 'none'], 'The letters under the tracks. Default: plain.'),
    exons: flag('Mark where exons join. Default: false.'),
    colors: list(
      Type.String({ pattern: '^#[0-9a-fA-F]{6}$' }),
      'A colour for each sample, such as #0072b2. Default: a colour-blind-safe set.',
      {
        maxItems: 16,
      },
    ),
  },
  'Track plots of modification scores.',
)

export type GivenTrackOptions = Static<typeof trackOptionsSchema>

export interface TrackOptions extends TrackChoice {
  colors: string[] | null
}

export function resolveTrackOptions(given: GivenTrackOptions = {}): TrackOptions {
  if (
    given.regions?.some(({ position, start, end }) => position !== undefined && (start ?? end) !== undefined)
  ) {
    throw conflict('tracks.regions', 'A region has either a `position` or a `start` and `end`, not both.')
  }
  const unset = { regions: null, scores: null, dataTypes: null, samples: null, colors: null }
  return { ...unset, window: 15, sequence: 'plain', exons: false, ...given }
}
