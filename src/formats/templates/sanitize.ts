// A template is rebuilt from what is known to be harmless. Whatever is not listed here is left out.
import type { StyleRule, SvgElement } from '../../core/svg.js'

const ELEMENTS = new Set(
  'svg g title style text tspan line polyline polygon path circle ellipse rect'.split(' '),
)
/** Their content is kept, in a plain group. */
const WRAPPERS = new Set(['a', 'switch', 'defs'])
const GEOMETRY = new Set(
  'x y dx dy x1 y1 x2 y2 cx cy r rx ry width height d points transform viewBox'.split(' '),
)
const PRESENTATION =
  /^(fill(-opacity|-rule)?|stroke(-(width|opacity|dasharray|linecap|linejoin))?|opacity|visibility|display|color|font-(family|size|style|weight)|text-anchor|(alignment|dominant)-baseline|baseline-shift)$/
const PLAIN_VALUE = /^[\w\s#%.,+-]*$/
const HARMLESS_FUNCTION = /\b(rgba?|hsla?|matrix|translate|scale|rotate|skew[XY])\s*\([\w\s%.,+-]{0,200}\)/g
const SIMPLE_SELECTOR = /^[\w .-]{1,200}$/

function isHarmless(value: string): boolean {
  return PLAIN_VALUE.test(value.replace(HARMLESS_FUNCTION, ''))
}

/** Keeps a template's classes apart from the report's. */
function ownClass(name: string): string {
  return `t-${name}`
}

function cleanDeclarations(css: string): string {
  const declarations = css.split(';').flatMap((declaration) => {
    const [property = '', value = ''] = declaration
      .split(':', 2)
      .map((part) => part.replace(/["']|!important/g, '').trim())
    return PRESENTATION.test(property) && value && isHarmless(value) ? [`${property}:${value}`] : []
  })
  return declarations.join(';')
}

/** The harmless rules of a style sheet. Whoever writes them must still limit them to the drawing. */
export function cleanStyleSheet(css: string): StyleRule[] {
  const withoutComments = css.replace(/\/\*[^]*?(\*\/|$)/g, '')
  return withoutComments.split('}').flatMap((rule) => {
    const [head = '', body = '', nested] = rule.split('{', 3)
    const selectors = head
      .split(';')
      .at(-1)!
      .split(',')
      .map((selector) => selector.trim().replace(/\s+/g, ' '))
      .filter((selector) => SIMPLE_SELECTOR.test(selector))
      .map((selector) => selector.replace(/(?<=\.)[\w-]+/g, ownClass))
    const declarations = cleanDeclarations(body)
    return selectors.length > 0 && declarations && nested === undefined ? [{ selectors, declarations }] : []
  })
}

function cleanAttributes(attributes: Record<string, string>): Record<string, string> {
  const kept = Object.entries(attributes).flatMap(([name, value]) => {
    if (name === 'style') return [[name, cleanDeclarations(value)]]
    if (name === 'class') return [[name, (value.match(/[\w-]+/g) ?? []).map(ownClass).join(' ')]]
    return (GEOMETRY.has(name) || PRESENTATION.test(name)) && isHarmless(value) ? [[name, value]] : []
  })
  return Object.fromEntries(kept.filter(([, value]) => value))
}

/** Builds the harmless part of an SVG from the events of an XML parser. */
export class SvgSanitizer {
  /** Holds the root element, unless that was itself left out. */
  readonly document: SvgElement = { name: '', attributes: {}, children: [] }
  private readonly opened = [this.document]

  open(tag: string, given: Record<string, string>): void {
    const name = tag.slice(tag.lastIndexOf(':') + 1)
    const attributes = name === 'defs' ? { style: 'display:none' } : cleanAttributes(given)
    const element: SvgElement = { name: WRAPPERS.has(name) ? 'g' : name, attributes, children: [] }
    if (ELEMENTS.has(element.name)) this.opened.at(-1)!.children.push(element)
    this.opened.push(element)
  }

  text(text: string): void {
    this.opened.at(-1)!.children.push(text)
  }

  close(): void {
    this.opened.pop()
  }
}
