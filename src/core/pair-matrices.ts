export type PairStatistic = 'correlation' | 'mutualInformation'

/** Takes 0-based positions with i < j. */
export type PairVisitor = (i: number, j: number, value: number) => void

/** Visits each pair that has a value of the statistic, in one stretch of a stored matrix. */
export type PairScan = (statistic: PairStatistic, visit: PairVisitor) => void
