import type { FileOpener, Workspace } from '../../engine/task.js'
import {
  areSmall,
  checkTranscriptsAndSites,
  ignoreWarning,
  withTranscripts,
} from '../inputs/modifications/transcripts.js'
import type { DetectArgs } from './args.js'
import { checkStoredModels, withDetectors } from './models.js'
import { chooseConditions, readSites } from './scope.js'

export async function checkAtSubmission(context: FileOpener, job: DetectArgs): Promise<void> {
  await checkTranscriptsAndSites(context, job, [job.sites])
  if (areSmall(job.models)) await checkStoredModels(context, job)
}

/** Opens all but the reads. With tables there is no counting to spare, and the task itself finds these faults. */
export async function checkBeforeCounting(context: Workspace, job: DetectArgs): Promise<void> {
  if (job.replicates.length === 0) return
  await withDetectors(context, job, ignoreWarning, ({ detectors }) =>
    withTranscripts(context, job, ignoreWarning, async (transcripts) => {
      chooseConditions(job, job.replicates, detectors[0]?.detector ?? null)
      await readSites(context, job, transcripts, detectors, ignoreWarning)
    }),
  )
}
