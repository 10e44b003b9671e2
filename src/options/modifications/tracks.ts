import { DATA_TYPE_NAMES } from '../../analysis/modifications/data-types.js'
import { Type } from '../../core/typebox.js'
import { withReleasedNames } from '../aliases.js'
import { conflict } from '../conflicts.js'
import { alias, group, type Resolved, withDefault } from '../defaults.js'
import { choice, flag, integer, list, nullable, optional, strictObject } from '../fields.js'
import { nameText } from './inputs.js'

export const dataTypeName = choice(DATA_TYPE_NAMES, 'A data type.')

const region = strictObject({
  transcript: nameText,
  start: optional(integer('First position along the transcript. Default: 1.', { minimum: 1 })),
  end: optional(integer('Last position, included. Default: the end of the transcript.', { minimum: 1 })),
  position: optional(integer('In place of `start` and `end`: the position to centre on.', { minimum: 1 })),
})

const flanking = integer('Positions on each side of a site.', { maximum: 5000 })
const color = Type.String({ pattern: '^#[0-9a-fA-F]{6}$' })

export const trackOptionsSchema = group(
  {
    regions: withDefault(
      nullable(
        list(region, 'What to draw; null is around the highest calls, or else the given sites.', {
          maxItems: 50,
        }),
      ),
      null,
    ),
    flanking: withDefault(flanking, 15),
    window: alias('flanking', flanking),
    scores: withDefault(
      nullable(
        list(nameText, "The scores to draw; null is the detector's main ones.", {
          minItems: 0,
          maxItems: 10,
        }),
      ),
      null,
    ),
    dataTypes: withDefault(
      nullable(
        list(
          dataTypeName,
          'Aggregated data to draw under the scores; null is none, unless there are no scores.',
          {
            minItems: 0,
            maxItems: 8,
          },
        ),
      ),
      null,
    ),
    samples: withDefault(
      nullable(list(nameText, 'The samples to draw; null is the first 8.', { maxItems: 16 })),
      null,
    ),
    sequence: withDefault(choice(['plain', 'modified', 'none'], 'The letters under the tracks.'), 'plain'),
    exons: withDefault(flag('Mark where exons join.'), false),
    colors: withDefault(
      nullable(
        list(color, 'A colour for each sample, such as #0072b2; null is a colour-blind-safe set.', {
          maxItems: 16,
        }),
      ),
      null,
    ),
  },
  'Track plots of modification scores.',
)

export type TrackOptions = Resolved<typeof trackOptionsSchema>

export function checkTrackOptions({ regions }: TrackOptions): void {
  if (regions?.some(({ position, start, end }) => position !== undefined && (start ?? end) !== undefined)) {
    throw conflict('tracks.regions', 'A region has either a `position` or a `start` and `end`, not both.')
  }
}

/** As `summary.options.tracks` lists them. */
export function trackOptionsInForce(tracks: TrackOptions): Record<string, unknown> {
  return withReleasedNames(tracks, { flanking: 'window' })
}
