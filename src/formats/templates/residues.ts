// R2DT numbers letters by their place in the drawing, which is not always their place in the RNA. It draws a long
// insertion as four letters or as an arc, and each panel of a stitched drawing counts from 1.
import { childrenNamed, descendants, type SvgElement, textOf } from '../../core/svg.js'
import type { Residue, TemplateStretch } from '../../core/template.js'

/** An arc that stands for bases which are not drawn. */
interface Insertion {
  hidden: number | null
}

type TemplateMark = Residue | Insertion

/** An insertion takes the numbers of XXXX. */
const PLACEHOLDER_LENGTH = 4
/** The bases on either side of a longer insertion are placed apart. */
const MOST_HIDDEN = 50_000

const isResidue = (mark: TemplateMark): mark is Residue => 'number' in mark

function markOf(group: SvgElement): TemplateMark[] {
  const [title] = childrenNamed(group, 'title')
  if (group.name !== 'g' || !title) return []
  const label = textOf(title).trim()
  const insertion = /^([\d,]*)\s*nucleotides? not shown/i.exec(label)
  if (insertion) {
    const hidden = Number(insertion[1]!.replaceAll(',', ''))
    return [{ hidden: hidden > 0 && hidden <= MOST_HIDDEN ? hidden : null }]
  }
  const [letter] = childrenNamed(group, 'text')
  if (!letter) return []
  // What follows the first number is the position in the family's model, which is not this RNA's.
  const number = Number(/^(?:Position: *)?(\d{1,5})\b/.exec(label)?.[1])
  const base = textOf(letter).trim().toUpperCase().replace('T', 'U')
  const x = parseFloat(letter.attributes.x ?? '0')
  const y = parseFloat(letter.attributes.y ?? '0')
  if (number >= 1 && base === 'X') return [{ hidden: null }]
  return number >= 1 && /^[ACGU]$/.test(base) && Number.isFinite(x + y)
    ? [{ number, base, x, y, letter }]
    : []
}

/** A panel starts wherever the numbers start again. With no number used twice there is one panel, in any order. */
function panelsOf(marks: TemplateMark[]): TemplateMark[][] {
  const residues = marks.filter(isResidue)
  if (new Set(residues.map(({ number }) => number)).size === residues.length) return [marks]
  const panels: TemplateMark[][] = [[]]
  let last = 0
  for (const mark of marks) {
    if (isResidue(mark)) {
      if (mark.number <= last) panels.push([])
      last = mark.number
    }
    panels.at(-1)!.push(mark)
  }
  return panels
}

/** For each letter that follows one counted arc, how many bases lie between it and the letter before. */
function hiddenBefore(panel: TemplateMark[]): Map<Residue, number> {
  const counts = new Map<Residue, number>()
  let last = 0
  let arcs: Insertion[] = []
  for (const mark of panel) {
    if (!isResidue(mark)) {
      arcs.push(mark)
      continue
    }
    const hidden = arcs.length === 1 ? arcs[0]!.hidden : null
    const gap = mark.number - last - 1
    if (hidden !== null && gap >= 0 && (gap <= PLACEHOLDER_LENGTH || gap === hidden)) counts.set(mark, hidden)
    last = mark.number
    arcs = []
  }
  return counts
}

function stretchesOfPanel(panel: TemplateMark[]): TemplateStretch[] {
  const residues = panel.filter(isResidue).sort((a, b) => a.number - b.number)
  if (residues.length === panel.length) return [residues]
  const counts = hiddenBefore(panel)
  const stretches: TemplateStretch[] = [[]]
  let added = 0
  let last = 0
  for (const residue of residues) {
    const gap = residue.number - last - 1
    const hidden = counts.get(residue)
    if (hidden !== undefined) added += hidden - gap
    else if (gap >= PLACEHOLDER_LENGTH) {
      // This may be an insertion whose length is not given, so the letters after it must find their own place.
      stretches.push([])
      added = 1 - residue.number
    }
    stretches.at(-1)!.push({ ...residue, number: residue.number + added })
    last = residue.number
  }
  return stretches
}

/** The letters of a sanitised SVG, in the order of its panels. */
export function stretchesOf(document: SvgElement): TemplateStretch[] {
  const marks = [...descendants(document)].flatMap(markOf)
  return panelsOf(marks)
    .flatMap(stretchesOfPanel)
    .filter((stretch) => stretch.length > 0)
}
