import type { Warning } from '../../core/errors.js'
import { type Structure, UNPAIRED } from '../../core/structure.js'
import type { TemplateStretch, Template } from '../../core/template.js'
import type { Tracks } from '../../core/tracks.js'
import type { Placement, PlacementOptions } from './placement.js'
import { placeStretches } from './stretches.js'

export interface PlacedStretch {
  stretch: TemplateStretch
  /** A letter's index in the placed structure is its number less one. */
  placement: Placement
}

/** A template laid on one strand of one reference. */
export interface PlacedTemplate {
  template: Template
  /** The stretches that have a sure place. There is at least one. */
  placed: PlacedStretch[]
}

/** A stretch's bases, with N wherever the drawing has no letter. */
function sequenceOf(stretch: TemplateStretch): string {
  const letters = Array.from({ length: stretch.at(-1)!.number }, () => 'N')
  for (const { number, base } of stretch) letters[number - 1] = base
  return letters.join('')
}

/** A stretch finds its reference and shift as a structure does, by its letters. */
function asStructure(file: string, stretch: TemplateStretch): Structure {
  const sequence = sequenceOf(stretch)
  return { name: null, file, sequence, partners: new Int32Array(sequence.length).fill(UNPAIRED) }
}

/** Where nothing may slide, each stretch follows straight on the one before. */
function endToEnd(stretches: readonly TemplateStretch[]): TemplateStretch {
  const joined: TemplateStretch = []
  for (const stretch of stretches) {
    const before = joined.at(-1)?.number ?? 0
    for (const residue of stretch) joined.push({ ...residue, number: before + residue.number })
  }
  return joined
}

export function placeTemplate(
  template: Template,
  tracks: Tracks,
  options: PlacementOptions,
  warn: (warning: Warning) => void,
): PlacedTemplate {
  const stretches = options.autoShift ? template.stretches : [endToEnd(template.stretches)]
  const structures = stretches.map((stretch) => asStructure(template.file, stretch))
  const { placements, warnings } = placeStretches(structures, tracks, options)
  for (const warning of warnings) warn(warning)
  const placed = placements.flatMap((placement, i) =>
    placement ? [{ stretch: stretches[i]!, placement }] : [],
  )
  return { template, placed }
}
