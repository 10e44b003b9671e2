import { Type } from '../../core/typebox.js'
import { nullable } from '../fields.js'

/** A measure that is null where it is 0/0. */
export const measure = nullable(Type.Number())

export const performanceFields = {
  positives: Type.Integer({ description: 'The sites that were judged.' }),
  negatives: Type.Integer({ description: 'The other positions that were judged.' }),
  auc: nullable(Type.Number({ description: 'The area under the ROC curve.' })),
  averagePrecision: measure,
}
