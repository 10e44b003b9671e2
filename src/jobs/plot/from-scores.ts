import type { JobFile, TaskContext } from '../../engine/task.js'
import type { TrackOptions } from '../../options/modifications/tracks.js'
import type { ReportContent } from '../../reports/draw.js'
import { scoresPlotReport } from '../../reports/plot/report.js'
import { readTracks } from '../inputs/modifications/tracks.js'

/** Track plots of a detect job's results. */
export async function plotScores(
  { scores, tracks }: { scores: JobFile; tracks: TrackOptions },
  context: TaskContext,
): Promise<ReportContent> {
  return scoresPlotReport(await readTracks(await context.open(scores), tracks), tracks.colors)
}
