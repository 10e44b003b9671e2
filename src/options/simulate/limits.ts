import { InputError } from '../../core/errors.js'
import { formatCount } from '../../core/wording.js'

export function refusePastLimit(size: number, limit: number, unit: string, remedy: string): void {
  if (size <= limit) return
  throw new InputError('LIMIT_EXCEEDED', {
    message: `The simulation would have ${formatCount(size)} ${unit}; the limit is ${formatCount(limit)}. ${remedy}`,
    details: { size, limit },
  })
}
