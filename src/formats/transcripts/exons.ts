import type { Draft, SkipReason } from './drafts.js'

type Span = [start: number, end: number]

/** A ribosomal frameshift leaves a base or two between the lines of a CDS. Those are in the RNA. */
const LONGEST_FRAMESHIFT = 3

/** In rising order, and each only once. */
function spansOf(bounds: readonly number[]): Span[] {
  const spans = Array.from({ length: bounds.length / 2 }, (_, i): Span => [
    bounds[2 * i]!,
    bounds[2 * i + 1]!,
  ])
  spans.sort((a, b) => a[0] - b[0] || a[1] - b[1])
  return spans.filter(([start, end], i) => start !== spans[i - 1]?.[0] || end !== spans[i - 1]?.[1])
}

function overlap(spans: readonly Span[]): boolean {
  return spans.some(([start], i) => i > 0 && start < spans[i - 1]![1])
}

/**
 * The gaps between parts that are too long to be frameshifts. Parts that overlap are several products of one gene, as on
 * influenza's M segment, and what one of them lacks may be in the RNA of another. Then no gap is known to be an intron.
 */
function intronsBetween(parts: readonly Span[]): number[] {
  const introns: number[] = []
  let reached = parts[0]?.[0] ?? 0
  for (const [start, end] of parts) {
    if (Math.min(reached, end) - start > LONGEST_FRAMESHIFT) return []
    if (start - reached > LONGEST_FRAMESHIFT) introns.push(reached, start)
    reached = Math.max(reached, end)
  }
  return introns
}

function withoutIntrons([start, end]: Span, introns: readonly Span[]): number[] {
  const exons: number[] = []
  let from = start
  for (const [intronStart, intronEnd] of introns) {
    if (intronStart >= end) break
    if (intronStart > from) exons.push(from, intronStart)
    from = Math.max(from, intronEnd)
  }
  if (from < end) exons.push(from, end)
  return exons
}

function hullOf(spans: readonly Span[]): Span {
  return spans.reduce((hull, [start, end]) => [Math.min(hull[0], start), Math.max(hull[1], end)])
}

/** The start and end of each exon in turn, rising; or why the draft is no transcript. */
export function exonsOf(draft: Draft): number[] | SkipReason {
  const extents = spansOf(draft.extent)
  if (draft.exons.length > 0 || extents.length > 1) {
    // GFF3 may also write a spliced feature as several lines with one ID.
    const exons = draft.exons.length > 0 ? spansOf(draft.exons) : extents
    return overlap(exons) ? 'overlap' : exons.flat()
  }
  const parts = spansOf(draft.parts)
  const introns = spansOf([...draft.introns, ...intronsBetween(parts)])
  const exons = withoutIntrons(extents[0] ?? hullOf(parts), introns)
  return exons.length > 0 ? exons : 'badRange'
}
