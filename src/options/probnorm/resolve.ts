export interface ProbnormJobOptions {
  maxPValue: number
  minUsablePercent: number
  minCoverage: number
  /** Null is all. */
  transcripts: string[] | null
  shift: boolean
  constraints: boolean
  exportCounts: 'none' | 'usable' | 'all'
  figures: boolean
}
