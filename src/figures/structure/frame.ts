import { RNA_BASES } from '../../core/bases.js'
import { px } from '../charts/marks.js'
import { escapeMarkup as escape, shorten, textWidth } from '../text.js'
import { classLabels, classOf, FONT_FAMILY, INK, MISSING_LABEL } from '../theme.js'

/** The two values that part low from medium and medium from high, for each base. */
export type BaseCuts = Record<(typeof RNA_BASES)[number], readonly number[]>

export function sameCuts(cuts: readonly number[]): BaseCuts {
  return { A: cuts, C: cuts, G: cuts, U: cuts }
}

export interface Coloring {
  cuts: BaseCuts
  /** Low, medium, high and missing. */
  colors: readonly string[]
  /** Discs, or else rings. */
  filled: boolean
}

/** What is known of one nucleotide of a drawing. */
export interface Nucleotide {
  /** 1-based, on the reference. Null where the drawing reaches beyond it. */
  position: number | null
  base: string
  reactivity: number
  error: number
}

export interface Box {
  left: number
  top: number
  width: number
  height: number
}

const MISSING_CLASS = 3
const TITLE_HEIGHT = 28
const LEGEND_HEIGHT = 44

/** A value stored as float32 may lie just under the cut that it reads as. */
function asShown(value: number): number {
  return Number(value.toPrecision(6))
}

export function colorOf({ base, reactivity }: Nucleotide, { cuts, colors }: Coloring): string {
  const own = cuts[RNA_BASES.find((known) => known === base) ?? 'A']
  return colors[Number.isNaN(reactivity) ? MISSING_CLASS : classOf(asShown(reactivity), own)]!
}

/** The attributes from which the report's script shows and recolours a nucleotide. */
export function dataAttributes({ position, base, reactivity, error }: Nucleotide): string {
  const value = Number.isNaN(reactivity) ? '' : asShown(reactivity)
  const errorText = Number.isNaN(error + reactivity) ? '' : ` data-error="${Number(error.toPrecision(3))}"`
  return `data-position="${position ?? ''}" data-base="${escape(base)}" data-reactivity="${value}"${errorText}`
}

function legend({ cuts, colors, filled }: Coloring, right: number): string {
  const isUniform = RNA_BASES.every((base) => cuts[base].join() === cuts.A.join())
  const labels = [...(isUniform ? classLabels(cuts.A) : ['Low', 'Medium', 'High']), MISSING_LABEL]
  const note = isUniform
    ? ''
    : `Cuts: ${RNA_BASES.map((base) => `${base} ${cuts[base].join(', ')}`).join('; ')}`
  const pitch = 86
  const left = right - pitch * labels.length
  const entries = labels.map((label, i) => {
    const paint = filled
      ? `fill="${colors[i]}" stroke="#777" stroke-width="0.6"`
      : `fill="none" stroke="${colors[i]}" stroke-width="3"`
    const x = left + i * pitch + 20
    return `<circle data-key="${i}" cx="${x}" cy="14" r="6" ${paint}/><text data-key-label="${i}" x="${x + 11}" y="18">${escape(label)}</text>`
  })
  return (
    `<text x="${left + 4}" y="18" text-anchor="end">Reactivity</text>${entries.join('')}` +
    `<text data-key-note="" x="${right - 12}" y="36" text-anchor="end">${note}</text>`
  )
}

export interface StructureFrame {
  title: string
  /** The part of the drawing to show, in its own units. */
  box: Box
  /** The most pixels that one of those units may take. */
  largestScale: number
  coloring: Coloring
  drawing: string
}

export const FRAME_WIDTH = 920
export const TALLEST_FRAME = 1000
const NARROWEST_FRAME = 600

/** A drawing between its title and its legend. The report's script moves the inner `svg`'s view. */
export function framedStructure({ title, box, largestScale, coloring, drawing }: StructureFrame): string {
  const scale = Math.min(largestScale, FRAME_WIDTH / box.width, TALLEST_FRAME / box.height)
  const heading = shorten(title, 90)
  const width = Math.round(Math.max(NARROWEST_FRAME, box.width * scale, textWidth(heading, 14.5) + 16))
  const inner = Math.round(box.height * scale)
  const height = TITLE_HEIGHT + inner + LEGEND_HEIGHT
  const view = [box.left, box.top, box.width, box.height].map(px).join(' ')
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ` +
    `font-family="${FONT_FAMILY}" fill="${INK}" data-structure="${escape(JSON.stringify(coloring))}">` +
    `<rect width="${width}" height="${height}" fill="#ffffff"/>` +
    `<text x="8" y="19" font-size="13" font-weight="bold">${escape(heading)}</text>` +
    `<svg y="${TITLE_HEIGHT}" width="${width}" height="${inner}" viewBox="${view}">${drawing}</svg>` +
    `<g font-size="11" transform="translate(0 ${TITLE_HEIGHT + inner})">${legend(coloring, width)}</g></svg>`
  )
}
