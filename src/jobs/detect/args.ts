import type { JobFile } from '../../engine/task.js'
import type { DetectOptions } from '../../options/detect/check.js'
import type { PlannedInputs } from '../inputs/modifications/plan.js'

export interface DetectArgs extends DetectOptions, PlannedInputs {
  sites: JobFile | null
  models: JobFile[]
}
