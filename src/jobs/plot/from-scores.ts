import type { InputFile } from '../../core/files.js'
import type { JobPlan } from '../../engine/definition.js'
import { refuseUnused } from '../../options/conflicts.js'
import { resolveTrackOptions, trackOptionsInForce } from '../../options/modifications/tracks.js'
import { type ReportBuilder, reportStep } from '../steps/report.js'
import type { PlotRequest } from '../../options/plot/schema.js'

/** Track plots of a detect job's results. */
export function planTracks(request: PlotRequest, scores: InputFile): JobPlan {
  refuseUnused(
    request,
    [
      'profile',
      'counts',
      'reference',
      'ranges',
      'mask',
      'strand',
      'signal',
      'structures',
      'templates',
      'structure',
      'charts',
    ],
    'when "scores" is drawn, whose options are in "tracks"',
  )
  const { format = 'svg' } = request
  const tracks = resolveTrackOptions(request.tracks)
  const build: ReportBuilder = async () => {
    const { trackSection } = await import('../../reports/modifications/track-plots.js')
    const { readTracks } = await import('../inputs/modifications/tracks.js')
    return {
      title: 'Modification tracks',
      verdict: [],
      sections: [trackSection(await readTracks(scores, tracks), tracks.colors)],
      methods: [],
    }
  }
  return {
    options: { tracks: trackOptionsInForce(tracks), format },
    counts: [],
    steps: [reportStep(build, format)],
  }
}
