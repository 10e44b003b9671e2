import { InputError } from '../../core/errors.js'
import { toIntervals } from '../../core/references.js'
import type { StrandedInterval, Tracks } from '../../core/tracks.js'
import { formatCount, quote } from '../../core/wording.js'
import { hasValuesIn } from '../../reports/profile/view.js'
import type { PlotArgs } from './args.js'

/** All regions together may have this many positions. */
const MOST_POSITIONS = 5_000_000

export function checkStrand({ segments }: Tracks, { source, options }: PlotArgs): void {
  const { strand } = options
  const file = source.file.name
  if (segments.some((segment) => strand === 'both' || segment.strand === strand)) return
  const rest = strand === 'both' ? '. Send another file.' : ` on strand ${strand}. Leave out "strand".`
  throw new InputError('INSUFFICIENT_DATA', {
    message: `${quote(file)} has no positions${rest}`,
    details: { file, strand },
  })
}

/** Each region on the strands where `column` has values. One with none is still drawn, as missing. */
export function chosenViews(
  tracks: Tracks,
  column: Float64Array,
  { options, regionsField }: PlotArgs,
): StrandedInterval[] {
  const { regions, strand } = options
  const intervals = toIntervals(regions, tracks.references, regionsField)
  const positions = intervals.reduce((sum, { start, end }) => sum + end - start, 0)
  if (positions > MOST_POSITIONS) {
    throw new InputError('LIMIT_EXCEEDED', {
      message: `"${regionsField}" covers ${formatCount(positions)} positions, and at most ${formatCount(MOST_POSITIONS)} are drawn. Give "start" and "end".`,
      details: { positions, limit: MOST_POSITIONS },
    })
  }
  return intervals.flatMap((interval) => {
    const views = (strand === 'both' ? (['+', '-'] as const) : [strand]).map((one) => ({
      ...interval,
      strand: one,
    }))
    const withData = views.filter((view) => hasValuesIn(tracks, column, view))
    return withData.length > 0 ? withData : views.slice(0, 1)
  })
}
