import { InputError } from '../../core/errors.js'
import type { Signal } from '../../core/profile.js'
import type { Range, Strand } from '../../core/references.js'
import { conflict, refuseUnused } from '../conflicts.js'
import type { PlotRequest } from './schema.js'

/** Null stands for a default that differs between a structure and a template, or depends on the data. */
export interface DrawingOptions {
  reference: string | null
  autoShift: boolean
  cuts: number[] | null
  baseCuts: Partial<Record<'A' | 'C' | 'G' | 'U', number[]>>
  bases: string
  filled: boolean | null
  fontColor: string | null
}

export interface PlotOptions {
  ranges: Range[]
  mask: Range[]
  strand: Strand | 'both'
  signal: Signal | null
  charts: boolean
  format: 'svg' | 'png'
  /** Null when there is no structure or template. */
  structure: DrawingOptions | null
}

function drawingOptions(given: PlotRequest['structure'] = {}): DrawingOptions {
  const {
    reference = null,
    autoShift = true,
    cuts = null,
    baseCuts = {},
    filled = null,
    fontColor = null,
  } = given
  const pairs = [
    ['cuts', cuts] as const,
    ...Object.entries(baseCuts).map(([base, pair]) => [`baseCuts.${base}`, pair] as const),
  ]
  for (const [name, pair] of pairs) {
    if (pair && pair[0]! > pair[1]!)
      throw conflict(`structure.${name}`, `"structure.${name}" falls. Give the lower cut first.`)
  }
  if (given.bases === '')
    throw conflict('structure.bases', '"structure.bases" is empty. Name a base, or leave it out.')
  const bases = (given.bases ?? 'ACGU').toUpperCase().replaceAll('T', 'U')
  return { reference, autoShift, cuts, baseCuts, bases, filled, fontColor }
}

export function resolvePlotOptions(request: PlotRequest): PlotOptions {
  const { ranges = [], mask = [], strand = 'both', signal = null, charts = true, format = 'svg' } = request
  refuseUnused(request, ['tracks'], 'without "scores"')
  if (request.counts) {
    refuseUnused(
      request,
      ['profile', 'signal', 'structures', 'templates', 'charts'],
      'when "counts" is drawn',
    )
  } else if (!request.profile) {
    throw new InputError('REQUEST_INVALID', {
      message: '"profile" is required: the reactivities to draw. Or give "counts" or "scores".',
      details: { fields: ['profile'] },
    })
  }
  const hasDrawings = request.structures !== undefined || request.templates !== undefined
  if (!hasDrawings) refuseUnused(request, ['structure'], 'without "structures" or "templates"')
  if (!charts) refuseUnused(request, ['ranges'], 'when "charts" is false')
  if (!charts && !hasDrawings) {
    throw conflict(
      'charts',
      'With "charts" false there is nothing to draw. Give "structures" or "templates".',
    )
  }
  return {
    ranges,
    mask,
    strand,
    signal,
    charts,
    format,
    structure: hasDrawings ? drawingOptions(request.structure) : null,
  }
}
