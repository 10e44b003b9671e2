import type { JobFile } from '../../engine/task.js'
import type { DetectOptions } from '../../options/detect/check.js'
import type { PlannedInputs } from '../inputs/modifications/plan.js'

export interface DetectArgs extends DetectOptions, PlannedInputs {
  sites: JobFile | null
  models: JobFile[]
}

/** Without a model, the detector `model` only writes features. */
export function isDetecting({ detector, models }: DetectArgs): boolean {
  return detector !== null && (detector !== 'model' || models.length > 0)
}
