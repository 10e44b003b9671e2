import { summarySchema } from '../../options/summary-schema.js'

/** The figures are the result, so the summary has only the fields that every job has. */
export const plotSummarySchema = summarySchema('plot', {})
