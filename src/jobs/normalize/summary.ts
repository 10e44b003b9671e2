import type { Static } from '../../core/typebox.js'
import { referencesResult } from '../../options/reactivity/results.js'
import { summarySchema } from '../../options/summary-schema.js'

export const normalizeSummarySchema = summarySchema('normalize', { references: referencesResult })

export type NormalizeSummary = Static<typeof normalizeSummarySchema>
