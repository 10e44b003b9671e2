import { isDeepStrictEqual } from 'node:util'
import type { Range } from '../../core/references.js'
import { withoutEffect } from '../conflicts.js'
import type { ResolvedRequest } from '../resolve.js'
import type { ensembleSchema } from './schema.js'

/** `regions` also bounds the scan, so `counting.regions` says the same. A summary lists both, and they may agree. */
export function checkedRegions({ options, isGiven }: ResolvedRequest<typeof ensembleSchema>): Range[] {
  const { regions, counting } = options
  if (!isGiven('regions')) return counting.regions
  if (!isGiven('counting.regions') || isDeepStrictEqual(regions, counting.regions)) return regions
  throw withoutEffect('counting.regions', 'when "regions" is given')
}
