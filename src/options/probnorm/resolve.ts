import type { Range } from '../../core/references.js'

export interface ProbnormJobOptions {
  maxPValue: number
  minUsablePercent: number
  minCoverage: number
  /** Null is all. */
  transcripts: string[] | null
  regions: Range[]
  mask: Range[]
  shift: boolean
  constraints: boolean
  exportCounts: 'none' | 'usable' | 'all'
  figures: boolean
}
