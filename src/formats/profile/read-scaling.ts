import type { RecordedScaling } from '../../core/comparison.js'
import type { NamedFile } from '../../core/files.js'
import { readHdf5 } from '../hdf5/read.js'

function normalizationIn(options: unknown): Record<string, unknown> | undefined {
  try {
    return (JSON.parse(options as string) as { normalization?: Record<string, unknown> }).normalization
  } catch {
    return undefined
  }
}

/** How a `reactivity.h5` was normalised. Null for another tool's file, and for one that was only converted. */
export function readRecordedScaling(
  file: NamedFile,
  wanted: string | undefined,
): Promise<RecordedScaling | null> {
  return readHdf5(file, (root) => {
    const group = root.choose(['reactivity'], wanted, 'profile')
    const { method, factor, window, clipLow, clipHigh, linear } =
      normalizationIn(group.attribute('options')) ?? {}
    if (typeof method !== 'string') return null
    const isGiven = factor !== null && factor !== undefined
    const isByBase = isGiven ? typeof factor === 'object' : ['per-base', 'sm-dms'].includes(method)
    const traits = [
      isByBase && 'scaled base by base',
      !isGiven && method === 'winsor90' && 'winsorised',
      typeof window === 'number' && window > 0 && `scaled in windows of ${window}`,
      typeof clipLow === 'number' && `clipped below at ${clipLow}`,
      typeof clipHigh === 'number' && `clipped above at ${clipHigh}`,
      linear === true && 'mapped onto 0 to 1',
    ]
    return {
      method,
      factor: isGiven ? JSON.stringify(factor) : null,
      traits: traits.filter((trait) => trait !== false),
    }
  })
}
