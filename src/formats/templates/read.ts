import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { childrenNamed, descendants, type SvgElement, textOf } from '../../core/svg.js'
import type { TemplateStretch, Template } from '../../core/template.js'
import { quote } from '../../core/wording.js'
import { pastLimit } from '../limits.js'
import { readText } from '../text.js'
import { XmlReader } from '../xml.js'
import { stretchesOf } from './residues.js'
import { cleanStyleSheet, SvgSanitizer } from './sanitize.js'

/** These leave room for the stitched drawing of any viral genome. */
const MOST_STRETCHES = 1000
const MOST_BASES = 200_000

async function readSanitized(file: NamedFile): Promise<SvgElement> {
  const sanitizer = new SvgSanitizer()
  const reader = new XmlReader(file, sanitizer)
  reader.write(await readText(file))
  reader.end()
  return sanitizer.document
}

function checkSize(file: NamedFile, stretches: readonly TemplateStretch[]): void {
  const remedy = 'Draw fewer panels at a time.'
  if (stretches.length > MOST_STRETCHES) {
    throw pastLimit(file, 'has too many panels', MOST_STRETCHES, 'panels', remedy)
  }
  const bases = stretches.reduce((sum, stretch) => sum + stretch.at(-1)!.number, 0)
  if (bases > MOST_BASES) throw pastLimit(file, 'spans too many bases', MOST_BASES, 'bases', remedy)
}

/** Reads an SVG from R2DT or Traveler. */
export async function readTemplate(file: NamedFile): Promise<Template> {
  const document = await readSanitized(file)
  const [root] = childrenNamed(document, 'svg')
  const stretches = stretchesOf(document)
  if (!root || stretches.length === 0) {
    throw new InputError('STRUCTURE_INVALID', {
      message: `${quote(file.name)} has no nucleotides. Send an R2DT or Traveler drawing, where each is a group with a <title> that starts with its position and a <text> with its base.`,
      details: { file: file.name },
    })
  }
  checkSize(file, stretches)
  const sheets = [...descendants(root)].filter(({ name }) => name === 'style').map(textOf)
  return { file: file.name, root, styles: cleanStyleSheet(sheets.join('\n')), stretches }
}
