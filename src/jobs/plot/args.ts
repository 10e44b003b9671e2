import type { JobFile } from '../../engine/task.js'
import type { PlotOptions } from '../../options/plot/schema.js'
import type { SampleFile } from '../inputs/samples.js'

/** What it takes to draw a profile or counts. */
export interface PlotArgs {
  source: SampleFile
  fasta: JobFile | null
  options: PlotOptions
  /** The name under which the request gave `regions`, for messages. */
  regionsField: string
}
