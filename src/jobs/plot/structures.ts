import {
  type Placement,
  type PlacementOptions,
  placeStructures,
} from '../../analysis/evaluation/placement.js'
import { placeStretches } from '../../analysis/evaluation/stretches.js'
import type { NamedFile } from '../../core/files.js'
import type { Profile } from '../../core/profile.js'
import { type Structure, UNPAIRED } from '../../core/structure.js'
import type { Figure, Section } from '../../figures/index.js'
import { type BaseCuts, type Nucleotide, sameCuts } from '../../figures/structure/frame.js'
import { sequenceOf, type Stretch } from '../../figures/structure/residues.js'
import { type SvgElement, SvgSanitizer } from '../../figures/structure/sanitize.js'
import { type Template, TEMPLATE_CUTS, templateChart, templateOf } from '../../figures/structure/template.js'
import { pastLimit } from '../../formats/limits.js'
import { readText } from '../../formats/text.js'
import { XmlReader } from '../../formats/xml.js'
import type { Warning } from '../../core/errors.js'
import { formatCount } from '../../core/wording.js'
import { type DrawnProfile, titled } from '../../reports/profile/drawn-profile.js'
import { MOST_REFERENCES_DRAWN } from '../../reports/profile/ranked-rows.js'
import {
  nucleotidesOf,
  placementName,
  structureBlock,
  type StructureStyle,
} from '../../reports/profile/structure-figures.js'
import { rowName } from '../../reports/profile/view.js'
import type { DrawingOptions, PlotOptions } from '../../options/plot/resolve.js'

/** Room for the stitched drawing of any viral genome. */
const MOST_STRETCHES = 1000
const MOST_TEMPLATE_BASES = 200_000

interface PlacedTemplate {
  placement: Placement
  byLetter: Map<SvgElement, Nucleotide>
}

export interface NamedTemplate {
  file: string
  template: Template
}

export async function readTemplate(file: NamedFile): Promise<NamedTemplate> {
  const sanitizer = new SvgSanitizer()
  const reader = new XmlReader(file, sanitizer)
  reader.write(await readText(file))
  reader.end()
  const template = templateOf(sanitizer.document, file.name)
  const remedy = 'Draw fewer panels at a time.'
  if (template.stretches.length > MOST_STRETCHES) {
    throw pastLimit(file, 'has too many panels', MOST_STRETCHES, 'panels', remedy)
  }
  if (template.stretches.reduce((sum, stretch) => sum + stretch.at(-1)!.number, 0) > MOST_TEMPLATE_BASES) {
    throw pastLimit(file, 'spans too many bases', MOST_TEMPLATE_BASES, 'bases', remedy)
  }
  return { file: file.name, template }
}

/** A stretch finds its reference and shift as a structure does, by its letters. */
function asStructure(file: string, stretch: Stretch): Structure {
  const sequence = sequenceOf(stretch)
  return { name: null, file, sequence, partners: new Int32Array(sequence.length).fill(UNPAIRED) }
}

/** Where nothing may slide, each stretch follows straight on the one before. */
function endToEnd(stretches: readonly Stretch[]): Stretch {
  const joined: Stretch = []
  for (const stretch of stretches) {
    const before = joined.at(-1)?.number ?? 0
    for (const residue of stretch) joined.push({ ...residue, number: before + residue.number })
  }
  return joined
}

/** Each letter that has a place on the reference, with its value; and the place of one stretch, for the titles. */
function placeTemplate(
  profile: Profile,
  { file, template }: NamedTemplate,
  options: Partial<PlacementOptions>,
  warn: (warning: Warning) => void,
): PlacedTemplate {
  const stretches = options.autoShift === false ? [endToEnd(template.stretches)] : template.stretches
  const structures = stretches.map((stretch) => asStructure(file, stretch))
  const { placements, warnings } = placeStretches(structures, profile.tracks, options)
  for (const warning of warnings) warn(warning)
  const byLetter: PlacedTemplate['byLetter'] = new Map()
  for (const [i, placement] of placements.entries()) {
    if (!placement) continue
    const nucleotides = nucleotidesOf(profile, placement)
    for (const { number, letter } of stretches[i]!) {
      if (placement.slots[number - 1]! >= 0) byLetter.set(letter, nucleotides[number - 1]!)
    }
  }
  return { placement: placements.find(Boolean)!, byLetter }
}

function templateFigure(
  { profile, prefix }: DrawnProfile,
  { file, template }: NamedTemplate,
  { placement, byLetter }: PlacedTemplate,
  style: StructureStyle,
): Figure {
  const { bases = 'ACGU' } = style
  return {
    name: `${prefix}template-${profile.tracks.references.names[placement.reference]}`,
    caption: `Reactivity of ${rowName(profile.tracks, placement)} on the drawing in ${file}. A letter that differs from the reference has no circle.`,
    chart: templateChart({
      ...style,
      title: placementName(profile, placement),
      template,
      nucleotideAt: ({ letter, base }) => (bases.includes(base) ? byLetter.get(letter) : undefined),
    }),
  }
}

function styleOf(options: DrawingOptions, usualCuts: BaseCuts): StructureStyle {
  const { cuts, baseCuts, bases, filled, fontColor } = options
  return {
    cuts: { ...(cuts ? sameCuts(cuts) : usualCuts), ...baseCuts },
    bases,
    filled: filled ?? undefined,
    fontColor: fontColor ?? undefined,
  }
}

export function drawingSections(
  subject: DrawnProfile,
  { structures, templates }: { structures: Structure[]; templates: NamedTemplate[] },
  { structure: options, strand }: PlotOptions,
  warn: (warning: Warning) => void,
): Section[] {
  if (!options) return []
  const placement = { ...options, strand: strand === 'both' ? null : strand }
  const ownStyle = styleOf(options, sameCuts(subject.classes.cuts))
  const templateStyle = styleOf(options, TEMPLATE_CUTS)
  const place = (some: Structure[]): Placement[] => {
    const { placements, warnings } = placeStructures(some, subject.profile.tracks, placement)
    warnings.forEach((warning) => warn(warning))
    return placements
  }
  const title = (placed: Placement): string => titled(subject, placementName(subject.profile, placed))
  const placed = place(structures)
  if (placed.length > MOST_REFERENCES_DRAWN) {
    warn({
      code: 'STRUCTURES_NOT_DRAWN',
      message: `Only the first ${MOST_REFERENCES_DRAWN} of ${formatCount(placed.length)} structures are drawn. Choose one with "structure.reference".`,
    })
  }
  return [
    ...placed
      .slice(0, MOST_REFERENCES_DRAWN)
      .map((one) => ({ title: title(one), blocks: [structureBlock(subject, one, ownStyle)] })),
    ...templates.map((template) => {
      const one = placeTemplate(subject.profile, template, placement, warn)
      return { title: title(one.placement), blocks: [templateFigure(subject, template, one, templateStyle)] }
    }),
  ]
}
