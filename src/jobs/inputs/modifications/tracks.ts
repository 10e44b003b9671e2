import { type ScoreTracks, selectTracks, type TrackChoice } from '../../../analysis/modifications/tracks.js'
import type { NamedFile } from '../../../core/files.js'
import { readScoresFile } from '../../../formats/scores/file.js'

/** Reads what the track plots show from the scores.h5 of a detect job. */
export function readTracks(file: NamedFile, choice: TrackChoice): Promise<ScoreTracks> {
  return readScoresFile(file, (stored) => selectTracks(stored, choice))
}
