import type { Static } from '../../core/typebox.js'
import { evaluationResult } from '../../options/reactivity/results.js'
import { summarySchema } from '../../options/summary-schema.js'

export const evaluateSummarySchema = summarySchema('evaluate', { evaluation: evaluationResult })

export type EvaluateSummary = Static<typeof evaluateSummarySchema>
