import type { DetectionFindings } from '../../analysis/modifications/findings.js'
import type { TaskContext, TaskRef } from '../../engine/task.js'
import type { TrackOptions } from '../../options/modifications/tracks.js'
import { type DetectionMethod, detectReport } from '../../reports/detect/report.js'
import type { ReportContent } from '../../reports/draw.js'
import { readTracks } from '../inputs/modifications/tracks.js'

interface ReportArgs {
  detection: TaskRef<DetectionFindings | null>
  tracks: TrackOptions
  method: Omit<DetectionMethod, 'colors' | 'trainingSiteNotes'>
}

export async function gatherReport(
  { detection, tracks, method }: ReportArgs,
  context: TaskContext<unknown>,
): Promise<ReportContent> {
  const findings = await context.load(detection)
  const scores = await context.openArtifact(detection, 'scores.h5')
  const { checks = [] } = await context.summary()
  const trainingSiteNotes = checks
    .filter(({ name }) => name === 'trainingSites')
    .map(({ message }) => message)
  return detectReport(findings!, await readTracks(scores, tracks), {
    ...method,
    colors: tracks.colors,
    trainingSiteNotes,
  })
}
